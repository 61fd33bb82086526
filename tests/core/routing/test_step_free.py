from dataclasses import replace

import pytest

from core.network.step_free import StepFree
from tests.timetables import best, network_of, query_of, recommender_on

# The stops are numbered as they first appear: A 0, B 1 and C 2 on line 1, then B 3, C 4 and D 5.
TWO_CHANGES = """
    1: A 08:00, B 08:05, C 08:12
    2: B 08:08, C 08:11, D 08:15 | every 5 until 09:00
"""
AT_B = "A 08:00 (1) B 08:05, B 08:08 (2) D 08:15"
AT_C = "A 08:00 (1) C 08:12, C 08:16 (2) D 08:20"
LEVEL = dict.fromkeys(range(6), True)


def metro(**known):
    return recommender_on(replace(network_of(TWO_CHANGES), step_free=StepFree(**known)))


@pytest.mark.parametrize(
    ("known", "journey"),
    [
        ({}, AT_B),
        ({"walks_s": {(1, 3): None}}, AT_C),
        ({"entering": {3: False}}, AT_C),
        ({"entering": {3: False}, "walks_s": {(1, 3): 180}}, AT_B),
        ({"entering": {0: False}}, "no service"),
        ({"leaving": {5: False}}, "no service"),
        ({"leaving": {0: False}, "entering": {5: False}}, AT_B),
    ],
)
def test_only_a_known_no_rules_anything_out(known, journey):
    assert best(metro(**known), "A D at 08:00", step_free=True) == journey
    assert best(metro(**known), "A D at 08:00") == AT_B


@pytest.mark.parametrize(
    ("known", "stations", "lines"),
    [
        ({}, "ABD", "12"),
        ({"entering": LEVEL, "leaving": LEVEL, "lines": {"1"}}, "", "2"),
        ({"walks_s": {(1, 3): 120}}, "AD", "12"),
        ({"walks_s": {(1, 3): 120}, "unsure_walks": {(1, 3)}}, "ABD", "12"),
    ],
)
def test_what_is_not_known_is_named_once(known, stations, lines):
    city = metro(**known)
    doubts = city.recommend(query_of(city, "A D at 08:00", step_free=True)).journeys[0].doubts
    assert [station.id for station in doubts.stations] == list(stations)
    assert [line.id for line in doubts.lines] == list(lines)
