"""Closed stations and track, crossed out on a map."""

from datetime import datetime
from itertools import pairwise

from bot.views.pictures.canvas import INK, PAPER, Canvas, Point
from bot.views.pictures.network_map import without_skips
from core.network.disruption import Effect, Scope
from core.network.infrastructure import Station, StationId
from core.network.model import Network
from core.timetable.service_day import ServiceDay

_STATION_CROSS, _TRACK_CROSS = 12, 7  # pixels from the centre


def draw_closures(
    canvas: Canvas, day: ServiceDay, pixels: dict[Station, Point], start: datetime, end: datetime
) -> bool:
    """Whatever is closed to all trains at any time from `start` to `end`. False if nothing is."""
    scopes = [
        scope
        for one in day.disruptions
        if one.effect == Effect.CLOSED and one.is_active(start.timestamp(), end.timestamp())
        for scope in one.scopes
        if not scope.trip_id
    ]
    for scope in scopes:
        if station := day.network.stations.get(StationId(scope.station_id)):
            _cross(canvas, pixels[station], _STATION_CROSS)
            continue
        for one, other in _hops(day.network, scope):
            (x1, y1), (x2, y2) = pixels[one], pixels[other]
            canvas.dashes((x1, y1), (x2, y2), INK, 2)
            _cross(canvas, ((x1 + x2) / 2, (y1 + y2) / 2), _TRACK_CROSS)
    return bool(scopes)


def _hops(network: Network, scope: Scope) -> list[tuple[Station, Station]]:
    """Those of a stretch, or of a whole line on a usual day."""
    if scope.stretch:
        stations = (network.stations.get(StationId(one)) for one in scope.stretch)
        return list(pairwise(filter(None, stations)))
    schedule = network.schedule
    patterns = {trip.pattern for day in schedule.sample_days()[:1] for trip in schedule.trips(day)}
    segments = {
        segment
        for pattern in patterns
        for segment in pairwise(pattern.stops)
        if scope.covers(network.stops[segment[0]])
    }
    return [
        (network.stops[start].station, network.stops[end].station)
        for start, end in without_skips(network, segments)
    ]


def _cross(canvas: Canvas, centre: Point, size: float) -> None:
    x, y = centre
    for colour, width in ((PAPER, size * 0.9), (INK, size * 0.4)):
        for rise in (size, -size):
            canvas.line((x - size, y - rise), (x + size, y + rise), colour, width)
