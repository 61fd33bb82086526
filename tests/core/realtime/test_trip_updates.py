"""Each kind of trip update, by what a rider is then told."""

from datetime import timedelta
from random import Random

import pytest

from core import Query
from core.advice.last_departure import LastDepartures
from core.realtime.overlay import LiveFacts, Overlay
from core.realtime.punctuality import punctuality
from core.routing.preference import Preference
from core.routing.recommender import Router
from core.timetable.snapshot import Snapshot
from tests.core.feeds.gtfs.feeds import city, city_that_changes_platforms
from tests.core.realtime.messages import MIDNIGHT, call, message, moment, unix, update
from tests.core.routing.random_networks import OPENS_S, random_network
from tests.core.routing.search.test_optimum import assert_is_optimal, judge_of, random_weights
from tests.timetables import TUESDAY, network_of, recommender_on

LINE = """
    R t1: A 08:00, B 08:10, C 08:20, D 08:30
    R t2: A 08:15, B 08:25, C 08:35, D 08:45
    R late: A 24:35, B 24:45
    R dawn: A 26:50, B 27:10, C 27:30
"""
AS_USUAL, NEXT = "t1 08:00 08:30 None None", "t2 08:15 08:45 None None"
TODAY, TOMORROW = "20261222", "20261223"


def live(recommender, *entities, at="07:55"):
    facts = LiveFacts(MIDNIGHT.date(), [message(*entities, at=at)])
    overlay = Overlay(recommender.days, facts)
    return Router(recommender.htable, Snapshot(recommender.days, overlay.on))


def told(router, trip="A D 07:55"):
    """The fastest journey's legs: the trip, when it leaves and arrives, and how late."""
    start, end, clock = trip.split()
    named = {station.name: station for station in router.snapshot.typical.network.stations.values()}
    journey = router.recommend(Query(named[start], named[end], moment(clock))).winners.get(
        Preference.FASTEST
    )
    return journey and ", ".join(
        f"{leg.trip_id} {leg.departure:%H:%M} {leg.arrival:%H:%M} "
        f"{leg.delay_s} {leg.arrival_delay_s}"
        for leg in journey.legs
    )


def timed(stop, clock, **fields):
    return call(stop, **fields) | {"arrival": {"time": unix(clock), "delay": 60}}


@pytest.mark.parametrize(
    ("said", "trip", "expected"),
    [
        (update("t1", call("A", 120)), "A D", "t1 08:02 08:32 120 120"),
        (update("t1", call("B", 120)), "A D", "t1 08:00 08:32 None 120"),
        (update("t1", call("A", 120), call("C", 0)), "A D", "t1 08:02 08:30 120 0"),
        (update("t1", call("A", "08:03")), "A D", "t1 08:03 08:33 180 180"),
        (update("t1", timed("A", "08:03")), "A D", "t1 08:03 08:33 180 180"),
        (update("t1", delay=60), "A D", "t1 08:01 08:31 60 60"),
        (update("t1", call("C", 180), delay=60), "A D", "t1 08:01 08:33 60 180"),
        (update("t1", call("A", 120), call("B", kind="SKIPPED")), "A D", "t1 08:02 08:32 120 120"),
        (update("t1", call("B", kind="SKIPPED")), "A B", "t2 08:15 08:25 None None"),
        (update("t1", call("B", kind="SKIPPED")), "B D", "t2 08:25 08:45 None None"),
        (update("t1", call("A", 120), call("C", kind="NO_DATA")), "A D", "t1 08:02 08:30 120 None"),
        (update("t1", call("A", 720), call("B", kind="NO_DATA")), "A B", "t1 08:12 08:22 720 None"),
        (
            update("t1", call("B", 0, stop_time_properties={"pickup_type": "NONE"})),
            "B D",
            "t2 08:25 08:45 None None",
        ),
        # So early that it seems to reach C before it leaves B.
        (update("t1", call("C", "08:08")), "B D", "t1 07:58 08:18 None -720"),
        # One wrong time among right ones.
        (
            update("t1", call("A", 60), call("B", "09:00"), call("C", 60), call("D", 60)),
            "A B",
            "t1 08:01 08:11 60 60",
        ),
        (update("t1", call("A", "99:00")), "A D", AS_USUAL),
        (update("t1", call(20, 120)), "B D", "t1 08:12 08:32 120 120"),
        (update("t1", call(2, 120)), "A D", AS_USUAL),
        (update("t1", call("C", 120, stop_sequence=20)), "B D", "t1 08:10 08:32 None 120"),
        (update("t1", call("nowhere", 120, stop_sequence=20)), "B D", "t1 08:12 08:32 120 120"),
        (update("t1", call("C", 180), call("A", 60)), "A D", "t1 08:01 08:33 60 180"),
        (update("t1", call("A", 1200)), "A D", NEXT),
        (update("t1", call("A", 0), call("B", 1200)), "A D", NEXT),  # overtaken
        (update("t1", call("A", 1200)), "A D 08:16", "t1 08:20 08:50 1200 1200"),
        (update("t1", kind="CANCELED"), "A D", NEXT),
        (update("t1", kind="DELETED"), "A D", NEXT),
        (update("t1", kind="CANCELED", start_date=TOMORROW), "A D", AS_USUAL),
        (update("t1", kind="CANCELED", start_date=TOMORROW), "A D 31:55", NEXT),
        (update("t1", kind="CANCELED"), "A D 31:55", AS_USUAL),
        (update("t1", kind="CANCELED", start_date="soon", start_time="?"), "A D", NEXT),
        (
            update("", kind="CANCELED", route_id="R", direction_id=0, start_time="08:00:00"),
            "A D",
            NEXT,
        ),
        (update("drifted", kind="CANCELED", route_id="R", start_time="08:00:00"), "A D", NEXT),
        (
            update("", kind="CANCELED", route_id="R", direction_id=1, start_time="08:00:00"),
            "A D",
            AS_USUAL,
        ),
        (update("080000_R..N", kind="CANCELED"), "A D", AS_USUAL),
        (update("048000_R..N03R", kind="CANCELED", start_date=TODAY), "A D", NEXT),
        *(
            (
                update("x", call("A", "07:58"), call("D", "08:18"), kind=kind, route_id=route),
                "A D",
                "x 07:58 08:18 0 0",
            )
            for kind, route in [("NEW", "R"), ("ADDED", ""), ("UNSCHEDULED", "R")]
        ),
        (
            update("x", call("A", "07:58"), call("D", "08:18"), kind="NEW", route_id="depot"),
            "A D",
            AS_USUAL,
        ),
        (update("x", call("A", "07:58"), call("D", "08:18")), "A D", AS_USUAL),
        (
            update(
                "t2",
                call(10, 60),
                kind="DUPLICATED",
                properties={"trip_id": "x", "start_time": "07:57:00", "start_date": TODAY},
            ),
            "A D",
            "x 07:58 08:28 60 60",
        ),
        (
            update("t2", kind="DUPLICATED", properties={"trip_id": "x", "start_time": "07:57:00"}),
            "A D 08:05",
            NEXT,
        ),
        (update("t2", kind="ADDED", start_time="07:57:00"), "A D", "t2 07:57 08:27 None None"),
        (
            update("t1", call("A", "08:01"), call("C", "08:15"), kind="REPLACEMENT"),
            "A C",
            "t1 08:01 08:15 0 0",
        ),
        (
            update("t1", call("A", "08:01"), call("C", "08:15"), kind="REPLACEMENT"),
            "A B",
            "t2 08:15 08:25 None None",
        ),
    ],
)
def test_an_update_changes_what_the_rider_is_told(said, trip, expected):
    trip = trip if ":" in trip else f"{trip} 07:55"
    assert told(live(city(LINE), said), trip) == expected


@pytest.mark.parametrize("by_id", [True, False])
@pytest.mark.parametrize(
    ("start_date", "start_time"),
    [("", "00:35:00"), (TODAY, "24:35:00"), (TODAY, "00:35:00"), (TOMORROW, "00:35:00")],
)
def test_a_train_after_midnight_is_found_however_it_is_dated(by_id, start_date, start_time):
    said = update(
        "late" * by_id, delay=120, route_id="R", start_date=start_date, start_time=start_time
    )
    router = live(city(LINE), said, at="24:30")
    assert told(router, "A B 24:30") == "late 00:37 00:47 120 120"
    assert told(router, "A B 48:30") == "late 00:35 00:45 None None"


@pytest.mark.parametrize("at", ["26:55", "27:05"])
@pytest.mark.parametrize("start_date", ["", TODAY])
def test_a_train_that_runs_through_three_o_clock_is_late_on_both_service_days(at, start_date):
    router = live(city(LINE), update("dawn", delay=300, start_date=start_date), at=at)
    for clock in ("26:58", "27:06"):
        assert told(router, f"B C {clock}") == "dawn 03:15 03:35 300 300"
    assert told(router, "B C 50:58") == "dawn 03:10 03:30 None None"


def test_only_a_canceled_train_is_listed_as_cancelled():
    router = live(city(LINE), update("t1", kind="CANCELED"), update("t2", kind="DELETED"))
    day = router.snapshot.at(moment("08:00"))
    assert [trip.id for trip in day.cancelled] == ["t1"]
    assert not {"t1", "t2"} & {trip.id for trip in day.timetable.trips}


def test_the_last_departure_is_not_remembered_from_one_snapshot_to_the_next():
    recommender, remembered = city(LINE), LastDepartures()
    first, *_, last = recommender.network.stations.values()
    query, usual = Query(first, last, moment("07:55")), recommender.router()
    cancelled = live(recommender, update("t2", kind="CANCELED"))
    for router, expected in [(usual, "08:15"), (cancelled, "08:00"), (usual, "08:15")]:
        day = router.snapshot.at(query.time)
        assert remembered.on(router, query, day).start == moment(expected)


def test_added_beside_duplicated_is_one_train():
    copy = {"trip_id": "x", "start_time": "07:57:00"}
    router = live(
        city(LINE),
        update("t2", kind="ADDED", start_time="07:57:00"),
        update("t2", kind="DUPLICATED", properties=copy),
    )
    assert [t.id for t in router.snapshot.at(moment("08:00")).timetable.trips if t.live] == ["x"]


def test_a_station_called_at_twice_is_told_apart_by_sequence_or_order():
    loop = city("R t: A 08:00, B 08:10, C 08:20, A 08:30, D 08:40")
    for calls in ([call("A", 120, stop_sequence=40)], [call("C", 0), call("A", 120)]):
        router = live(loop, update("t", *calls))
        assert told(router, "A B 07:55") == "t 08:00 08:10 None None"
        assert told(router, "A D 08:25") == "t 08:32 08:42 120 120"


@pytest.mark.parametrize(
    "said", [call("B2", 0), call(20, 0, stop_time_properties={"assigned_stop_id": "B2"})]
)
def test_another_stop_of_the_station_is_a_change_of_platform(said):
    recommender = city_that_changes_platforms()
    day = live(recommender, update("t80", said)).snapshot.at(moment("08:00"))
    (trip,) = (trip for trip in day.timetable.trips if trip.live)
    assert [day.network.stops[stop].id for stop in trip.pattern.stops] == ["A1", "B2", "C1"]


def every_ten_minutes(exact_times):
    rows = "trip_id,start_time,end_time,headway_secs,exact_times\n"
    rows += f"f,08:00:00,09:00:00,600,{exact_times}"
    return city("R f: A 06:00, D 06:30", frequencies=rows)


def test_a_frequency_trip_is_keyed_by_its_start():
    router = live(every_ten_minutes(1), update("f", delay=60, start_time="08:10:00"))
    assert told(router, "A D 07:55") == "f 08:00 08:30 None None"
    assert told(router, "A D 08:05") == "f 08:11 08:41 60 60"
    assert (
        told(live(every_ten_minutes(1), update("f", kind="CANCELED"))) == "f 08:00 08:30 None None"
    )


def test_trains_without_exact_times_take_the_places_of_the_nearest():
    said = [
        update("f", call("A", clock), kind="UNSCHEDULED", start_time=f"{clock}:00")
        for clock in ("08:12", "08:14")
    ]
    router = live(every_ten_minutes(0), *said)
    assert told(router, "A D 08:05") == "f 08:12 08:42 0 0"
    assert told(router, "A D 08:13") == "f 08:14 08:44 0 0"


def through_city():
    """A train runs on from `one` as `two` and then `three`. At B, `branch` divides from it."""
    trips = """
        R one: A 08:00, B 08:10
        R two: B 08:12, C 08:20
        R three: C 08:21, D 08:30
        Q branch: B 08:13, E 08:25
    """
    links = "from_trip_id,to_trip_id,transfer_type\none,two,4\ntwo,three,4\none,branch,4"
    return city(trips, transfers=links)


@pytest.mark.parametrize(
    ("said", "trip", "expected"),
    [
        (update("one", delay=60), "A C", "one 08:01 08:20 60 None"),  # the layover absorbs it
        (update("one", delay=300), "A D", "one 08:05 08:32 300 120"),
        (update("one", delay=300), "A E", "one 08:05 08:27 300 120"),
        (update("two", call(10, 60)), "A C", "one 08:00 08:21 None 60"),
        (update("two", call(10, 60)), "B C", "two 08:13 08:21 60 60"),
        (update("branch", call(20, 60)), "A E", "one 08:00 08:26 None 60"),
        (update("one", kind="CANCELED"), "A B", None),
        (update("one", kind="CANCELED"), "B D", "two 08:12 08:30 None None"),
        (update("one", kind="CANCELED"), "B E", "branch 08:13 08:25 None None"),
        (update("two", kind="CANCELED"), "A D", None),
        (update("two", kind="CANCELED"), "A B", "one 08:00 08:10 None None"),
        (update("two", kind="CANCELED"), "A E", "one 08:00 08:25 None None"),
        (update("two", kind="CANCELED"), "C D", "three 08:21 08:30 None None"),
    ],
)
def test_each_part_of_a_through_train_has_its_own_update(said, trip, expected):
    assert told(live(through_city(), said), f"{trip} 07:55") == expected


def test_a_cancelled_part_of_a_through_train_counts_against_its_own_line():
    day = live(through_city(), update("branch", kind="CANCELED")).snapshot.on(TUESDAY)
    by_line = punctuality(day, day.seconds(moment("08:00")))
    assert {line.id: found.cancelled for line, found in by_line.items()} == {"Q": 1}


def test_the_search_is_exact_however_trains_are_disturbed(request):
    random = Random("disturbed")
    for _ in range(request.config.getoption("trips") // 2):
        network = network_of(random_network(random.randrange(10**6), is_irregular=True))
        recommender = recommender_on(network)
        usual = recommender.days.on(TUESDAY)
        said = []
        for trip in random.sample(trips := network.schedule.trips(TUESDAY), len(trips) // 2):
            kinds = ["SCHEDULED"] * 4 + ["SKIPPED", "NO_DATA"]
            calls = [
                call(network.stops[stop].id, random.randrange(-300, 900), random.choice(kinds))
                for stop in trip.pattern.stops
                if random.random() < 0.5
            ]
            kind = random.choice(["SCHEDULED"] * 5 + ["CANCELED"])
            said.append(update(trip.id, *calls, kind=kind, start_date=f"{TUESDAY:%Y%m%d}"))
        router = live(recommender, *said)
        day = router.snapshot.on(TUESDAY)
        assert day.timetable is not usual.timetable
        leaving = day.timetable.leaving
        assert (day.timetable.arrivals_s <= day.timetable.departures_s).all()
        assert (day.timetable.departures_s[leaving] <= day.timetable.arrivals_s[leaving + 1]).all()
        for number in range(6):
            time = day.moment(OPENS_S + random.randrange(4800)) + timedelta(minutes=number)
            ends = random.sample(list(network.stations.values()), 2)
            query = Query(*ends, time, number % 2 == 1, random_weights(random))
            assert_is_optimal(day, router.recommend(query))
    judge_of.cache_clear()


@pytest.mark.parametrize(
    "said", [update("t1", kind="CANCELED"), update("t1", call("B", kind="SKIPPED"))]
)
def test_a_loss_that_a_later_message_takes_back_is_not_told_of(said):
    days, running = city(LINE).days, update("t1", delay=60)
    for first, second, count in ((said, running, 0), (running, said, 1)):
        messages = [message(second, at="07:56"), message(first, at="07:55")]
        day = Overlay(days, LiveFacts(TUESDAY, messages)).on(TUESDAY)
        assert len(day.cancelled) + len(day.skipped) == count
