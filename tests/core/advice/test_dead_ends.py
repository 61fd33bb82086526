"""Where the rules leave no journey, the answer says what does exist."""

import json
from dataclasses import replace
from datetime import date

import pytest

from bot.cli.route_text import route_text
from bot.queries.answer_json import answer_json
from core.advice.dead_ends import ways_out
from core.planner import Plan
from tests.core.feeds.gtfs.feeds import ALWAYS, city
from tests.timetables import TUESDAY, moment, query_of, recommender_of, recommender_on, text_of

WEEKS = ALWAYS.splitlines()[0]
FRIDAY, SATURDAY = date(2026, 12, 18), date(2026, 12, 19)
TWO_HOURS_AT_B = "1: A 08:00, B 08:10\n2: B 10:10, C 10:20"


def plan(metro, trip, **options):
    query = query_of(metro, trip, **options)
    found = metro.recommend(query)
    if found.journeys:
        return Plan(found)
    return Plan(found, **ways_out(metro.router(), query, is_exact=True)._asdict())


def said(metro, trip, **options):
    """The text, and the JSON."""
    made = plan(metro, trip, **options)
    answer = json.loads(json.dumps(answer_json(metro.network, made), default=str))
    return route_text(metro.network, made, moment("07:00"), "en"), answer


@pytest.mark.parametrize("trip", ["A B at 14:00", "A B by 07:00"])
@pytest.mark.parametrize(
    ("weeks", "leaves"),
    [
        ("S,1,0,0,0,0,0,0,20260101,20271231", "08:00 on 2026-12-21"),
        ("S,1,1,1,1,1,1,1,20270601,20270831", "08:00 on 2027-06-01"),
    ],
)
def test_the_next_day_with_service_is_named_however_far(trip, weeks, leaves):
    metro = city("1 a: A 08:00, B 08:10", calendar=f"{WEEKS}\n{weeks}")
    text, answer = said(metro, trip, day=FRIDAY)
    assert "The first one leaves at 08:00" in text
    assert leaves in answer["message"]


def test_a_seasonal_line_is_found_while_others_run_all_year():
    metro = city(
        "1 a: A 08:00, B 08:10\n2 b: B 08:20, C 08:30",
        calendar=f"{ALWAYS}\nsummer,0,0,0,0,0,1,1,20270701,20270831",
        trips_txt="route_id,trip_id,service_id\n1,a,S\n2,b,summer",
    )
    assert plan(metro, "A C at 07:55").nearest.departure == moment("08:00", date(2027, 7, 3))


@pytest.mark.parametrize("trip", ["A C at 07:55", "A C at 05:00", "A C at 12:00", "A C by 11:00"])
def test_a_long_wait_is_shown_with_its_times(trip):
    text, answer = said(recommender_of(TWO_HOURS_AT_B), trip)
    assert "a wait of 118 min at B" in text
    assert "10:20 C" in text
    assert answer["status"] == "no_service"
    assert "for the 10:10" in answer["message"]
    assert [leg["line"] for leg in answer["long_wait_route"]["legs"]] == ["1", "2"]


def test_a_long_wait_is_offered_beside_a_later_ordinary_journey():
    made = plan(recommender_of(f"{TWO_HOURS_AT_B}\n3: A 17:00, C 17:20"), "A C at 07:55")
    assert text_of(made.nearest) == "A 17:00 (3) C 17:20"
    assert made.long_wait.arrival == moment("10:20")


def test_a_night_in_a_station_is_not_offered_beside_the_first_journey():
    metro = recommender_of(
        "1: A 06:00, B 06:10 | every 60 until 23:00\n2: B 05:30, C 05:40 | every 60 until 21:30"
    )
    made = plan(metro, "A C at 22:50")
    assert made.nearest
    assert made.long_wait is None


@pytest.mark.parametrize("trip", ["A D at 07:55", "A D by 09:00"])
def test_no_hour_is_searched_between_stations_that_no_train_joins(trip, monkeypatch):
    metro = city("1 a: A 08:00, B 08:10\n2 b: C 08:20, D 08:30")
    router = metro.router()
    monkeypatch.delattr(type(router), "recommend")
    assert not any(ways_out(router, query_of(metro, trip), is_exact=True))


def test_riding_past_and_back_is_marked():
    metro = recommender_of("1: A 08:00, B↑ 08:05, C 08:10\n1: C 08:15, B 08:20, A 08:25")
    text, answer = said(metro, "A B at 07:55")
    assert "ride on to C and come back" in text
    assert (answer["status"], answer["routes"][0]["doubles_back_at"]) == ("ok", "C")


def test_a_feed_with_faults_points_to_check():
    metro = recommender_on(replace(recommender_of(TWO_HOURS_AT_B).network, has_faults=True))
    text, answer = said(metro, "C A at 08:00")
    assert "metrobot check" in text
    assert "metrobot check" in answer["message"]


@pytest.mark.parametrize(
    ("trip", "day", "is_named"),
    [
        ("B C at 08:00", SATURDAY, True),
        ("A C at 08:00", SATURDAY, True),  # a train to the bus
        ("C B at 08:00", SATURDAY, False),
        ("B C at 12:00", SATURDAY, False),  # it has gone
        ("B C at 12:00", TUESDAY, False),
    ],
)
def test_a_replacement_bus_that_is_left_out_is_named(trip, day, is_named):
    metro = city(
        "1 a: A 08:00, B 08:10\n2 b: B 08:20, C 08:30\nSEV bus: Kerb 08:30, C 09:00",
        stops="stop_id,stop_name,stop_lat,stop_lon\nA,A,31,121\nB,B,31.1,121\nC,C,31.2,121\n"
        "Kerb,Forecourt,31.1005,121",
        routes="route_id,route_short_name,route_type\n1,1,1\n2,2,1\nSEV,SEV,714",
        calendar=f"{ALWAYS}\nweek,1,1,1,1,1,0,0,20260101,20271231\n"
        "end,0,0,0,0,0,1,1,20260101,20271231",
        trips_txt="route_id,trip_id,service_id\n1,a,S\n2,b,week\nSEV,bus,end",
    )
    text, answer = said(metro, trip, day=day)
    assert ("Bus SEV runs from B to C" in text) == is_named
    assert ("METROBOT_ROUTE_TYPES" in answer["message"]) == is_named
