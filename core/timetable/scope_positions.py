"""Where along a train's run a disruption's scope lies."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from core.network.disruption import Scope
from core.network.infrastructure import Direction, Line, Station
from core.network.trains import Pattern, Trip
from core.timetable.service_day import ServiceDay


class ScopePositions:
    """A position is a call's if the scope has a station, and otherwise where a hop starts."""

    def __init__(self, day: ServiceDay) -> None:
        """The day's stopping trains show which track its expresses run over."""
        self._stops, self._patterns = day.network.stops, day.timetable.patterns
        self._longer_ways = cache(self._find_longer_ways)

    def positions(self, scope: Scope, pattern: Pattern) -> list[int]:
        """Whatever trip the scope names."""
        if scope.direction not in (None, pattern.direction):
            return []
        stops = [self._stops[stop] for stop in pattern.stops]
        positions = [
            position
            for position, stop in enumerate(stops)
            if scope.covers(stop)
            and (not scope.route_id or pattern.route_ids[position:][:1] == (scope.route_id,))
        ]
        if scope.station_id or scope.stop_id:
            return positions
        # Where a through train becomes another line's, it has two calls at one station.
        hops = [
            at
            for at in positions
            if at + 1 < len(stops) and stops[at].station is not stops[at + 1].station
        ]
        if not scope.stretch:
            return hops
        track = {*pairwise(scope.stretch), *pairwise(reversed(scope.stretch))}
        return [
            hop
            for hop in hops
            if (stops[hop].station.id, stops[hop + 1].station.id) in track
            or track.intersection(pairwise(station.id for station in self._way(pattern, hop)))
        ]

    def positions_of_trip(self, scope: Scope, trip: Trip) -> list[int]:
        """For a scope that names a trip, which may be only a part of this train's run."""
        return [
            position
            for position in self.positions(scope, trip.pattern)
            if scope.trip_id in (trip.id, trip.feed_id_at(position))
        ]

    def _way(self, pattern: Pattern, hop: int) -> Sequence[Station]:
        """The stations of a hop, with those that it runs through. Empty if there are none such."""
        start, end = (self._stops[stop] for stop in pattern.stops[hop : hop + 2])
        for way in self._longer_ways(start.line, pattern.direction, start.station, end.station):
            # A way through the train's own calls goes round a loop instead.
            if not any(self._stops[stop].station in way[1:-1] for stop in pattern.stops):
                return way
        return ()

    def _find_longer_ways(
        self, line: Line, direction: Direction, start: Station, end: Station
    ) -> list[tuple[Station, ...]]:
        """How the line's trains go from one to the other with calls between, most calls first."""
        ways = []
        for pattern in self._patterns:
            if pattern.direction == direction and line in (
                self._stops[pattern.stops[0]].line,
                self._stops[pattern.stops[-1]].line,
            ):
                stations = tuple(self._stops[stop].station for stop in pattern.stops)
                if start in stations and end in (onward := stations[stations.index(start) :]):
                    ways.append(onward[: onward.index(end) + 1])
        return sorted((way for way in dict.fromkeys(ways) if way[2:]), key=len, reverse=True)
