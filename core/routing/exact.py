"""The exact search: the best sensible route of each preference, from the timetable alone.

Impedance is not a sum over rides, and reaching a transfer later can be better, so no label
dominates another. The search is best-first over partial journeys instead: each is queued under
the best that it could still become, and the first whole one to come up is the optimum.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np

from core.network.calendar import HOUR_S, MINUTE_S
from core.network.model import HEADINGS, Ints, Segment, StopIndex
from core.network.timetable import NEVER, Call, Timetable
from core.riders.weights import Weights
from core.routing.bounds import earliest_times, least_to_go
from core.routing.day import FULL, Day
from core.routing.query import Query, Route, mirrored
from core.routing.ranking import Preference
from core.routing.replay import MAX_WAIT_S, Trains, route_of
from core.routing.sensible import MAX_TRANSFERS, is_sensible, longest_sensible_s

MAX_JOURNEY_S = 6 * HOUR_S
# Only reached where a rider would have to roam for hours to avoid one long wait.
_MAX_STEPS = 20_000


class _Hope(NamedTuple):
    """The least that each measure of a partial journey can come to."""

    duration_s: int
    transfers: int
    exposure: int
    changing_s: int
    has_arrived: bool


_Objective: TypeAlias = Callable[[_Hope], tuple[int, ...]]


class _Partial(NamedTuple):
    stop: StopIndex
    now_s: int
    exposure: int
    changing_s: int  # up to the last boarding
    trains: Trains


def exact_routes(
    day: Day, query: Query, preferences: Sequence[Preference] = tuple(Preference)
) -> list[Route]:
    """The fastest route and the winner of each of `preferences`. Empty if none runs."""
    search = _Search(day, query)
    soonest_s = search.soonest_duration_s()
    if soonest_s is None:
        return []
    # The soonest arrival nearly always belongs to a sensible route. If not, look further.
    fastest = None
    for limit_s in (longest_sensible_s(soonest_s), MAX_JOURNEY_S):
        bounds = _Bounds(search, soonest_s, limit_s)
        if fastest := search.best(bounds, _fastest):
            break
    if fastest is None:
        return []
    if (fastest_s := fastest.now_s - search.start_s) > soonest_s:
        bounds = _Bounds(search, fastest_s, longest_sensible_s(fastest_s))

    objectives = {
        Preference.BALANCED: _least_impedance(query.weights),
        Preference.LEAST_CROWDED: _least_crowded,
        Preference.FEWEST_TRANSFERS: _fewest_transfers,
    }
    found = [search.best(bounds, objectives[each]) for each in preferences if each in objectives]
    routes = {route_of(search.timetable, each.trains): None for each in (fastest, *found) if each}
    return [mirrored(route) if query.arrive_by else route for route in routes]


def soonest_duration_s(day: Day, query: Query) -> int | None:
    """No journey is shorter than this. Far cheaper than the search itself."""
    return _Search(day, query).soonest_duration_s()


def _fastest(hope: _Hope) -> tuple[int, ...]:
    return hope.duration_s, hope.transfers, hope.exposure


def _least_crowded(hope: _Hope) -> tuple[int, ...]:
    return hope.exposure, hope.duration_s, hope.transfers


def _fewest_transfers(hope: _Hope) -> tuple[int, ...]:
    return hope.transfers, hope.duration_s, hope.exposure


def _least_impedance(weights: Weights) -> _Objective:
    # x ** alpha - x falls until here, so a few more seconds of changing could lower the cost.
    cheapest_min = weights.alpha ** (1 / (1 - weights.alpha)) if weights.alpha > 1 else 0

    def objective(hope: _Hope) -> tuple[int, ...]:
        changing_min = max(hope.changing_s / MINUTE_S, 0 if hope.has_arrived else cheapest_min)
        rest_min = hope.duration_s / MINUTE_S - changing_min
        impedance = weights.impedance(rest_min, changing_min, hope.exposure / (FULL * MINUTE_S))
        return round(impedance * 1e6), hope.duration_s, hope.transfers

    return objective


class _Search:
    """A query as a forward search. For arrive-by, it runs in the timetable's mirror."""

    def __init__(self, day: Day, query: Query) -> None:
        self.day = day
        self.is_mirrored = query.arrive_by
        self.timetable: Timetable = day.timetable.mirror if query.arrive_by else day.timetable
        self.mirror = day.timetable if query.arrive_by else day.timetable.mirror
        ends = [day.network.stops_at[query.origin], day.network.stops_at[query.destination]]
        self.origins, self.destinations = ends[::-1] if query.arrive_by else ends
        self.start_s = -day.seconds(query.time) if query.arrive_by else day.seconds(query.time)
        self.banned = query.banned_stops(day.network)
        self.end_s = min(self.timetable.closing_time(self.start_s), self.start_s + MAX_JOURNEY_S)
        if query.arrive_by and query.not_before:
            self.end_s = min(self.end_s, -day.seconds(query.not_before))
        self._rides: dict[tuple[StopIndex, int], list[tuple[Call, Call]]] = {}

    def soonest_duration_s(self) -> int | None:
        if not any(self.rides(stop, self.start_s) for stop in self.origins):
            return None
        times = earliest_times(
            self.timetable, self.origins, self.start_s, self.end_s, self.banned, self.destinations
        )
        arrival_s = min((times.alighted[stop] for stop in self.destinations), default=NEVER)
        return None if arrival_s == NEVER else arrival_s - self.start_s

    def best(self, bounds: "_Bounds", objective: _Objective) -> _Partial | None:
        queue: list[tuple[tuple[int, ...], int, _Partial]] = []
        tie = count(0, -1)  # among equals, the newest: it is the furthest along

        def extend(partial: _Partial) -> None:
            for onward in self._onward(partial, bounds):
                heappush(queue, (objective(bounds.hope(onward)), next(tie), onward))

        for stop in self.origins:
            extend(_Partial(stop, self.start_s, 0, 0, ()))
        for _ in range(_MAX_STEPS):
            if not queue:
                break
            partial = heappop(queue)[2]
            if not self._is_allowed(partial.trains):
                continue
            if partial.stop in self.destinations:
                return partial
            extend(partial)
        return None

    def rides(self, board: StopIndex, ready_s: int) -> list[tuple[Call, Call]]:
        """To each stop that can be reached without a change, the train that gets there first."""
        if (board, ready_s) not in self._rides:
            caught = (
                self.timetable.catch(board, alight, heading, ready_s, MAX_WAIT_S)
                for heading in HEADINGS
                for alight in self.timetable.boards[board, heading].quickest_s
            )
            self._rides[board, ready_s] = [train for train in caught if train]
        return self._rides[board, ready_s]

    def _onward(self, partial: _Partial, bounds: "_Bounds") -> Iterator[_Partial]:
        """The partial journey with one more ride, in each way that can still arrive in time."""
        timetable = self.timetable
        walks_s = {partial.stop: 0}
        if partial.trains:
            walks_s = {to: change.walk_s for to, change in timetable.changes[partial.stop].items()}
        is_last_ride = len(partial.trains) == MAX_TRANSFERS
        for board, walk_s in walks_s.items():
            if partial.now_s + walk_s > bounds.latest_departure_s[board]:
                continue
            for on, off in self.rides(board, partial.now_s + walk_s):
                stop, now_s = timetable.stop_at[off], timetable.arrival_at[off]
                if now_s > bounds.latest_arrival_s[stop]:
                    continue
                if is_last_ride and stop not in self.destinations:
                    continue
                changing_s = partial.changing_s
                if partial.trains:
                    if on == partial.trains[-1][1]:
                        continue  # the train that the rider has just left
                    changing_s += timetable.departure_at[on] - partial.now_s
                exposure = partial.exposure + self._exposure(on, off)
                yield _Partial(stop, now_s, exposure, changing_s, (*partial.trains, (on, off)))

    def _exposure(self, on: Call, off: Call) -> int:
        if self.is_mirrored:
            last = len(self.timetable.stops) - 1
            on, off = last - off, last - on
        return self.day.loads.exposure(on, off)

    def _is_allowed(self, trains: Trains) -> bool:
        on, off = trains[-1]
        return self.banned.isdisjoint(self.timetable.stop_at[on : off + 1]) and is_sensible(
            self.day.network, self.timetable, trains, self.start_s
        )


class _Bounds:
    """What is still possible from each stop, for journeys that end within a limit."""

    def __init__(self, search: _Search, soonest_s: int, limit_s: int) -> None:
        self._search = search
        self._soonest_s = soonest_s
        self._deadline_s = min(search.start_s + limit_s, search.end_s)
        backwards = earliest_times(
            search.mirror, search.destinations, -self._deadline_s, -search.start_s, search.banned
        )
        self.latest_departure_s = [-time_s for time_s in backwards.alighted]
        self.latest_arrival_s = [-time_s for time_s in backwards.boarding]

        timetable = search.day.timetable
        leaving = timetable.leaving
        moving_s = timetable.arrivals_s[leaving + 1] - timetable.departures_s[leaving]
        ends = search.timetable, search.destinations
        no_cost = list(self._least(np.zeros_like(moving_s)))
        self._time_s = least_to_go(*ends, self._least(moving_s), lambda change: change.walk_s)
        self._walks_s = least_to_go(*ends, no_cost, lambda change: change.walk_s)
        self._changes = least_to_go(*ends, no_cost, lambda _: 1)
        exposures = moving_s * search.day.loads.loads[leaving]
        self._exposure = least_to_go(*ends, self._least(exposures), lambda _: 0)

    def hope(self, partial: _Partial) -> _Hope:
        stop, now_s, exposure, changing_s, trains = partial
        duration_s = now_s - self._search.start_s
        if stop in self._search.destinations:
            return _Hope(duration_s, len(trains) - 1, exposure, changing_s, has_arrived=True)
        return _Hope(
            max(self._soonest_s, duration_s + self._time_s.alighted[stop]),
            len(trains) - 1 + max(1, self._changes.alighted[stop]),
            exposure + self._exposure.alighted[stop],
            changing_s + self._walks_s.alighted[stop],
            has_arrived=False,
        )

    def _least(self, values: Ints) -> Iterator[tuple[Segment, int]]:
        """Each segment that has a train in time, with the least value among those trains."""
        timetable = self._search.day.timetable
        least = timetable.least_by_segment(values, self._in_time).tolist()
        for (stop, to), value in zip(timetable.segments, least, strict=True):
            if value < NEVER * NEVER:
                yield ((to, stop) if self._search.is_mirrored else (stop, to)), value

    @cached_property
    def _in_time(self) -> Ints:
        timetable = self._search.day.timetable
        from_s, until_s = self._search.start_s, self._deadline_s
        if self._search.is_mirrored:
            from_s, until_s = -until_s, -from_s
        departures_s = timetable.departures_s[timetable.leaving]
        return np.flatnonzero((departures_s >= from_s) & (departures_s <= until_s))
