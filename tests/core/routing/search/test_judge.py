"""The judge against trying every journey, and against cases worked out on paper."""

from dataclasses import replace
from random import Random

import pytest

from core.crowding.loads import FeedLoads
from core.timetable.service_day import ServiceDays
from tests.core.routing.random_networks import OPENS_S, random_network
from tests.core.routing.search.judge import Judge, Question, walk_limit_s
from tests.timetables import TUESDAY, network_of, seconds

KINDS = ["plain", "walks", "avoided", "via", "line", "change_at", "no_change_at", "mixed"]


def judge_of(network):
    return Judge(ServiceDays(network, FeedLoads()).on(TUESDAY))


def random_question(random, network, kind, arrive_by):
    stations = list(network.stations.values())
    origin, destination = random.sample(stations, 2)
    w1 = random.choice([0, 1, random.random(), random.random()])
    gamma = random.choice([0, random.uniform(0, 20)])
    time_s = OPENS_S + random.randrange(3600) + (1200 if arrive_by else -300)
    access, egress = ({s: random.randrange(900) for s in random.sample(stations, 2)} for _ in "ae")
    options = {
        "walks": {"access": access, "egress": egress, "not_before_s": time_s - 1800},
        "avoided": {"avoided": set(random.sample(range(len(network.stops)), 2))},
        "via": {"via": random.choice(stations)},
        "line": {"line": random.choice(list(network.lines.values()))},
        "change_at": {"change_at": random.choice(stations)},
        "no_change_at": {"no_change_at": frozenset(random.sample(stations, 2))},
    }
    question = Question(
        {origin: 0},
        {destination: 0},
        time_s,
        arrive_by,
        weights=(w1, 1 - w1, random.uniform(1, 3), random.uniform(1, 3), gamma),
        # Trying everything from every departure, or on both sides of a via, takes long.
        max_transfers=random.randint(1, 2 if arrive_by or kind in ("via", "mixed") else 5),
    )
    for wish in random.sample(list(options), 3) if kind == "mixed" else [kind]:
        question = replace(question, **options.get(wish, {}))
    return question


def optimum_of(outcomes, weights):
    if not outcomes:
        return None
    fastest_s = min(outcome.duration_s for outcome in outcomes)
    admissible = [o for o in outcomes if o.duration_s <= fastest_s + max(900, fastest_s // 2)]
    most_walk_s = walk_limit_s((o for o in outcomes if o.duration_s == fastest_s), weights)
    admissible = [outcome for outcome in admissible if outcome.walk_s <= most_walk_s]
    fewest = min(outcome.transfers for outcome in admissible)
    return (
        pytest.approx(min(outcome.impedance(weights) for outcome in admissible), rel=1e-12),
        fastest_s,
        fewest,
        min(outcome.exposure for outcome in admissible if outcome.transfers <= fewest + 1),
    )


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_pruning_loses_no_optimum(kind, arrive_by):
    random = Random(f"{kind} {arrive_by}")
    for _ in range(3):
        network = network_of(random_network(random.randrange(10**6), is_irregular=True))
        judge = judge_of(network)
        for _ in range(3):
            question = random_question(random, network, kind, arrive_by)
            outcomes = list(judge.every_outcome(question))
            assert judge.optimum(question) == optimum_of(outcomes, question.weights)


class Paper:
    """A network written as text, and questions about it by name."""

    def __init__(self, text):
        self.network = network_of(text)
        self.judge = judge_of(self.network)
        self.stations = self.network.stations

    def question(self, trip, **options):
        origin, destination, word, clock = trip.split()
        ends = {self.stations[origin]: 0}, {self.stations[destination]: 0}
        return replace(Question(*ends, seconds(clock), word == "by"), **options)

    def minutes(self, trip, **options):
        found = self.judge.optimum(self.question(trip, **options))
        return found and found.duration_s / 60

    def stop(self, name):
        return [stop.id for stop in self.network.stops].index(name)

    def legs(self, *legs):
        """Each as in "A_1 08:00 B_1 08:05"."""
        return [
            (self.stop(board), self.stop(alight), seconds(departure), seconds(arrival))
            for board, departure, alight, arrival in map(str.split, legs)
        ]


TWO_WAYS = """
    1: A 08:00 100%, B 08:04-08:05 50%, D 08:20
    2: A 08:01 10%, C 08:06
    3: C 08:09 20%, D 08:14
"""


def test_each_preference_has_its_own_optimum():
    paper = Paper(TWO_WAYS)
    question = paper.question("A D at 07:58", weights=(0.5, 0.5, 2, 2, 4))
    direct = paper.legs("A_1 08:00 D_1 08:20")
    assert paper.judge.score(question, direct) == (
        22 * 60,
        0,
        0,
        (4 * 1000 + 16 * 500) * 60,
        0,
        0,
        0,
    )
    # By C: 13 minutes, 3 between trains, one transfer, and 1.5 minutes at full load.
    expected = ((13 + 3**2 + 4) / 2 + 1.5**2 / 2, 16 * 60, 0, 90_000)
    for hints in ([], [direct], [paper.legs("A_1 08:00 D_1 08:01")]):
        assert paper.judge.optimum(question, hints) == pytest.approx(expected)


def test_a_question_narrows_the_choice():
    paper = Paper(TWO_WAYS)
    a, b, c, d = (paper.stations[name] for name in "ABCD")
    assert paper.minutes("A D at 08:00") == 14
    assert paper.minutes("A D at 08:00", via=b) == 20
    assert paper.minutes("A D at 08:00", line=paper.network.lines["1"]) == 20
    assert paper.minutes("A D at 08:00", no_change_at={c}) == 20
    assert paper.minutes("A D at 08:00", avoided={paper.stop("C_3")}) == 20
    assert paper.minutes("A D at 08:00", max_transfers=0) == 20
    assert paper.minutes("A D at 08:00", access={a: 120, b: 300}, egress={d: 60}) == 21
    assert paper.minutes("A D at 08:00", change_at=b) is None  # only to the very same train


def test_nobody_waits_over_90_minutes():
    paper = Paper("1: A 08:00, B 08:10")
    assert paper.minutes("A B at 06:30") == paper.minutes("A B by 09:40") == 100
    assert paper.minutes("A B at 06:29:59") is paper.minutes("A B by 09:40:01") is None
    assert paper.minutes("A B at 12:00") is None


def test_a_ride_takes_the_train_that_arrives_first():
    paper = Paper("1: A 08:00, B 08:10, C 08:20 \n 1: A 08:05, C 08:15")
    local = paper.legs("A_1 08:00 C_1 08:20")
    assert paper.judge.score(paper.question("A C at 08:00"), local) is None
    assert paper.judge.score(paper.question("A C at 08:00", via=paper.stations["B"]), local)


def test_arrive_by_leaves_as_late_as_the_route_allows():
    paper = Paper("1: A 08:00 10%, B 08:10 \n 1: A 08:05 90%, B 08:15 \n 2: B 08:20 0%, C 08:30")
    question = paper.question("A C by 08:33")
    assert paper.judge.optimum(question) == (28, 28 * 60, 1, 900 * 600)
    early = paper.legs("A_1 08:00 B_1 08:10", "B_2 08:20 C_2 08:30")
    assert paper.judge.score(question, early) is None
    assert paper.minutes("A C by 08:33", not_before_s=seconds("08:06")) is None


def test_reboarding_is_out_unless_it_meets_a_wish():
    paper = Paper("""
        1: A 08:00, B 08:05, C 08:10, D 08:15 | every 10 until 08:10
        2: B 08:07, C 08:12
    """)
    legs = paper.legs("A_1 08:00 B_1 08:05", "B_2 08:07 C_2 08:12", "C_1 08:20 D_1 08:25")
    assert paper.judge.score(paper.question("A D at 08:00"), legs) is None
    assert paper.minutes("A D at 08:00", change_at=paper.stations["B"]) == 25
    assert paper.minutes("A D at 08:00", line=paper.network.lines["2"]) == 25


def test_a_rider_may_turn_back_only_at_the_via():
    paper = Paper("1: A 08:00, B 08:05, C 08:10 \n 1: C 08:12, B 08:17, A 08:22")
    assert paper.minutes("A B at 08:00", via=paper.stations["C"]) == 17
    assert paper.minutes("A B at 08:00", change_at=paper.stations["C"]) is None


def test_a_longer_transfer_can_cost_less():
    paper = Paper("""
        1: A 08:00 0%, B 08:05, C 08:10
        2: B 08:05 0%, D 08:20
        3: C 08:10:30 0%, D 08:20
        transfer B 0
        transfer C 0
    """)
    question = paper.question("A D at 08:00", weights=(1, 0, 2, 2, 0))
    assert paper.judge.optimum(question).impedance == 19.5 + 0.5**2
