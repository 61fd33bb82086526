"""Riding past a station and back, which is offered only where nothing else makes the trip."""

from dataclasses import replace

import pytest

from core.network.step_free import StepFree
from tests.timetables import best, network_of, query_of, recommender_of, recommender_on, text_of

BACK = "1: C 08:15, B 08:20, A 08:25"
SKIPS_B = f"1: A 08:00, B↑ 08:05, C 08:10\n{BACK}"
PAST_AND_BACK = "A 08:00 (1) C 08:10, C 08:15 (1) B 08:20"


@pytest.mark.parametrize("trip", ["A B at 07:55", "A B by 08:30"])
def test_a_skipped_stop_is_reached_from_beyond_it(trip):
    metro = recommender_of(SKIPS_B)
    [journey] = metro.recommend(query_of(metro, trip)).journeys
    assert (text_of(journey), journey.doubles_back_at.name) == (PAST_AND_BACK, "C")


def test_a_one_way_platform_is_left_in_the_wrong_direction():
    metro = recommender_of("1: A 08:00, B 08:05, C 08:10\n1: C 08:15, B↓ 08:20, A 08:25")
    assert best(metro, "B A at 08:00") == "B 08:05 (1) C 08:10, C 08:15 (1) A 08:25"


def test_a_step_free_rider_comes_back_to_the_platform_with_a_lift():
    network = network_of("1: A 08:00, B 08:05, C 08:10\n2: C 08:15, B 08:20")
    with_steps = next(n for n, stop in enumerate(network.stops) if stop.id == "B_1")
    metro = recommender_on(replace(network, step_free=StepFree({}, {with_steps: False})))
    assert best(metro, "A B at 07:55") == "A 08:00 (1) B 08:05"
    assert best(metro, "A B at 07:55", step_free=True) == "A 08:00 (1) C 08:10, C 08:15 (2) B 08:20"


def test_it_is_not_offered_where_a_train_goes_straight_there():
    metro = recommender_of(f"{SKIPS_B}\n1: A 08:30, B 08:35")
    assert best(metro, "A B at 07:55") == "A 08:30 (1) B 08:35"


def test_it_is_no_way_to_sit_out_a_long_wait():
    metro = recommender_of("1: B 08:00, A 08:30\n1: A 09:30, B 10:00, C 10:10")
    assert best(metro, "B C at 08:00") == "no service"
