"""Which segments a load at a station is for, by direction or by where its trains are bound."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import networkx as nx
import numpy as np

from core.crowding.pipeline.imported.load_on import LoadOn
from core.crowding.pipeline.stand_in_days import day_like
from core.network.calendar import DayKind
from core.network.infrastructure import Direction, Line, Segment, Station, StopIndex
from core.network.model import Network
from core.network.trains import Pattern


class StationSegments:
    """The segments that leave each station, or arrive at it, over the network's usual days.

    A feed may give a line a stop for each platform, which a table of loads knows nothing of. So
    here one stop stands for all of a line's at a station, until `on_platforms` undoes that.
    """

    def __init__(self, network: Network, load_on: LoadOn) -> None:
        self.network, self.load_on = network, load_on
        self._merged = [network.parallel_stops(stop)[0] for stop in range(len(network.stops))]
        days = {day_like(kind, network) for kind in DayKind} | {*network.schedule.sample_days()}
        patterns = []
        self._variants: dict[Segment, set[Segment]] = defaultdict(set)
        for pattern in dict.fromkeys(
            trip.pattern for day in sorted(days) for trip in network.schedule.trips(day)
        ):
            merged = [self._merged[stop] for stop in pattern.stops]
            patterns.append(replace(pattern, stops=tuple(stop for stop, _ in groupby(merged))))
            for segment, variant in zip(pairwise(merged), pairwise(pattern.stops), strict=True):
                self._variants[segment].add(variant)
        self._calls: dict[StopIndex, list[tuple[Pattern, int]]] = defaultdict(list)
        for pattern in patterns:
            for position, stop in enumerate(pattern.stops):
                self._calls[stop].append((pattern, position))
        self._directions = _directions(patterns)
        self._loops = _loops(self._directions.keys())
        self._neighbours: dict[StopIndex, set[Station]] = defaultdict(set)
        self._between: dict[tuple[Station, Station], set[Segment]] = defaultdict(set)
        for segment in self._directions:
            start, end = self.stations(segment)
            self._neighbours[segment[0]].add(end)
            self._neighbours[segment[1]].add(start)
            self._between[start, end].add(segment)

    def stops_at(self, station: Station) -> list[StopIndex]:
        """One for each line."""
        return [stop for stop in self.network.stops_at[station] if self._merged[stop] == stop]

    def stations(self, segment: Segment) -> tuple[Station, Station]:
        """Where it starts and ends."""
        return self.network.stops[segment[0]].station, self.network.stops[segment[1]].station

    def on_platforms(self, segments: Iterable[Segment]) -> set[Segment]:
        """The network's own segments for these, from and to every platform that trains use."""
        return {variant for segment in segments for variant in self._variants.get(segment, ())}

    def on_all_lines(self, segments: Iterable[Segment]) -> set[Segment]:
        """With those of the other lines that run between the same stations."""
        return {other for segment in segments for other in self._between[self.stations(segment)]}

    def neighbours(self, stop: StopIndex) -> set[Station]:
        """The stations one segment away."""
        return self._neighbours[stop]

    def heading(self, stop: StopIndex, direction: Direction) -> set[Segment]:
        """Several where the line forks, or where an express passes the next station.

        On a one-way loop there is one way on, whatever a table calls it.
        """
        segments = {segment for call in self._calls[stop] if (segment := self._loaded(*call))}
        that_way = {segment for segment in segments if self._directions[segment] == direction}
        return that_way or segments & self._loops

    def bound_for(self, stop: StopIndex, target: Station) -> set[Segment]:
        """Those of all the trains that go on to a station. On a ring, by the shorter way."""
        stops = self.network.stops
        candidates = [
            (away, segment)
            for pattern, position in self._calls[stop]
            if (segment := self._loaded(pattern, position))
            for away, later in enumerate(pattern.stops[position:])
            if stops[later].station is target and (away or position == len(pattern.stops) - 1)
        ]
        if not candidates:
            return set()
        direction = self._directions[min(candidates)[1]]
        return {segment for _, segment in candidates if self._directions[segment] == direction}

    def towards(self, stop: StopIndex, target: Station) -> tuple[Segment, Direction] | None:
        """The first segment of the fewest stops to a station. None if no train goes there."""
        stops = self.network.stops
        candidates = [
            (away, (stop, pattern.stops[position + 1]))
            for pattern, position in self._calls[stop]
            for away, later in enumerate(pattern.stops[position + 1 :])
            if stops[later].station is target
        ]
        if not candidates:
            return None
        _, segment = min(candidates)
        return segment, self._directions[segment]

    def bearing(self, line: Line) -> tuple[float, float]:
        """Degrees north and east along its segments in direction 0. On a ring, they cancel."""
        stops = self.network.stops
        course = np.zeros(2)
        for segment, direction in self._directions.items():
            start, end = (stops[stop].station.position for stop in segment)
            if direction == 0 and stops[segment[0]].line is line and start and end:
                course += np.subtract(end, start)
        north, east = (0, 0) if line.ring_names else course.round(6).tolist()
        return north, east

    def _loaded(self, pattern: Pattern, position: int) -> Segment | None:
        """The segment that a load at this call is for. None at that end of the train's run."""
        start = position - (self.load_on == LoadOn.ARRIVAL)
        is_run = 0 <= start < len(pattern.stops) - 1
        return (pattern.stops[start], pattern.stops[start + 1]) if is_run else None


def _directions(patterns: Sequence[Pattern]) -> dict[Segment, Direction]:
    """The same all along a track, and opposite on the way back.

    A pattern's own direction is only a start, since one train may run out and back.
    """
    own = {
        segment: pattern.direction for pattern in patterns for segment in pairwise(pattern.stops)
    }
    links: nx.Graph[Segment] = nx.Graph()
    links.add_edges_from((segment, segment[::-1]) for segment in own if segment[::-1] in own)
    for pattern in patterns:
        two_way = (
            pair for pair in pairwise(pairwise(pattern.stops)) if all(map(links.has_node, pair))
        )
        links.add_edges_from(two_way)
    found: dict[Segment, Direction] = {}
    for first in own:
        if first in links and first not in found:
            found[first] = own[first]
            for known, new in nx.bfs_edges(links, first):
                found[new] = found[known] ^ (new == known[::-1])
    return own | found


def _loops(segments: Collection[Segment]) -> set[Segment]:
    """Those on a circuit that trains run one way round only.

    An express that runs one way is on none, since the way back is over two-way track.
    """
    one_way = nx.DiGraph([segment for segment in segments if segment[::-1] not in segments])
    return {
        segment
        for circuit in nx.strongly_connected_components(one_way)
        for segment in one_way.subgraph(circuit).edges
    }
