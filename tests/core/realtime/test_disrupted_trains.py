from datetime import timedelta
from random import Random

import numpy as np
import pytest

from core import Query
from core.crowding.loads import BINS, LoadKey, TypicalLoads
from core.network.disruption import Disruption, Effect, Period, Scope
from core.network.trains import LiveRun
from core.realtime.disrupted_trains import with_disruptions
from core.realtime.overlay import LiveFacts, Overlay
from core.realtime.trip_updates import Trains
from core.routing.recommender import Router
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDays
from core.timetable.snapshot import Snapshot
from tests.core.realtime.messages import call as prediction
from tests.core.realtime.messages import message, update
from tests.core.routing.random_networks import OPENS_S, random_network
from tests.core.routing.search.test_optimum import assert_is_optimal, judge_of, random_weights
from tests.timetables import TUESDAY, moment, recommender_of

LINE = "1: A 08:00, B 08:05, C 08:10, D 08:15, E 08:20"
RING = "4 ring: A 08:00, B 08:02, C 08:04, D 08:06, A 08:08, B 08:10, C 08:12, D 08:14"


def closed(start=None, end=None, **scope):
    period = Period(*(clock and int(moment(clock).timestamp()) for clock in (start, end)))
    return Disruption(str(scope), (Scope(**scope),), Effect.CLOSED, (period,))


def slow(start=None, end=None, **scope):
    return closed(start, end, **scope)._replace(effect=Effect.SLOW, extra_s=120)


def runs(text, *disruptions, messages=()):
    """Today's trains, with a station in brackets where nobody boards."""
    days = recommender_of(text).days
    day = Overlay(days, LiveFacts(TUESDAY, messages, disruptions)).on(TUESDAY)

    def call(trip, position):
        name = day.network.stops[trip.pattern.stops[position]].station.name
        time = day.moment(trip.start_s + trip.timing.arrivals_s.item(position))
        return f"({name})" if position in trip.pattern.no_boarding else f"{name}{time:%M}"

    return [
        " ".join(call(trip, position) for position in range(len(trip.pattern.stops)))
        for trip, offset in zip(day.timetable.trips, day.timetable.day_offsets, strict=True)
        if offset == 0
    ]


@pytest.mark.parametrize(
    ("text", "disruption", "expected"),
    [
        (LINE, closed(station_id="C"), ["A00 B05 (C) D15 E20"]),
        (LINE, closed(station_id="C", line_id="2"), ["A00 B05 C10 D15 E20"]),
        (LINE, closed(end="08:10", station_id="C"), ["A00 B05 C10 D15 E20"]),
        (LINE, closed(stretch=("C", "B")), ["A00 B05", "C10 D15 E20"]),
        (LINE, closed(stretch=("B", "C", "D")), ["A00 B05", "D15 E20"]),
        (LINE, closed(line_id="1"), []),
        (LINE, closed(trip_id="1-1"), []),
        (LINE, closed(trip_id="1-1", station_id="B"), ["A00 (B) C10 D15 E20"]),
        (LINE, closed("08:12", line_id="1"), ["A00 B05 C10"]),
        (LINE, closed(end="08:07", line_id="1"), ["C10 D15 E20"]),
        (LINE, slow(stretch=("B", "C", "D")), ["A00 B05 C12 D19 E24"]),
        (LINE, slow("08:04", "08:11", line_id="1"), ["A00 B05 C12 D17 E22"]),
        (RING, closed(stretch=("B", "C")), ["A00 B02", "C04 D06 A08 B10", "C12 D14"]),
        (RING, closed(stretch=("A", "B", "C", "D")), ["D06 A08"]),
        (
            f"{LINE}\n1: A 08:30, D 08:40, E 08:45\n1: A 08:30, B 08:35, X 08:40",
            closed(line_id="1", stretch=("B", "C")),
            ["A00 B05", "C10 D15 E20", "D40 E45", "A30 B35 X40"],
        ),
        (
            f"{LINE}\n2: B 08:30, C 08:35",
            closed(line_id="1", stretch=("B", "C")),
            ["A00 B05", "C10 D15 E20", "B30 C35"],
        ),
    ],
)
def test_what_is_left_of_the_trains(text, disruption, expected):
    assert runs(text, disruption) == expected


def test_a_slowed_train_meets_a_closure_that_it_would_have_escaped():
    assert runs(LINE, slow(line_id="1"), closed("08:12", station_id="C")) == ["A00 B07 (C) D21 E28"]


@pytest.mark.parametrize(
    ("delays_s", "heard_at", "expected"),
    [
        ({"A": 300}, "08:00", "A05 B12 C19 D26 E33"),  # late for another reason
        ({"A": 0, "B": 120, "C": 240, "D": 360, "E": 480}, "08:00", "A00 B07 C14 D21 E28"),
        ({"A": 0, "B": 60, "C": 120, "D": 180, "E": 240}, "08:00", "A00 B07 C14 D21 E28"),
        ({"A": 0, "E": 600}, "08:00", "A00 B05 C10 D15 E30"),  # the feed's is worse
        ({"C": 240}, "08:12", "A00 B05 C14 D21 E28"),  # past stops are dropped
        ({"A": 0, "B": 0, "C": 0}, "08:11", "A00 B05 C10 D17 E24"),  # and here kept
    ],
)
def test_slowing_is_not_added_to_what_a_prediction_already_has(delays_s, heard_at, expected):
    calls = (prediction(f"{station}_1", delay_s) for station, delay_s in delays_s.items())
    heard = message(update("1-1", *calls), at=heard_at)
    assert runs(LINE, slow(line_id="1"), messages=[heard]) == [expected]


def test_pieces_keep_what_is_known_of_each_call_and_share_patterns():
    day = recommender_of("1: A 08:00 10%, B 08:05 20%, C 08:10 30%, D 08:15 40%").days.on(TUESDAY)
    trip = day.timetable.trips[0]._replace(
        feed_ids=((0, "in"), (1, "out")),
        repeats=frozenset({2}),
        live=LiveRun((0, 1, 2, None), (0, 1, 2, None), loads=(5, 6, 7, 8)),
    )
    trains = Trains([trip, trip._replace(start_s=trip.start_s + 600)], [0, 0])
    assert with_disruptions(day, trains, [closed("12:00", line_id="1")]) is trains

    disruptions = [closed(stretch=("B", "C")), slow(stretch=("A", "B"))]
    first, second, _, fourth = with_disruptions(day, trains, disruptions).trips
    assert day.network.headsign(first.pattern).name == "B"
    assert second.pattern is fourth.pattern
    assert (second.feed_id_at(0), second.repeats, list(second.loads)) == ("out", {0}, [300, 400])
    assert second.live == LiveRun((121, None), (121, None), loads=(7, 8))


def test_a_short_working_that_is_cut_keeps_its_own_loads():
    usual = recommender_of(f"{LINE}\n1: A 08:02, B 08:07, C 08:12, D 08:17").days.on(TUESDAY)
    a, b, _, d = min(usual.timetable.patterns, key=lambda pattern: len(pattern.stops)).stops
    keys = [LoadKey(usual.kind, (a, b)), LoadKey(usual.kind, (a, b), (a, d))]
    loads = TypicalLoads(keys, np.repeat([[80], [30]], BINS, axis=1), [Basis.MEASURED] * 2)
    facts = LiveFacts(TUESDAY, disruptions=[closed(stretch=("B", "C"))])
    day = Overlay(ServiceDays(usual.network, loads), facts).on(TUESDAY)
    assert set(day.loads.loads[day.timetable.stops == a]) == {800, 300}


@pytest.mark.parametrize("seed", range(8))
def test_answers_are_exact_on_the_changed_day(seed):
    random, recommender = Random(seed), recommender_of(random_network(seed, is_irregular=True))
    network, typical = recommender.network, recommender.days.on(TUESDAY)
    stations = list(network.stations.values())

    def stretch():
        stops = random.choice(typical.timetable.patterns).stops[random.randrange(2) :][:2]
        return tuple(network.stops[stop].station.id for stop in stops)

    disruptions = [
        closed("08:10", "08:50", station_id=random.choice(stations).id),
        closed("08:20", "09:00", stretch=stretch()),
        slow("08:05", "08:35", line_id=random.choice("123")),
    ]
    overlay = Overlay(recommender.days, LiveFacts(TUESDAY, disruptions=disruptions))
    router = Router(recommender.htable, Snapshot(recommender.days, overlay.on))
    for _ in range(12):
        time = typical.moment(OPENS_S) + timedelta(seconds=random.randrange(4000))
        query = Query(*random.sample(stations, 2), time, seed % 2 == 1, random_weights(random))
        assert_is_optimal(overlay.on(TUESDAY), router.recommend(query))
    judge_of.cache_clear()
