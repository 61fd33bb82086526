from dataclasses import replace

import pytest

from core.crowding.live import occupancy_shifts
from core.crowding.profile import LoadProfile
from core.network.trains import LiveRun
from core.realtime.live_loads import with_live_loads
from core.realtime.overlay import LiveFacts, Overlay
from core.timetable.loads import Basis, CallLoads
from core.timetable.service_day import Liveness
from core.timetable.timetable import Timetable
from tests.core.feeds.gtfs.feeds import city
from tests.core.realtime.alerts import vehicle
from tests.core.realtime.messages import call, message, unix, update
from tests.timetables import TUESDAY, recommender_of


@pytest.fixture
def days():
    return city("1 t1: A 08:00, B 08:05, C 08:10, D 08:45, E 08:50").days


def live_day(days, *entities, at="08:00"):
    facts = LiveFacts(TUESDAY, [message(*entities, at=at)], liveness={TUESDAY: Liveness.FRESH})
    return Overlay(days, facts).on(TUESDAY)


def live_loads(day):
    """Those of today's train on leaving A, B, C and D."""
    first = day.timetable.first_calls[day.timetable.day_offsets.tolist().index(0)]
    pairs = list(zip(day.loads.loads, day.loads.bases, strict=True))[first : first + 4]
    return [load if basis == Basis.LIVE else None for load, basis in pairs]


@pytest.mark.parametrize(
    ("fields", "load"),
    [
        ({}, None),
        ({"occupancy_status": "EMPTY"}, 50),
        ({"occupancy_status": "NO_DATA_AVAILABLE"}, None),
        ({"occupancy_status": "STANDING_ROOM_ONLY", "occupancy_percentage": 19}, 190),
        ({"occupancy_status": "FULL", "occupancy_percentage": 0}, 1100),
        ({"cars": [20, -1, 40]}, 300),
        ({"cars": [-1, -1]}, None),
        ({"occupancy_percentage": 80, "timestamp": unix("07:30")}, None),
    ],
)
def test_a_vehicle_gives_the_loads_of_the_next_half_hour(days, fields, load):
    assert live_loads(live_day(days, vehicle("t1", **fields))) == [load, load, load, None]


@pytest.mark.parametrize(
    ("fields", "loads"),
    [
        ({}, [None, 800, 800, None]),
        ({"stop_id": "B"}, [800, 800, 800, None]),
        ({"stop_id": "C", "current_status": "STOPPED_AT"}, [None, None, 800, None]),
    ],
)
def test_loads_start_where_the_train_is(days, fields, loads):
    day = live_day(days, vehicle("t1", occupancy_percentage=80, **fields), at="08:06")
    assert live_loads(day) == loads


def test_a_trip_update_gives_loads_by_call(days):
    calls = (
        call("B", 0, departure_occupancy_status="FULL"),
        call("C", 0, departure_occupancy_status="EMPTY"),
    )
    assert live_loads(live_day(days, update("t1", *calls))) == [None, 1100, 50, None]


def test_a_live_load_fades_back_to_the_typical():
    day = recommender_of("1: A 08:00 20%, B 08:05 30%, C 08:20, D 08:40, E 08:45").days.on(TUESDAY)
    usual = day.timetable
    trips = [trip._replace(live=LiveRun(loads=(800,))) for trip in usual.trips]
    timetable = Timetable(trips, usual.day_offsets, usual.stop_count)
    day = replace(day, loads=CallLoads(timetable, day.loads.loads, day.loads.bases))
    assert live_loads(with_live_loads(day)) == [800, 900, 600, None]


def test_a_full_train_moves_the_loads_that_crowding_alerts_watch(days):
    day = live_day(days, vehicle("t1", occupancy_percentage=93))
    found = occupancy_shifts(LoadProfile(days.on(TUESDAY)), day, unix("08:00"))
    assert [shift.surprise for shift in found.values()] == [600, 600, 600]


def test_a_vehicle_on_no_trip_is_not_taken_for_an_added_train_without_an_id(days):
    added = update("", call("A", "08:02"), call("B", "08:07"), kind="ADDED", route_id="1")
    day = live_day(days, added, vehicle("", occupancy_percentage=80))
    assert len(day.timetable.trips) > len(days.on(TUESDAY).timetable.trips)
    assert Basis.LIVE not in day.loads.bases


@pytest.mark.parametrize(("kind", "start"), [("SCHEDULED", "08:00"), ("ADDED", "08:03")])
def test_a_train_and_a_copy_with_its_id_each_have_their_own_load(days, kind, start):
    trip = {"trip_id": "t1", "schedule_relationship": kind}
    day = live_day(
        days,
        update("t1", kind="ADDED", start_time="08:03:00"),
        vehicle("t1", trip=trip, occupancy_percentage=80),
    )
    loaded = [trip for trip in day.timetable.trips if trip.live and trip.live.loads]
    assert [day.start + trip.start_s for trip in loaded] == [unix(start)]
