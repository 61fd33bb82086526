"""Expresses: trains that pass stations where others of their line call that day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby, pairwise
from typing import NamedTuple

from core.network.caching import cached_on_first
from core.network.calendar import service_date
from core.network.infrastructure import DIRECTIONS, Direction, Line, Station
from core.network.model import Network
from core.network.trains import Pattern
from core.routing.journey import Leg
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import platform_of

_KEPT_DAYS = 16
_KEPT_HOPS = 8192


class Express(NamedTuple):
    """One train's times between two stations."""

    departure: datetime
    arrival: datetime


def is_express(network: Network, leg: Leg) -> bool:
    """Whether its train passes a station on this ride."""
    day = service_date(leg.departure, network.timezone)
    return _skips(network, day, leg.line, leg.ride.direction, leg.stations)


def expresses(day: ServiceDay, line: Line, start: Station, end: Station) -> list[Express]:
    """The day's expresses of a line from one station to another, in order of leaving."""
    network, timetable = day.network, day.timetable
    platforms = [
        platform_of(stop, direction)
        for stop in network.stops_at[start]
        if network.stops[stop].line is line
        for direction in DIRECTIONS
    ]
    found = []
    for call in (call for one in platforms for call in timetable.departures_from(one).tolist()):
        pattern, position = timetable.trip_at(call).pattern, timetable.position(call)
        ahead = [network.stops[stop].station for stop in pattern.stops[position:]]
        if end not in ahead or position + (count := ahead.index(end)) in pattern.no_alighting:
            continue
        if _skips(network, day.date, line, pattern.direction, ahead[: count + 1]):
            times_s = timetable.departures_s.item(call), timetable.arrivals_s.item(call + count)
            found.append(Express(*map(day.moment, times_s)))
    return sorted(found)


def _skips(
    network: Network, day: date, line: Line, direction: Direction, stations: Iterable[Station]
) -> bool:
    return any(_has_call_between(network, day, line, direction, hop) for hop in pairwise(stations))


@cached_on_first(_KEPT_HOPS)
def _has_call_between(
    network: Network, day: date, line: Line, direction: Direction, hop: tuple[Station, Station]
) -> bool:
    start, end = hop
    for stations in _stopping_patterns(network, day).get((line, direction), ()):
        ahead = stations[stations.index(start) + 1 :] if start in stations else ()
        between = ahead[: ahead.index(end)] if end in ahead else ()
        if between and start not in between:  # a train that loops back has skipped nothing
            return True
    return False


@cached_on_first(_KEPT_DAYS)
def _stopping_patterns(
    network: Network, day: date
) -> Mapping[tuple[Line, Direction], Sequence[tuple[Station, ...]]]:
    """A through train counts under each of its lines, for that line's stations."""
    patterns: set[Pattern] = {trip.pattern for trip in network.schedule.trips(day)}
    by_way = defaultdict(list)
    for pattern in patterns:
        stops = (network.stops[stop] for stop in pattern.stops)
        for line, own in groupby(stops, lambda stop: stop.line):
            stations = groupby(stop.station for stop in own)
            by_way[line, pattern.direction].append(tuple(station for station, _ in stations))
    return by_way
