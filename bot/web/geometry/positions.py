"""A point for every station, even where the network's files give none."""

from typing import NamedTuple

from bot.views.pictures.layout import extent, layout_of
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.trains import Trip

SIDE = 10_000  # the longer side of the map, in its own units


class Positions(NamedTuple):
    """x runs to the right and y downwards, from 0 to `SIDE`."""

    points: dict[Station, tuple[int, int]]
    is_schematic: bool
    guessed: list[Station]  # placed by their running times to other stations


def positions(network: Network, trips: list[Trip]) -> Positions:
    """As in the bot's pictures, from whichever kind of position more stations have."""
    stations = list(network.stations.values())
    drawn = [station for station in stations if station.schematic]
    located = [station for station in stations if station.position]
    placed = max(drawn, located, key=len)
    points = layout_of(placed)
    if guessed := [station for station in stations if station not in points]:
        from bot.web.geometry.guesses import with_guesses  # SciPy is slow to import

        points = with_guesses(network, trips, points)
    left, top, right, bottom = extent(points.values())
    scale = SIDE / (max(right - left, bottom - top) or 1)
    scaled = {
        station: (round(scale * (x - left)), round(scale * (y - top)))
        for station, (x, y) in points.items()
    }
    return Positions(scaled, bool(drawn) and placed is drawn, guessed)
