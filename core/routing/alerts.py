"""Which disruptions touch a journey."""

from collections.abc import Iterable, Sequence

from core.network.disruption import Disruption, Effect, Scope, in_order
from core.network.model import Network
from core.routing.journey import Leg
from core.timetable.scope_positions import ScopePositions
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
    stops = [network.stops[leg.pattern.stops[position]] for position in _positions(leg)]
    return any(
        scope.covers(stop) and disruption.is_active(to_unix_s + time_s, to_unix_s + time_s)
        for scope in _of_its_train(disruption, leg)
        if scope.station_id
        for stop, time_s in zip(stops, leg.calls.times_s, strict=True)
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
    hops = _positions(leg)[:-1]
    return any(hop in hops for hop in ScopePositions(day).positions(scope, leg.pattern))


def _positions(leg: Leg) -> range:
    """Those of its calls, in its train's pattern."""
    stops, count = leg.pattern.stops, len(leg.calls.stations)
    return next(
        range(first, first + count)
        for first in range(len(stops) - count + 1)
        if (stops[first], stops[first + count - 1]) == (leg.ride.board, leg.ride.alight)
    )
