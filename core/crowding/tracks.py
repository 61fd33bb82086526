"""Each line in each direction, from end to end, as crowding is described along it."""

from collections import defaultdict
from typing import NamedTuple

from core.network.infrastructure import Direction, Line, Station, StopIndex
from core.timetable.service_day import ServiceDay


class Track(NamedTuple):
    """A line in one direction, from end to end. A line with branches has one for each."""

    line: Line
    direction: Direction
    stops: tuple[StopIndex, ...]
    stations: tuple[Station, ...]

    def between(self, start: Station, end: Station) -> tuple[StopIndex, ...]:
        """The stops from one station to another, if the track leads there."""
        stops, stations = self.stops, self.stations
        if stops[0] == stops[-1]:
            stops, stations = stops + stops[1:], stations + stations[1:]
        first = stations.index(start) if start in stations else len(stations)
        if end not in stations[first + 1 :]:
            return ()
        return stops[first : stations.index(end, first + 1) + 1]


def tracks_of(day: ServiceDay) -> list[Track]:
    """The tracks of every line that runs on that service day."""
    network = day.network
    return [
        Track(line, direction, path, tuple(network.stops[stop].station for stop in path))
        for line in network.lines.values()
        for direction, paths in line_paths(day, line).items()
        for path in paths
    ]


def line_paths(day: ServiceDay, line: Line) -> dict[Direction, list[tuple[StopIndex, ...]]]:
    """A line's stops in each direction: its longest path, then each path that adds a branch."""
    stops = day.network.stops
    candidates = defaultdict(set)
    for pattern in day.timetable.patterns:
        on_line = [stop for stop in pattern.stops if stops[stop].line is line]
        is_ring = on_line[:1] and on_line[0] in on_line[1:]
        candidates[pattern.direction].add(
            tuple(on_line[: on_line.index(on_line[0], 1) + 1] if is_ring else on_line)
        )
    paths: dict[Direction, list[tuple[StopIndex, ...]]] = {}
    for direction, in_direction in sorted(candidates.items()):
        seen: set[Station] = set()  # another platform of a station makes no branch
        for path in sorted(in_direction, key=lambda path: (-len(path), path)):
            stations = {stops[stop].station for stop in path}
            if len(path) > 1 and not seen.issuperset(stations):
                paths.setdefault(direction, []).append(path)
                seen |= stations
    return paths
