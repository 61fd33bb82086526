"""The track that the map draws, with the stations that a fast train passes on its way."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from bot.web.geometry.positions import Positions
from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.network.trains import Trip

# A stopping train's way counts as the same track if it is at most this much longer than straight.
# A line may itself have two ways between stations, as by a bridge and by a tunnel.
_OWN_DETOUR, _OTHER_DETOUR = 1.25, 1.2
_SCHEMATIC_DETOUR = 1.5  # a diagram bends more than the track does


class MapSegment(NamedTuple):
    """One line between two of its calls, in either direction."""

    line: Line
    start: Station
    end: Station
    via: tuple[Station, ...]  # passed without a stop


def usual_trips(network: Network) -> list[Trip]:
    """One for each pattern of the usual days. Direction 0 and the longest come first."""
    schedule = network.schedule
    trips = {trip.pattern: trip for day in schedule.sample_days() for trip in schedule.trips(day)}
    return sorted(trips.values(), key=lambda one: (one.pattern.direction, -len(one.pattern.stops)))


def map_segments(network: Network, trips: list[Trip], placed: Positions) -> list[MapSegment]:
    """Each once. Those of a line point the same way, so lines side by side keep their sides."""
    runs = dict.fromkeys(
        tuple(
            (network.stops[stop].line, network.stops[stop].station) for stop in trip.pattern.stops
        )
        for trip in trips
    )
    hops: dict[tuple[Line, frozenset[Station]], tuple[Line, Station, Station]] = {}
    onward: dict[Station, list[tuple[Line, list[Station]]]] = defaultdict(list)
    for run in runs:
        stations = [station for _, station in run]
        for at, ((line, start), (_, end)) in enumerate(pairwise(run)):
            onward[start].append((line, stations[at:]))
            if start is not end:
                hops.setdefault((line, frozenset((start, end))), (line, start, end))

    own_detour = _SCHEMATIC_DETOUR if placed.is_schematic else _OWN_DETOUR

    def ways(line: Line, start: Station, end: Station) -> Iterator[tuple[Line, list[Station]]]:
        for its_line, stations in onward[start]:
            # On a schematic map, two lines between the same stations say nothing of shared track.
            if end in stations[2:] and (its_line is line or not placed.is_schematic):
                way = stations[: stations.index(end) + 1]
                points = [placed.points[station] for station in way]
                length = sum(math.dist(*pair) for pair in pairwise(points))
                detour = own_detour if its_line is line else _OTHER_DETOUR
                if length < detour * math.dist(points[0], points[-1]):
                    yield its_line, way[1:-1]

    def via(line: Line, start: Station, end: Station) -> tuple[Station, ...]:
        """The way with the most stops, first among lines of its colour: they share a trunk."""
        back = ((its_line, passed[::-1]) for its_line, passed in ways(line, end, start))
        _, passed = max(
            [*ways(line, start, end), *back],
            key=lambda way: (way[0].colour == line.colour, len(way[1])),
            default=(line, []),
        )
        return tuple(passed)

    return [MapSegment(*hop, via(*hop)) for hop in hops.values()]
