"""Small synthetic networks, as the text that tests/timetables.py reads."""

from itertools import pairwise
from random import Random

from core.network.calendar import clock

OPENS_S = 8 * 3600


def random_network(seed, is_irregular=False):
    """A ring, a line with a branch, and a line that ends in a spur of plain stations.

    An irregular one also has short turns, expresses that overtake, and loads that differ by train.
    """
    random = Random(seed)
    names = list("ABCDEFGHIJ")
    runs_s = {}
    ring, forked, spurred = (random.sample(names, random.randint(3, 5)) for _ in range(3))
    branch = [*forked[:2], random.choice([each for each in names if each not in forked])]
    paths = [
        ("1 ring", ring * 3 + ring[:1]),
        ("2", forked),
        ("2", branch),
        ("3", [*spurred, "X", "Y", "Z"]),
    ]
    if is_irregular:
        paths += [("3", spurred[1:]), ("3", [spurred[0], spurred[-1], "Z"])]

    rows = []
    for line, path in paths:
        headway_s = random.randrange(4, 15 if is_irregular else 9) * 60
        for way in (path, path[::-1]):
            first_s = OPENS_S + random.randrange(0, headway_s, 30)
            for start_s in range(first_s, OPENS_S + 3600, headway_s):
                times_s = [start_s]
                for ends in map(frozenset, pairwise(way)):
                    times_s.append(times_s[-1] + runs_s.setdefault(ends, random.randint(90, 330)))
                calls = (
                    f"{name} {clock(time_s)} {random.randint(1, 120) if is_irregular else 50}%"
                    for name, time_s in zip(way, times_s, strict=True)
                )
                rows.append(f"{line}: {', '.join(calls)}")
    if is_irregular:
        rows += [f"change {name} {random.choice([0, 0.5, 2, 5])}" for name in names]
        rows.append(f"walk Y {ring[0]} 4")
    return "\n".join(rows)
