"""Distances between places."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.network.caching import cached_on_first
from core.network.infrastructure import Station
from core.network.model import Network

WALK_M_PER_S = 1.25
M_PER_DEGREE = 111_000  # of latitude, rounded down
_EARTH_RADIUS_M = 6_371_000
_STREET_DETOUR = 1.3  # streets are this much longer than the straight line


class Nearby(NamedTuple):
    """A station and its straight-line distance from some position."""

    station: Station
    distance_m: float


def distance_m(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Along the great circle, between two pairs of latitude and longitude."""
    (start_lat, start_lon), (end_lat, end_lon) = map(math.radians, start), map(math.radians, end)
    north, east = math.sin((end_lat - start_lat) / 2), math.sin((end_lon - start_lon) / 2)
    chord = north**2 + math.cos(start_lat) * math.cos(end_lat) * east**2
    return 2 * _EARTH_RADIUS_M * math.asin(min(1, math.sqrt(chord)))


def walk_s(straight_m: float) -> int:
    """Seconds to walk along streets between two points this far apart in a straight line."""
    return round(straight_m * _STREET_DETOUR / WALK_M_PER_S)


def nearest_stations(network: Network, position: tuple[float, float]) -> Iterator[Nearby]:
    """Every station that has coordinates, nearest first."""
    stations, points = _placed(network)
    # The chord through the Earth orders them as the great circle does.
    for number in np.argsort(-(points @ _on_unit_sphere(position)), kind="stable").tolist():
        station = stations[number]
        assert station.position
        yield Nearby(station, distance_m(position, station.position))


@cached_on_first()
def _placed(network: Network) -> tuple[list[Station], NDArray[np.float64]]:
    placed = {one: one.position for one in network.stations.values() if one.position}
    return list(placed), np.array([*map(_on_unit_sphere, placed.values())]).reshape(-1, 3)


def _on_unit_sphere(position: tuple[float, float]) -> tuple[float, float, float]:
    lat, lon = map(math.radians, position)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)
