"""Walks at the two ends of a trip."""

from dataclasses import replace

import pytest

from core import InputError, Location
from tests.timetables import best, moment, query_of, recommender_of, text_of

LINKED = """
    1: P 07:40 10%, B 08:10
    2: Q 07:40 90%, B 08:00
    1: B 09:00, P 09:30
    2: B 09:00, Q 09:20
    walk P Q 2
"""
TWO_STATIONS = """
    1: Near 08:00, B 08:30 | every 10 until 09:00
    2: Far 08:05, B 08:20 | every 10 until 09:00
"""


def from_location(metro, trip, **options):
    """3 minutes from Near, and 11 from Far."""
    stations = metro.network.stations
    here = Location({stations["Near"]: 180, stations["Far"]: 660})
    return metro.recommend(replace(query_of(metro, trip, **options), origin=here))


def test_a_trip_may_start_or_end_with_a_walk_between_linked_stations():
    metro = recommender_of(LINKED)
    (out, *_) = metro.recommend(query_of(metro, "P B at 07:30", weights="fastest")).journeys
    assert (text_of(out), out.access_s, out.legs[0].wait_s) == ("Q 07:40 (2) B 08:00", 120, 480)
    (back, *_) = metro.recommend(query_of(metro, "B P at 09:00", weights="fastest")).journeys
    assert (text_of(back), back.egress_s, back.end) == ("B 09:00 (2) Q 09:20", 120, moment("09:22"))
    assert back.time_cost == back.duration_s / 60 == 22


@pytest.mark.parametrize(("far_min", "transfers"), [(10, 0), (11, 1)])
def test_no_route_walks_over_8_minutes_more_than_the_fastest(far_min, transfers):
    metro = recommender_of("1: A 08:00, B 08:05, Far 08:10 \n 2: B 08:08, Near 08:15")
    stations = metro.network.stations
    there = Location({stations["Near"]: 120, stations["Far"]: 60 * far_min})
    found = metro.recommend(replace(query_of(metro, "A B at 08:00"), destination=there))
    assert found.journeys[0].transfers == min(one.transfers for one in found.journeys) == transfers


def test_of_two_walks_to_the_same_train_the_shorter_is_taken():
    metro = recommender_of("1: Far 08:10, Near 08:12, B 08:20")
    stations = metro.network.stations
    for walks_s in ((60, 300), (300, 60)):
        here = Location(dict(zip((stations["Near"], stations["Far"]), walks_s, strict=True)))
        found = metro.recommend(replace(query_of(metro, "Far B at 08:00"), origin=here))
        assert [journey.access_s for journey in found.journeys] == [60]


def test_the_walk_to_a_linked_station_must_leave_time_for_its_train():
    assert best(recommender_of(LINKED), "P B at 07:39", weights="fastest") == "P 07:40 (1) B 08:10"


def test_an_avoided_station_is_not_walked_to():
    metro = recommender_of(LINKED)
    assert best(metro, "P B at 07:30", weights="fastest", avoid=["Q"]) == "P 07:40 (1) B 08:10"


def test_between_two_linked_stations_the_rider_walks():
    metro = recommender_of(LINKED)
    found = metro.recommend(query_of(metro, "P Q at 07:30"))
    assert (found.journeys, found.walk_s) == ((), 120)


def test_from_a_location_the_further_station_is_used_where_it_is_sooner():
    metro = recommender_of(TWO_STATIONS)
    assert text_of(from_location(metro, "Near B at 07:54").journeys[0]) == "Far 08:05 (2) B 08:20"
    assert text_of(from_location(metro, "Near B at 07:57").journeys[0]) == "Near 08:00 (1) B 08:30"


def test_arrive_by_leaves_time_for_the_walk_to_the_train():
    metro = recommender_of(TWO_STATIONS)
    (journey,) = from_location(metro, "Near B by 08:30", not_before=moment("08:04")).journeys
    assert (journey.start, journey.departure) == (moment("08:04"), moment("08:15"))
    assert not from_location(metro, "Near B by 08:30", not_before=moment("08:05")).journeys


def test_a_location_near_the_destination_needs_no_train():
    assert from_location(recommender_of(TWO_STATIONS), "B Near at 08:00").walk_s == 180


def test_a_location_needs_a_station():
    with pytest.raises(InputError, match="one station or more"):
        Location({})
