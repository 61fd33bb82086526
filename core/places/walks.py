"""The walks between a position and the stations around it. All of them are estimates."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple, TypeAlias

from core.network.facilities import Exit, Facilities
from core.network.geography import distance_m, nearest_stations, walk_s
from core.network.model import Network, Station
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
    stations = list(islice(_within_reach(network, position), 2 * _MAX_STATIONS))
    usual, step_free = (
        _location([_approach(network, position, at, step_free=wish) for at in stations])
        for wish in (False, True)
    )
    if usual is None:
        return None
    is_alike = step_free is not None and step_free.walks_s == usual.walks_s
    return replace(usual, position=position, step_free=None if is_alike else step_free)


@lru_cache(_KEPT_PLACES)
def locate_place(network: Network, place: Place) -> Location | None:
    """As `locate`, for one of the network's places."""
    location = locate(network, place.position)
    return location and replace(location, place=place)


def direct_walk_s(network: Network, start: Position, end: Position) -> int | None:
    """From one position to another. None if it is too far, or a barrier lies between."""
    metres = distance_m(start, end)
    return None if metres > MAX_WALK_M or _is_barred(network, start, end) else walk_s(metres)


def _within_reach(network: Network, position: Position) -> Iterator[Station]:
    for station, metres in nearest_stations(network, position):
        if metres > MAX_WALK_M + _MAX_DETOUR_M + _EXITS_WITHIN_M:
            break
        if station.position and not _is_barred(network, position, station.position):
            yield station


def _approach(
    network: Network, position: Position, station: Station, *, step_free: bool
) -> _Approach:
    """By the nearest exit with a known position, or else to the station's own."""
    exits = network.facilities.get(station.id, Facilities()).exits
    if step_free:
        known = tuple(one for one in exits if one.is_step_free)
        exits = known or tuple(one for one in exits if one.is_step_free is None)
    placed = [
        _Approach(distance_m(position, one.position), station, one) for one in exits if one.position
    ]
    if placed:
        return min(placed, key=lambda approach: approach.metres)
    assert station.position
    return _Approach(distance_m(position, station.position), station, None)


def _location(approaches: list[_Approach]) -> Location | None:
    nearest = sorted(approaches, key=lambda approach: approach.metres)[:_MAX_STATIONS]
    if not nearest or nearest[0].metres > MAX_WALK_M:
        return None
    kept = [one for one in nearest if one.metres <= nearest[0].metres + _MAX_DETOUR_M]
    return Location(
        {one.station: walk_s(one.metres) for one in kept},
        {one.station: one.exit for one in kept if one.exit},
    )


def _is_barred(network: Network, start: Position, end: Position) -> bool:
    """An even number of crossings cuts a bend, and the walk can go round that."""
    return any(
        sum(_cross(start, end, *piece) for piece in pairwise(barrier)) % 2
        for barrier in network.barriers
    )


def _cross(a: Position, b: Position, c: Position, d: Position) -> bool:
    """Whether the straight line from a to b crosses the one from c to d."""
    return _is_left(a, b, c) != _is_left(a, b, d) and _is_left(c, d, a) != _is_left(c, d, b)


def _is_left(start: Position, end: Position, point: Position) -> bool:
    (y0, x0), (y1, x1), (y, x) = start, end, point
    return (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)
