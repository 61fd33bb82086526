"""Which disruptions touch a journey."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from core.network.disruption import Disruption, Effect, Scope, in_order
from core.network.infrastructure import Stop
from core.network.model import Network
from core.routing.journey import Leg
from core.timetable.service_day import ServiceDay


def alerts_on(day: ServiceDay, legs: Sequence[Leg]) -> tuple[Disruption, ...]:
    """Of the day's disruptions, those that touch any of the legs while it is ridden.

    A station's concerns riders who board or alight there, and others only if it is closed.
    """
    return in_order(
        one
        for one in day.disruptions
        if any(
            touches(day, one, leg) or _passes_closed_station(day.network, one, leg) for leg in legs
        )
    )


def touches(day: ServiceDay, disruption: Disruption, leg: Leg) -> bool:
    """Whether it holds for the leg's track, or for a station where the rider gets on or off."""
    departure, arrival = leg.departure.timestamp(), leg.arrival.timestamp()
    if not disruption.is_active(departure, arrival):
        return False
    ends = [
        stop
        for stop, time in ((leg.board, departure), (leg.alight, arrival))
        if disruption.is_active(time, time)
    ]
    return any(
        any(scope.covers(stop) for stop in ends) if scope.station_id else _is_on(day, scope, leg)
        for scope in _of_its_train(disruption, leg)
    )


def _passes_closed_station(network: Network, disruption: Disruption, leg: Leg) -> bool:
    if disruption.effect != Effect.CLOSED:
        return False
    to_unix_s = leg.departure.timestamp() - leg.calls.times_s[0]
    return any(
        scope.covers(stop) and disruption.is_active(to_unix_s + time_s, to_unix_s + time_s)
        for scope in _of_its_train(disruption, leg)
        if scope.station_id
        for stop, time_s in zip(_stops(network, leg), leg.calls.times_s, strict=False)
    )


def _of_its_train(disruption: Disruption, leg: Leg) -> Iterable[Scope]:
    return (
        scope
        for scope in disruption.scopes
        if scope.trip_id in ("", leg.trip_id) and scope.takes_in(leg.pattern)
    )


def _is_on(day: ServiceDay, scope: Scope, leg: Leg) -> bool:
    if not (scope.covers(leg.board) or scope.covers(leg.alight)):
        return False
    if not scope.stretch:
        return True
    return any(
        scope.covers(start) and len(set(scope.stretch) & _track(day, leg, start, end)) > 1
        for start, end in pairwise(_stops(day.network, leg))
    )


def _track(day: ServiceDay, leg: Leg, start: Stop, end: Stop) -> set[str]:
    """The ids of a hop's two stations, and of those that an express runs through between them."""
    track: set[str] = {start.station.id, end.station.id}
    stops = day.network.stops
    own = {stops[stop].station.id for stop in leg.pattern.stops}
    for pattern in day.timetable.patterns:
        if (
            pattern.direction == leg.pattern.direction
            and stops[pattern.stops[0]].line is start.line
        ):
            way = [stops[stop].station.id for stop in pattern.stops]
            if start.station.id in way and end.station.id in way:
                between = way[way.index(start.station.id) + 1 : way.index(end.station.id)]
                track.update(between if own.isdisjoint(between) else ())  # or it is round a loop
    return track


def _stops(network: Network, leg: Leg) -> list[Stop]:
    """Those of its calls."""
    stops, count = leg.pattern.stops, len(leg.calls.stations)
    first = next(
        at
        for at in range(len(stops) - count + 1)
        if (stops[at], stops[at + count - 1]) == (leg.ride.board, leg.ride.alight)
    )
    return [network.stops[stop] for stop in stops[first : first + count]]
