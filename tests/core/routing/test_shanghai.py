"""The router on the whole of Shanghai, against another router and against its own exact search."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from benchmarks.routing_cafein import Cafein
from benchmarks.routing_queries import TUESDAY, random_query
from core import PRESETS, Preference
from core.routing.service_hours import last_journey


def test_earliest_arrivals_equal_cafein_s_on_our_own_export(shanghai, tmp_path):
    day, random = shanghai.days.on(TUESDAY), Random(1)
    cafein = Cafein(day, tmp_path)
    for hours in [(5, 22)] * 60 + [(22, 23.5)] * 40:
        query = random_query(random, shanghai.network, hours, PRESETS["fastest"])
        journeys = shanghai.recommend_exactly(query, preferences=()).journeys
        arrival_s = day.seconds(journeys[0].arrival) if journeys else None
        assert arrival_s == cafein.earliest_arrival_s(query), (
            query.origin.id,
            query.destination.id,
        )


def test_the_last_journey_is_found_at_its_last_second_and_nothing_after_it(shanghai):
    random = Random(2)
    for _ in range(15):
        query = random_query(random, shanghai.network, (12, 12), PRESETS["balanced"])
        last = last_journey(shanghai, query, TUESDAY)
        assert any(leg.is_among_last for leg in last.legs)
        assert shanghai.recommend(replace(query, time=last.departure)).journeys
        too_late = replace(query, time=last.departure + timedelta(seconds=1))
        assert not shanghai.recommend(too_late).journeys


@pytest.mark.parametrize("preset", PRESETS)
def test_the_stored_routes_nearly_always_hold_the_optimum(shanghai, preset):
    random, optimal = Random(3), 0
    for _ in range(30):
        query = random_query(random, shanghai.network, (6, 21), PRESETS[preset])
        found = shanghai.recommend(query).journeys[0]
        exact = shanghai.recommend_exactly(query, preferences=[Preference.BALANCED]).journeys[0]
        optimal += found.impedance == pytest.approx(exact.impedance)
    assert optimal >= 29


def test_arriving_by_a_journey_s_own_arrival_leaves_no_earlier_than_it(shanghai):
    random = Random(4)
    for _ in range(30):
        query = random_query(random, shanghai.network, (6, 21), PRESETS["fastest"])
        there = shanghai.recommend(query).journeys[0]
        back = shanghai.recommend(replace(query, time=there.arrival, arrive_by=True)).journeys[0]
        assert there.departure <= back.departure < back.arrival <= there.arrival
