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
_OWN_DETOUR, _OTHER_DETOUR = 1.5, 1.2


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

    def ways(line: Line, start: Station, end: Station) -> Iterator[list[Station]]:
        for its_line, stations in onward[start]:
            # On a schematic map, two lines between the same stations say nothing of shared track.
            if end in stations and (its_line is line or not placed.is_schematic):
                way = stations[: stations.index(end) + 1]
                points = [placed.points[station] for station in way]
                length = sum(math.dist(*pair) for pair in pairwise(points))
                detour = _OWN_DETOUR if its_line is line else _OTHER_DETOUR
                if length < detour * math.dist(points[0], points[-1]):
                    yield way

    def via(line: Line, start: Station, end: Station) -> tuple[Station, ...]:
        found = [*ways(line, start, end), *(way[::-1] for way in ways(line, end, start))]
        return tuple(max(found, key=len, default=[])[1:-1])

    return [MapSegment(*hop, via(*hop)) for hop in hops.values()]
