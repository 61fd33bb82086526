"""From a line, a station or a stretch as it was named to its scope."""

from itertools import pairwise

from bot.parsing.request import Fault, NotUnderstoodError
from bot.parsing.scopes import NamedScope
from core.crowding.alert_scope import AlertScope
from core.crowding.forecast import CrowdingForecast
from core.crowding.tracks import Track
from core.network.infrastructure import Station, StopIndex
from core.planner import Planner


async def scope_of(planner: Planner, forecast: CrowdingForecast, named: NamedScope) -> AlertScope:
    """Raises NotUnderstoodError if no train runs that way."""
    if named.station and named.end:
        ways = await _ways(planner, forecast, named, named.station, named.end)
        segments = [segment for way in ways for segment in pairwise(way)]
        if named.is_both_ways:
            back = await _ways(planner, forecast, named, named.end, named.station)
            segments += [segment for way in back for segment in pairwise(way)]
        return AlertScope(segments=tuple(map(forecast.day.network.segment_id, segments)))
    line, direction = named.line, named.direction
    if named.towards:
        track = _track_towards(_tracks(forecast, named), named.station, named.towards)
        line, direction = track.line, track.direction
    elif direction is not None and line is None:
        line = next(
            (track.line for track in _tracks(forecast, named) if track.line.ring_names), None
        )
    if named.station and not _tracks(forecast, named):
        raise NotUnderstoodError(Fault.DIRECTION)
    return AlertScope(
        line.id if line else None, direction, named.station.id if named.station else None
    )


def _tracks(forecast: CrowdingForecast, named: NamedScope) -> list[Track]:
    return [
        track
        for track in forecast.tracks
        if named.line in (None, track.line)
        and named.direction in (None, track.direction)
        and named.station in (None, *track.stations)
    ]


def _track_towards(tracks: list[Track], station: Station | None, towards: Station) -> Track:
    if station:
        ways = [(len(way), track) for track in tracks if (way := track.between(station, towards))]
    else:  # the direction in which that station comes latest
        ways = [
            (-track.stations.index(towards), track) for track in tracks if towards in track.stations
        ]
    if not ways:
        raise NotUnderstoodError(Fault.DIRECTION)
    return min(ways, key=lambda way: way[0])[1]


async def _ways(
    planner: Planner, forecast: CrowdingForecast, named: NamedScope, start: Station, end: Station
) -> list[tuple[StopIndex, ...]]:
    """The stops of one line between two stations or, failing that, those of the shortest route."""
    direct = [way for track in _tracks(forecast, named) if (way := track.between(start, end))]
    if direct and start is not end:
        return [min(direct, key=len)]

    is_open = start is not end and not named.line
    route = await planner.usual_route(start, end) if is_open else None
    stops = forecast.day.network.stops
    ways = []
    for ride in route or ():
        ends = stops[ride.board].station, stops[ride.alight].station
        tracks = (
            track
            for track in forecast.tracks
            if track.line is stops[ride.board].line and track.direction == ride.direction
        )
        ways += [way for track in tracks if (way := track.between(*ends))][:1]
    if not ways:
        raise NotUnderstoodError(Fault.DIRECTION)
    return ways
