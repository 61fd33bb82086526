"""The walks between a position and the stations around it. All of them are estimates."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from core.network.caching import cached_on_first
from core.network.facilities import Exit, Facilities
from core.network.geography import distance_m, nearest_stations, walk_s
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places.location import Location

Position: TypeAlias = tuple[float, float]

MAX_WALK_M = 3000  # to the nearest station, in a straight line
_MAX_DETOUR_M = 1000  # how much further than the nearest any other station may be
_MAX_STATIONS = 4
_EXITS_WITHIN_M = 500  # of their station's own position, at even the largest
_KEPT_PLACES = 2000


class _Approach(NamedTuple):
    metres: float
    station: Station
    exit: Exit | None


def locate(network: Network, position: Position) -> Location | None:
    """The location at a latitude and longitude. None if it is too far from every station."""
    approaches = [_approaches(network, position, at) for at in _within_reach(network, position)]
    usual, step_free = (_location([pair[wish] for pair in approaches]) for wish in (0, 1))
    if usual is None:
        return None
    is_alike = step_free is not None and step_free.walks_s == usual.walks_s
    return replace(usual, position=position, step_free=None if is_alike else step_free)


@cached_on_first(_KEPT_PLACES)
def locate_place(network: Network, place: Place) -> Location | None:
    """As `locate`, for one of the network's places."""
    location = locate(network, place.position)
    return location and replace(location, place=place)


def direct_walk_s(network: Network, start: Position, end: Position) -> int | None:
    """From one position to another. None if it is too far, or a barrier lies between."""
    metres = distance_m(start, end)
    return None if metres > MAX_WALK_M or is_barred(network, start, end) else walk_s(metres)


def _within_reach(network: Network, position: Position) -> Iterator[Station]:
    """The stations whose exits could be among the nearest, nearest first."""
    found, furthest_m = 0, float(MAX_WALK_M + _MAX_DETOUR_M + _EXITS_WITHIN_M)
    for station, metres in nearest_stations(network, position):
        if metres > furthest_m:
            break
        if station.position and not is_barred(network, position, station.position):
            yield station
            found += 1
            slack_m = _EXITS_WITHIN_M + (_MAX_DETOUR_M if found < _MAX_STATIONS else 0)
            furthest_m = min(furthest_m, metres + slack_m)


def _approaches(
    network: Network, position: Position, station: Station
) -> tuple[_Approach, _Approach]:
    """For anyone, and step-free: by the nearest exit with a position, or else to the station's."""
    assert station.position
    exits = network.facilities.get(station.id, Facilities()).exits
    placed = sorted(
        (
            _Approach(distance_m(position, at), station, one)
            for one in exits
            if (at := one.position)
        ),
        key=attrgetter("metres"),
    )
    to_station = _Approach(distance_m(position, station.position), station, None)
    best_known = any(one.is_step_free for one in exits) or None
    by_lift = (way for way in placed if way.exit and way.exit.is_step_free is best_known)
    return next(iter(placed), to_station), next(by_lift, to_station)


def _location(approaches: list[_Approach]) -> Location | None:
    nearest = sorted(approaches, key=attrgetter("metres"))[:_MAX_STATIONS]
    if not nearest or nearest[0].metres > MAX_WALK_M:
        return None
    kept = [one for one in nearest if one.metres <= nearest[0].metres + _MAX_DETOUR_M]
    return Location(
        {one.station: walk_s(one.metres) for one in kept},
        {one.station: one.exit for one in kept if one.exit},
    )


def is_barred(network: Network, start: Position, end: Position) -> bool:
    """An even number of crossings cuts a bend, and the walk can go round that."""
    south, north = sorted((start[0], end[0]))
    return any(
        sum(
            _cross(start, end, one, other)
            for one, other in pairwise(barrier)
            if (one[0] >= south or other[0] >= south) and (one[0] <= north or other[0] <= north)
        )
        % 2
        for barrier in network.barriers
    )


def _cross(a: Position, b: Position, c: Position, d: Position) -> bool:
    """Whether the straight line from a to b crosses the one from c to d."""
    return _is_left(a, b, c) != _is_left(a, b, d) and _is_left(c, d, a) != _is_left(c, d, b)


def _is_left(start: Position, end: Position, point: Position) -> bool:
    (y0, x0), (y1, x1), (y, x) = start, end, point
    return (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)
