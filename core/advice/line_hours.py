"""When a line, or the whole network, runs on one service day."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from core.network.calendar import DAY_STARTS_S, HOUR_S
from core.network.infrastructure import Direction, Line, Station, StopIndex
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import platform_of


class Working(NamedTuple):
    """The day's trains from a terminus to one destination."""

    destination: Station | None  # None: all the way round a ring
    first: datetime
    last: datetime
    is_short: bool  # they stop before the end of the line


class TerminusHours(NamedTuple):
    """What leaves one end of a line. A ring has no end, so one of its stations stands in."""

    station: Station
    direction: Direction
    workings: list[Working]


class NetworkHours(NamedTuple):
    """From the day's first departure to its last arrival."""

    opens: datetime
    closes: datetime
    runs_all_night: bool


def line_hours(
    day: ServiceDay, line: Line, by_direction: Mapping[Direction, list[tuple[StopIndex, ...]]]
) -> list[TerminusHours]:
    """For the start of each of the line's paths.

    A short working is listed only if it runs before or after the full ones.
    """
    stops, hours = day.network.stops, []
    for direction, paths in by_direction.items():
        ends = {stops[path[-1]].station for path in paths}
        for station in dict.fromkeys(stops[path[0]].station for path in paths):
            workings = _workings(day, line, station, direction, ends)
            full = [working for working in workings if not working.is_short]
            listed = full + [
                short
                for short in workings
                if short.is_short
                and not any(one.first <= short.first and short.last <= one.last for one in full)
            ]
            if listed:
                hours.append(TerminusHours(station, direction, listed))
    return hours


def network_hours(day: ServiceDay) -> NetworkHours | None:
    """None if no train runs that day."""
    timetable = day.timetable
    is_todays = timetable.day_offsets[timetable.trip_of] == 0
    if not is_todays.any():
        return None
    at_night = abs(timetable.departures_s - DAY_STARTS_S) < HOUR_S // 4
    return NetworkHours(
        day.moment(int(timetable.departures_s[is_todays].min())),
        day.moment(int(timetable.arrivals_s[is_todays].max())),
        bool(at_night.any()),
    )


def _workings(
    day: ServiceDay, line: Line, station: Station, direction: Direction, ends: set[Station]
) -> list[Working]:
    network, timetable = day.network, day.timetable
    leaving_s: dict[tuple[Station | None, bool], list[int]] = defaultdict(list)
    for stop in set(network.stops_at[station]) & set(network.stops_of[line]):
        for call in timetable.departures_from(platform_of(stop, direction)).tolist():
            if timetable.day_offsets[timetable.trip_of[call]] == 0:
                onward = timetable.trip_at(call).pattern.stops[timetable.position(call) + 1 :]
                calls_at = [network.stops[later].station for later in onward]
                destination = None if station in calls_at else calls_at[-1]
                is_short = ends.isdisjoint(calls_at)
                leaving_s[destination, is_short].append(timetable.departures_s.item(call))
    return [
        Working(destination, day.moment(min(times_s)), day.moment(max(times_s)), is_short)
        for (destination, is_short), times_s in leaving_s.items()
    ]
