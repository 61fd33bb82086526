"""A closure, with the stations and track that the map crosses out."""

from collections.abc import Sequence
from datetime import datetime

from bot.locales import Translator
from bot.queries.answer_json import Json
from bot.views.disruptions import disruption_text
from bot.views.reply import plain
from core.network.caching import cached_on_first
from core.network.disruption import Disruption, Scope
from core.network.trains import Pattern
from core.timetable.scope_positions import ScopePositions
from core.timetable.service_day import ServiceDay


def closure_json(t: Translator, day: ServiceDay, closure: Disruption, now: datetime) -> Json:
    """What is closed only to one train, or to one of a line's routes, is told in the text alone."""
    scopes = [scope for scope in closure.scopes if not (scope.trip_id or scope.route_id)]
    on_track = [scope for scope in scopes if not scope.station_id]
    both_ways = [scope for scope in on_track if scope.direction is None]
    at_stations = [scope for scope in scopes if scope.station_id]
    partly_closed = _still_served(day, at_stations) if at_stations else set()
    stations = (
        scope.station_id
        for scope in at_stations
        if scope.direction is None or scope.station_id not in partly_closed
    )
    return {
        "id": closure.id,
        "text": plain(disruption_text(t, day.network, closure, now)),
        "stations": [*dict.fromkeys(stations)],
        "partly_closed_stations": sorted(partly_closed),
        "stretches": [scope.stretch for scope in both_ways if scope.stretch],
        "lines": [
            line.id
            for line in day.network.lines.values()
            if any(scope.line_id in ("", *line.ids) and not scope.stretch for scope in both_ways)
        ],
        "one_way_segments": _segments(day, [one for one in on_track if one.direction is not None]),
    }


def _still_served(day: ServiceDay, scopes: Sequence[Scope]) -> set[str]:
    """Of the stations that the scopes name, the ids of those where some trains call."""
    named = {scope.station_id for scope in scopes}
    return {
        stop.station.id
        for pattern in _planned_patterns(day)
        for stop in (day.network.stops[index] for index in pattern.stops)
        if stop.station.id in named
        and not any(scope.covers(stop) and scope.takes_in(pattern) for scope in scopes)
    }


def _segments(day: ServiceDay, scopes: Sequence[Scope]) -> list[Json]:
    stops, places = day.network.stops, ScopePositions(day)
    hops = {
        (stops[start].line.id, stops[start].station.id, stops[end].station.id)
        for scope in scopes
        for pattern in _planned_patterns(day)
        for position in places.positions(scope, pattern)
        for start, end in [pattern.stops[position : position + 2]]
    }
    return [{"line": line, "from": start, "to": end} for line, start, end in sorted(hops)]


@cached_on_first()
def _planned_patterns(day: ServiceDay) -> set[Pattern]:
    """By the schedule, since the day has lost the trains that a closure stops."""
    return {trip.pattern for trip in day.network.schedule.trips(day.date)}
