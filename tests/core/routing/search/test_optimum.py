"""The router against the judge, an exact search that shares no code with it.

`--trips 2000` gives the figure in the docs.
"""

from dataclasses import astuple, replace
from datetime import timedelta
from functools import cache
from random import Random

import pytest

from core import PRESETS, Location, Preference, Query, Weights
from tests.core.routing.random_networks import OPENS_S, random_network, with_premiums, with_steps
from tests.core.routing.search.judge import Judge, Question
from tests.timetables import TUESDAY, network_of, recommender_on

KINDS = ["plain", "walks", "avoid", "via", "by_line", "change_at", "no_change_at", "mixed"]
KINDS += ["step_free", "premiums", "mixed with steps and premiums"]
SHANGHAI_DAYS = [TUESDAY, TUESDAY, TUESDAY + timedelta(3), TUESDAY + timedelta(4)]
judge_of = cache(Judge)


def random_weights(random):
    w1 = random.choice([0, 1, *(random.random() for _ in range(6))])
    gamma = random.choice([0, random.uniform(0, 20)])
    return Weights(w1, 1 - w1, random.uniform(1, 3), random.uniform(1.05, 3), gamma)


def with_options(random, network, query, kind):
    stations, lines = list(network.stations.values()), list(network.lines.values())

    def location():
        return Location({station: random.randrange(900) for station in random.sample(stations, 2)})

    options = {
        "walks": {
            "origin": location(),
            "destination": location(),
            "not_before": query.time - timedelta(minutes=30),
        },
        "avoid": {"avoid": frozenset(random.sample([*stations, *lines], 2))},
        "via": {"via": random.choice(stations)},
        "by_line": {"by_line": random.choice(lines)},
        "change_at": {"change_at": random.choice(stations)},
        "no_change_at": {"no_change_at": frozenset(random.sample(stations, 2))},
        "few": {"max_transfers": random.randrange(3)},
    }
    for name in random.sample(list(options), 3) if "mixed" in kind else [kind]:
        query = replace(query, **options.get(name, {}))
    return query


def assert_is_optimal(day, found):
    query, judge = found.query, judge_of(day, found.query.step_free)
    question = Question(
        *query.end_walks_s(day.network),
        time_s=day.seconds(query.time),
        arrive_by=query.arrive_by,
        not_before_s=query.not_before and day.seconds(query.not_before),
        weights=astuple(query.weights),
        avoided=query.avoided_stops(day.network),
        via=None if query.via in (query.origin, query.destination) else query.via,
        line=query.by_line,
        change_at=query.change_at,
        no_change_at=query.no_change_at,
        max_transfers=query.max_transfers,
    )
    if any(journey.doubles_back_at for journey in found.journeys):
        assert judge.optimum(question) is None, query
        question = replace(question, may_double_back=True)
    hints = []
    for journey in found.journeys:
        legs = [
            (leg.ride.board, leg.ride.alight, day.seconds(leg.departure), day.seconds(leg.arrival))
            for leg in journey.legs
        ]
        claimed = journey.allowed_s, journey.transfers, journey.transferring_s, journey.exposure
        extras = journey.premium, journey.inferred_walks, journey.access_s + journey.egress_s
        assert judge.score(question, legs) == (*claimed, *extras), query
        hints.append(legs)

    optimum = judge.optimum(question, hints)
    assert found.is_exact, query
    if found.walk_s is not None:
        assert query.arrive_by or optimum is None or found.walk_s <= optimum.duration_s, query
    elif not found.journeys:
        assert optimum is None, query
    else:
        winners = found.winners
        assert optimum == (
            pytest.approx(winners[Preference.BALANCED].impedance, rel=1e-9, abs=1e-6),
            winners[Preference.FASTEST].allowed_s,
            winners[Preference.FEWEST_TRANSFERS].transfers,
            winners[Preference.LEAST_CROWDED].exposure,
        ), query


@pytest.mark.parametrize("arrive_by", [False, True], ids=["at", "by"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_preference_gets_its_optimum_on_small_awkward_networks(kind, arrive_by, request):
    random = Random(f"{kind} {arrive_by}")
    for _ in range(request.config.getoption("trips") // 3):
        network = network_of(random_network(random.randrange(10**6), is_irregular=True))
        network = with_steps(random, network) if "step" in kind else network
        network = with_premiums(random, network) if "premiums" in kind else network
        recommender = recommender_on(network)
        day = recommender.days.on(TUESDAY)
        for _ in range(6):
            time = day.moment(OPENS_S + random.randrange(4800) + (900 if arrive_by else -300))
            ends = random.sample(list(network.stations.values()), 2)
            query = Query(*ends, time, arrive_by, random_weights(random), step_free="step" in kind)
            if "premiums" in kind:
                query = replace(query, weights=replace(query.weights, delta=random.uniform(0, 5)))
            query = with_options(random, network, query, kind)
            assert_is_optimal(day, recommender.recommend(query))
            assert_is_optimal(day, recommender.recommend_exactly(query))
    judge_of.cache_clear()


@pytest.mark.parametrize("arrive_by", [False, True], ids=["at", "by"])
@pytest.mark.parametrize("row", ["presets", "random weights", "avoids"])
def test_each_preference_gets_its_optimum_in_shanghai(shanghai, row, arrive_by, request):
    random, network = Random(f"{row} {arrive_by}"), shanghai.network
    stations, lines = list(network.stations.values()), list(network.lines.values())
    for _ in range(request.config.getoption("trips")):
        day = shanghai.days.on(random.choice(SHANGHAI_DAYS))
        time = day.moment(random.randrange(5 * 3600, 24 * 3600))
        weights = random.choice([*PRESETS.values()]) if row == "presets" else random_weights(random)
        avoid = [*random.sample(lines, 2), *random.sample(stations, 2)] if row == "avoids" else []
        avoid = frozenset(random.sample(avoid, random.randint(1, 4)) if avoid else ())
        query = Query(*random.sample(stations, 2), time, arrive_by, weights, avoid)
        assert_is_optimal(day, shanghai.recommend(query))
