"""Distances between places."""

import math
from typing import NamedTuple

from core.network.model import Network, Station

_EARTH_RADIUS_M = 6_371_000
_WALK_M_PER_S = 1.25
_STREET_DETOUR = 1.3  # streets are this much longer than the straight line


class Nearby(NamedTuple):
    station: Station
    distance_m: float


def distance_m(a: tuple[float, float], b: tuple[float, float]) -> float:
    """Along the great circle, between two pairs of latitude and longitude."""
    (lat_a, lon_a), (lat_b, lon_b) = map(math.radians, a), map(math.radians, b)
    north, east = math.sin((lat_b - lat_a) / 2), math.sin((lon_b - lon_a) / 2)
    chord = north**2 + math.cos(lat_a) * math.cos(lat_b) * east**2
    return 2 * _EARTH_RADIUS_M * math.asin(min(1, math.sqrt(chord)))


def walk_s(straight_m: float) -> int:
    return round(straight_m * _STREET_DETOUR / _WALK_M_PER_S)


def nearest_stations(network: Network, position: tuple[float, float]) -> list[Nearby]:
    placed = (
        Nearby(station, distance_m(position, station.position))
        for station in network.stations.values()
        if station.position
    )
    return sorted(placed, key=lambda nearby: nearby.distance_m)
