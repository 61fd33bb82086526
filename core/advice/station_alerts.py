"""The disruptions that concern one station."""

from datetime import datetime

from core.network.calendar import HOUR_S
from core.network.disruption import Disruption, Effect, Scope, in_order
from core.network.infrastructure import Station, Stop
from core.timetable.service_day import ServiceDay

_AHEAD_S = 2 * HOUR_S


def alerts_at(day: ServiceDay, station: Station, now: datetime) -> tuple[Disruption, ...]:
    """Those of the station and of its lines that hold now, or will within two hours."""
    stops, time = _stops(day, station), now.timestamp()
    return in_order(
        one
        for one in day.disruptions
        if one.is_active(time, time + _AHEAD_S)
        and any(_concerns(day, scope, stop, now) for scope in one.scopes for stop in stops)
    )


def is_closed(day: ServiceDay, station: Station, now: datetime) -> bool:
    """Whether every one of its platforms is closed to all trains."""
    time, stops = now.timestamp(), _stops(day, station)
    closed = [
        scope
        for one in day.disruptions
        if one.effect == Effect.CLOSED and one.is_active(time, time)
        for scope in one.scopes
        if not scope.trip_id
        and scope.direction is None
        and (not scope.stretch or station.id in scope.stretch[1:-1])
    ]
    return bool(closed and stops) and all(_is_shut(day, stop, closed) for stop in stops)


def _is_shut(day: ServiceDay, stop: Stop, closed: list[Scope]) -> bool:
    route_ids = {scope.route_id for scope in closed if scope.covers(stop)}
    if "" in route_ids or not route_ids:
        return bool(route_ids)
    return all(  # closed route by route
        route_id in route_ids
        for pattern in day.timetable.patterns
        for at, route_id in zip(pattern.stops, pattern.route_ids, strict=False)
        if day.network.stops[at] is stop
    )


def _concerns(day: ServiceDay, scope: Scope, stop: Stop, now: datetime) -> bool:
    if not scope.covers(stop):
        return False
    if not (scope.trip_id or scope.route_id):
        return True
    stops, now_s = day.network.stops, day.seconds(now)
    if not scope.trip_id:
        patterns = filter(scope.takes_in, day.timetable.patterns)
        return any(stops[at] is stop for pattern in patterns for at in pattern.stops)
    return any(  # by the schedule, since the day has lost a train that the alert cancels
        stops[at] is stop and 0 <= trip.start_s + departure_s - now_s <= _AHEAD_S
        for trip in day.network.schedule.trips(day.date)
        if scope.trip_id == trip.id or scope.trip_id in dict(trip.feed_ids).values()
        for at, departure_s in zip(trip.pattern.stops, trip.timing.departures_s, strict=True)
    )


def _stops(day: ServiceDay, station: Station) -> list[Stop]:
    return [day.network.stops[stop] for stop in day.network.stops_at[station]]
