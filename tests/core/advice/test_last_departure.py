from core.advice.last_departure import LastDepartures
from tests.timetables import query_of, recommender_of


def last_after(metro, trip):
    query = query_of(metro, trip)
    return LastDepartures().after(metro.router(), query, metro.recommend(query).journeys[0])


def test_an_early_close_is_told_within_three_hours():
    metro = recommender_of("1: A 06:00, B 06:10 | every 10 until 15:00")
    assert last_after(metro, "A B at 11:00") is None
    assert f"{last_after(metro, 'A B at 12:30').start:%H:%M}" == "15:00"


def test_trains_that_run_all_night_have_no_last():
    metro = recommender_of("1: A 03:00, B 03:10 | every 20 until 26:40")
    assert last_after(metro, "A B at 22:00") is None
