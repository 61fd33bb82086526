"""Makes the trains that a live feed adds to the timetable."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from core.network.calendar import DAY_S, DAY_STARTS_S, HOUR_S, day_start
from core.network.infrastructure import Station, StopIndex
from core.network.model import Network
from core.network.trains import LiveRun, Pattern, Trip
from core.realtime.feed_runs import runs_of
from core.realtime.matching import Matcher, seconds_of
from core.realtime.predictions import CallUpdate, bars_alighting, bars_boarding, in_order, timing_of

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import TripUpdate

# The times, on a day's clock, at which its timetable holds trains.
_FIRST_S, _LAST_S = DAY_STARTS_S - 4 * HOUR_S, DAY_STARTS_S + DAY_S + 4 * HOUR_S


def copied_train(matcher: Matcher, update: "TripUpdate", time: int) -> Trip | None:
    """The feed's trip that the update names, at the start that it gives. `time` is Unix time."""
    day, original = matcher.day, runs_of(matcher.day).listed.get(update.trip.trip_id)
    copy = update.trip_properties if update.trip_properties.start_time else update.trip
    if not original or (start_s := seconds_of(copy.start_time)) is None:
        return None
    now_s, offset = time - day.start, matcher.day_offset(copy.start_date)
    if offset is None:
        offset = round((now_s - start_s) / DAY_S)
    elif start_s < DAY_STARTS_S and now_s - start_s - offset * DAY_S > DAY_S // 2:
        offset += 1  # 00:35 for 24:35
    if abs(offset) > 1:
        return None
    start_s += day_start(day.date + timedelta(offset), day.network.timezone) - day.start
    trip = original._replace(
        id=copy.trip_id or update.trip.trip_id,
        start_s=start_s,
        feed_ids=(),
        live=LiveRun(is_added=True),
    )
    return trip if _is_of_the_day(trip) else None


def listed_train(matcher: Matcher, update: "TripUpdate", route_id: str) -> Trip | None:
    """The train that makes the update's calls. None without a line, or two calls with times.

    It takes its line and direction from the trains that are most like it. Without a `route_id`,
    those may be of any route.
    """
    day, network = matcher.day, matcher.day.network
    timed = [
        (station, call, times_s)
        for call in update.stop_time_update
        if (station := matcher.station(call.stop_id))
        and network.stops_at[station]
        and (times_s := _times_s(call, day.start))
    ]
    orderly = in_order({number: times_s[0] for number, (*_, times_s) in enumerate(timed)})
    timed = [timed[number] for number in orderly]
    timed = timed[:1] + [after for before, after in pairwise(timed) if after[0] is not before[0]]
    stations = [station for station, *_ in timed]
    if len(timed) < 2 or not (model := _most_alike(matcher, stations, route_id)):
        return None
    calls = [call for _, call, _ in timed]
    on_model = {network.stops[stop].station: stop for stop in model.stops}
    stops = tuple(
        stop_like(network, on_model.get(station, model.stops[0]), station, call.stop_id)
        for station, call, _ in timed
    )
    ends_alike = stations[-1] is network.stops[model.stops[-1]].station
    pattern = Pattern(
        stops,
        model.direction,
        update.trip_properties.trip_headsign or (model.headsign if ends_alike else ""),
        frozenset(number for number, call in enumerate(calls) if bars_boarding(call)),
        frozenset(number for number, call in enumerate(calls) if bars_alighting(call)),
        route_ids=(route_id,) * len(stops) if route_id else model.route_ids[:1] * len(stops),
    )
    events_s = [time_s for *_, pair in timed for time_s in pair]
    # A departure may not come after the next arrival.
    events_s = np.minimum.accumulate(events_s[::-1])[::-1].tolist()
    live = LiveRun((0,) * len(stops), (0,) * len(stops), is_added=True)
    trip = Trip(update.trip.trip_id, pattern, timing_of(events_s), events_s[1], live=live)
    return trip if _is_of_the_day(trip) else None


def _is_of_the_day(trip: Trip) -> bool:
    return trip.start_s < _LAST_S and trip.start_s + trip.timing.arrivals_s.item(-1) > _FIRST_S


def _times_s(call: CallUpdate, zero: int) -> tuple[int, int] | None:
    """Its arrival and departure, if the train stops and either is given."""
    times_s = [
        time - zero
        for event in (call.arrival, call.departure)
        if abs((time := event.time or event.scheduled_time + event.delay) - zero) < 3 * DAY_S
    ]
    if not times_s or call.schedule_relationship == call.SKIPPED:
        return None
    return times_s[0], max(times_s)


def _most_alike(matcher: Matcher, stations: Sequence[Station], route_id: str) -> Pattern | None:
    """The pattern that runs most of the same way, and of those the commonest."""
    stops, order = matcher.day.network.stops, {one: number for number, one in enumerate(stations)}

    def agreement(pattern: Pattern) -> int:
        shared = [
            order[stops[stop].station] for stop in pattern.stops if stops[stop].station in order
        ]
        return sum(1 if after > before else -1 for before, after in pairwise(shared))

    patterns = [
        pattern
        for pattern, _ in runs_of(matcher.day).patterns.most_common()
        if not route_id or route_id in pattern.route_ids[:1]
    ]
    best = max(patterns, key=agreement, default=None)
    return best if best and (route_id or agreement(best) > 0) else None


def stop_like(network: Network, model: StopIndex, station: Station, stop_id: str) -> StopIndex:
    """The station's stop that is most like the model: on its line, and then at that platform."""

    def likeness(index: StopIndex) -> tuple[bool, ...]:
        stop = network.stops[index]
        return stop.line is network.stops[model].line, stop.id == stop_id, index == model

    return max(network.stops_at[station], key=likeness)
