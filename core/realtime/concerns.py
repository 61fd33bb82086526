"""Whether a disruption concerns the line, station or stretch that a rider has in mind."""

from collections.abc import Iterable

from core.crowding.alert_scope import AlertScope
from core.network.disruption import Disruption, Scope
from core.network.infrastructure import LineId, StationId
from core.network.model import Network


def concerns(network: Network, disruption: Disruption, wanted: AlertScope) -> bool:
    """An empty `wanted` is the whole network."""
    wanted = wanted.on(network)
    return any(_meets(network, scope, wanted) for scope in disruption.scopes)


def each_once(disruptions: Iterable[Disruption]) -> list[Disruption]:
    """Without the wider notice that may stand beside an alert, where the alert itself is there."""
    by_id = {disruption.id: disruption for disruption in disruptions}
    notices = {f"{id_}:notice" for id_ in by_id}
    return [disruption for id_, disruption in by_id.items() if id_ not in notices]


def _meets(network: Network, scope: Scope, wanted: AlertScope) -> bool:
    if None not in (scope.direction, wanted.direction) and scope.direction != wanted.direction:
        return False
    lines = _lines_of(network, scope)
    named = {scope.station_id, *scope.stretch} - {""}
    if wanted.segments:
        known = filter(None, map(network.segment, wanted.segments))
        hops = ([network.stops[stop] for stop in segment] for segment in known)
        # A stretch must share track with it, where a station need only be on it.
        shared = min(len(named), 2)
        return any(
            start.line.id in lines and len(named & {start.station.id, end.station.id}) >= shared
            for start, end in hops
        )
    if wanted.line_id:
        lines &= {wanted.line_id}
    if wanted.station_id:
        lines &= _lines_at(network, wanted.station_id)
        return bool(lines) and (not named or wanted.station_id in named)
    return bool(lines) or not wanted.line_id


def _lines_of(network: Network, scope: Scope) -> set[LineId]:
    if scope.line_id:
        return {LineId(scope.line_id)}
    lines = set() if scope.trip_id and not scope.station_id else set(network.lines)
    for station_id in filter(None, (scope.station_id, *scope.stretch)):
        lines &= _lines_at(network, station_id)
    return lines


def _lines_at(network: Network, station_id: str) -> set[LineId]:
    station = network.stations.get(StationId(station_id))
    return {line.id for line in network.lines_at(station)} if station else set()
