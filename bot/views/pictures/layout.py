"""Where stations lie on a map, with x to the right and y downwards. It needs no Pillow."""

import math
from collections.abc import Collection, Sequence

from core.network.caching import cached_on_first
from core.network.infrastructure import Station
from core.network.model import Network


@cached_on_first()
def layout(network: Network) -> dict[Station, tuple[float, float]]:
    """Of the whole network, made once."""
    return layout_of(list(network.stations.values()))


def layout_of(stations: Sequence[Station]) -> dict[Station, tuple[float, float]]:
    """Schematic positions if all stations have them, or else coordinates, or else a circle."""
    drawn = {station: station.schematic for station in stations if station.schematic}
    if len(drawn) == len(stations):
        return drawn
    placed = {station: station.position for station in stations if station.position}
    if len(placed) == len(stations):
        narrowing = math.cos(math.radians(placed[stations[0]][0]))
        return {station: (lon * narrowing, -lat) for station, (lat, lon) in placed.items()}
    angle = 2 * math.pi / len(stations)
    return {
        station: (math.cos(n * angle), math.sin(n * angle)) for n, station in enumerate(stations)
    }


def extent(points: Collection[tuple[float, float]]) -> tuple[float, float, float, float]:
    """The left, top, right and bottom of the smallest box that holds the points."""
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
