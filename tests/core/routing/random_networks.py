"""Small synthetic networks, as the text that tests/timetables.py reads."""

from dataclasses import replace
from itertools import product
from random import Random

from core.network.calendar import clock
from core.network.step_free import StepFree
from tests.timetables import Premiums

OPENS_S = 8 * 3600
_BANS = [""] * 14 + ["↑", "↓"]


def random_network(seed, is_irregular=False):
    """A ring, a line with a branch, and a line that ends in a spur of plain stations.

    An irregular one also has short turns, expresses that overtake, loads that differ by train,
    dwells, hops that take no time, and calls where nobody may board or alight.
    """
    random = Random(seed)
    names = list("ABCDEFGHIJ")
    runs_s = {}
    ring, forked, spurred = (random.sample(names, random.randint(3, 5)) for _ in range(3))
    branch = [*forked[:2], random.choice([name for name in names if name not in forked])]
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
        for stops in (path, path[::-1]):
            first_s = OPENS_S + random.randrange(0, headway_s, 30)
            dwell_s = random.choice([0, 0, 30]) * is_irregular
            bans = [random.choice(_BANS) * is_irregular for _ in stops]
            for time_s in range(first_s, OPENS_S + 3600, headway_s):
                calls = []
                for name, ahead, ban in zip(stops, [*stops[1:], None], bans, strict=True):
                    load = random.randint(1, 120) if is_irregular else 50
                    calls.append(f"{name}{ban} {clock(time_s)}-{clock(time_s + dwell_s)} {load}%")
                    run_s = (
                        random.randrange(0, 330, 30) if is_irregular else random.randint(90, 330)
                    )
                    time_s += dwell_s + runs_s.setdefault(frozenset((name, ahead)), run_s)
                rows.append(f"{line}: {', '.join(calls)}")
    if is_irregular:
        rows += [f"transfer {name} {random.choice([0, 0.5, 2, 5])}" for name in names]
        rows.append(f"walk Y {ring[0]} 4")
        rows += [f"inferred {' '.join(random.sample(names, 2))} {n}" for n in (1, 3)]
    return "\n".join(rows)


def with_steps(random, network):
    """Some stops, transfers and trains have steps, some have none, and the rest are not known."""
    stops, answers = range(len(network.stops)), [True, True, True, None, None, False]
    entering, leaving = (
        {stop: answer for stop in stops if (answer := random.choice(answers)) is not None}
        for _ in range(2)
    )
    walks_s = {
        (start, end): random.choice([None, transfer.walk_s + random.randrange(0, 300, 30)])
        for start, transfers in enumerate(network.transfers)
        for end, transfer in transfers.items()
        if random.random() < 0.4
    }
    patterns, trips = {}, []
    for trip in network.schedule.daily:
        answer = random.choice(answers)
        pattern = replace(trip.pattern, is_step_free=answer)
        trips.append(trip._replace(pattern=patterns.setdefault((trip.pattern, answer), pattern)))
    return replace(
        network,
        step_free=StepFree(entering, leaving, walks_s, random.choice([0, 120])),
        schedule=replace(network.schedule, daily=trips),
    )


def with_premiums(random, network):
    """Half of all rides cost extra, by amounts that bear no relation to their length."""
    by_ride = {
        ride: random.randrange(1, 40) / 4
        for stops in network.stops_of.values()
        for ride in product(stops, stops)
        if random.random() < 0.5
    }
    return replace(network, fares=Premiums(by_ride))
