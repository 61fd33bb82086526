from core import Location, Query
from core.advice.service_hours import nearest_journey
from tests.timetables import best, moment, query_of, recommender_of, text_of

EVERY_TEN = "1: A 08:00, B 08:20 | every 10 until 10:00"


def test_the_rider_leaves_as_late_as_still_arrives_in_time():
    metro = recommender_of(EVERY_TEN)
    assert best(metro, "A B by 09:00:00") == "A 08:40 (1) B 09:00"
    assert best(metro, "A B by 08:59:59") == "A 08:30 (1) B 08:50"


def test_a_train_that_is_three_minutes_late_is_not_offered():
    metro = recommender_of("""
        1: A 06:30, B 06:48
        1: A 07:20, B 07:40
    """)
    assert best(metro, "A B by 06:45") == "no service"
    assert (
        text_of(nearest_journey(metro.router(), query_of(metro, "A B by 06:45")))
        == "A 06:30 (1) B 06:48"
    )


def test_the_rider_takes_the_first_train_at_a_transfer_rather_than_idle():
    metro = recommender_of("""
        1: A 08:00, X 08:10 | every 60 until 10:00
        2: X 08:00, B 08:10 | every 5 until 10:00
    """)
    assert best(metro, "A B by 09:00") == "A 08:00 (1) X 08:10, X 08:15 (2) B 08:25"


def test_time_to_spare_counts_as_the_first_wait_would():
    metro = recommender_of(EVERY_TEN)
    (journey,) = metro.recommend(query_of(metro, "A B by 09:07")).journeys
    assert journey.time_cost == 20 + 7


def test_a_train_that_has_already_left_is_not_offered():
    metro = recommender_of(EVERY_TEN)
    assert best(metro, "A B by 09:00", not_before=moment("08:40")) == "A 08:40 (1) B 09:00"
    assert best(metro, "A B by 09:00", not_before=moment("08:41")) == "no service"


def test_a_deadline_after_midnight_is_met_by_the_evening_s_trains():
    metro = recommender_of("1: A 23:50, B 24:10")
    assert best(metro, "A B by 00:15") == "A 23:50 (1) B 00:10"


def test_no_walk_to_a_farther_station_starts_before_the_rider_can():
    metro = recommender_of("1: A 08:00 90%, B 08:01 10%, C 08:10")
    a, b, c = metro.network.stations.values()
    query = Query(Location({a: 0, b: 300}), c, moment("08:15"), True, not_before=moment("08:00"))
    assert [text_of(one) for one in metro.recommend(query).journeys] == ["A 08:00 (1) C 08:10"]
