"""Rides that two trains of a line can make sooner than one.

Where one service ends short of a rider's stop and another starts beyond the rider's, the two can
beat the wait for a through train. The key graph has no such change, as a rider could stay on.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from core.network.model import Pattern, StopIndex
from core.routing.day import Day
from core.routing.query import Ride, Route

_LEAST_TRAINS = 8  # a day: fewer are first and last trains, which the exact search sees to


class ShortTurns:
    def __init__(self, days: Sequence[Day]) -> None:
        self._calling: dict[StopIndex, list[Pattern]] = defaultdict(list)
        trains = Counter(trip.pattern for day in days for trip in day.timetable.trips)
        for pattern, count in trains.items():
            for stop in set(pattern.stops) if count >= _LEAST_TRAINS else ():
                self._calling[stop].append(pattern)
        self._place_to_change = cache(self._find_place)

    def splits(self, route: Route) -> Iterator[Route]:
        """The route with one of its rides made on two trains, in each way that could pay."""
        for number, ride in enumerate(route):
            if (stop := self._place_to_change(ride)) is not None:
                halves = ride._replace(alight=stop), ride._replace(board=stop)
                yield (*route[:number], *halves, *route[number + 1 :])

    def _find_place(self, ride: Ride) -> StopIndex | None:
        board, alight, heading = ride
        leaving, arriving = (
            [each.stops for each in self._calling[stop] if each.heading == heading]
            for stop in (board, alight)
        )
        reached = {
            s for stops in leaving if alight not in stops for s in stops[stops.index(board) :]
        }
        joined = (
            s for stops in arriving if board not in stops for s in stops[: stops.index(alight)]
        )
        return next((stop for stop in joined if stop in reached), None)
