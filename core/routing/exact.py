"""The exact search: the best sensible route of each preference, from the timetable alone.

Impedance is not a sum over rides, and reaching a transfer later can be better, so no label
dominates another. The search is best-first over partial journeys instead: each is queued under
the best that it could still become, and the first whole one to come up is the optimum.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from core.network.calendar import HOUR_S, MINUTE_S
from core.network.model import HEADINGS, Change, Heading, StopIndex
from core.network.timetable import NEVER, Call, Timetable
from core.riders.weights import Weights
from core.routing.bounds import Corridor, earliest_times
from core.routing.day import FULL, Day
from core.routing.query import Query, Route, mirrored
from core.routing.ranking import Preference
from core.routing.replay import MAX_WAIT_S, Trains, replay_to_arrive, route_of
from core.routing.sensible import MAX_TRANSFERS, is_sensible, longest_sensible_s

MAX_JOURNEY_S = 6 * HOUR_S
# Bounds a search's time and memory where a rider would have to roam for hours.
_MAX_STEPS = 50_000

# Takes the least that duration, transfers, exposure and changing time can come to, and whether
# the journey is whole.
_Objective: TypeAlias = Callable[[int, int, int, int, bool], tuple[int, int, int]]


class _Partial(NamedTuple):
    stop: StopIndex
    now_s: int
    exposure: int
    changing_s: int  # up to the last boarding
    trains: Trains
    ready_s: int  # when the rider was on the platform for the last of them


class _Train(NamedTuple):
    """A ride, on the train that ends it first."""

    calls: tuple[Call, Call]
    departure_s: int
    arrival_s: int
    exposure: int


def exact_routes(
    day: Day, query: Query, preferences: Sequence[Preference] = tuple(Preference)
) -> list[Route]:
    """The fastest route and the winner of each of `preferences`. Empty if none runs."""
    ends = _Ends.of(day, query)
    soonest_s = ends.soonest_duration_s()
    if soonest_s is None:
        return []
    # The soonest arrival nearly always belongs to a sensible route. If not, look further.
    for limit_s in (longest_sensible_s(soonest_s), MAX_JOURNEY_S):
        search = _Search(ends, soonest_s, limit_s)
        if fastest := search.best(_fastest):
            break
    else:
        return []
    if (fastest_s := fastest.now_s - ends.start_s) > soonest_s:
        search = _Search(ends, fastest_s, longest_sensible_s(fastest_s))

    objectives = {
        Preference.BALANCED: _least_impedance(query.weights),
        Preference.LEAST_CROWDED: _least_crowded,
        Preference.FEWEST_TRANSFERS: _fewest_transfers,
    }
    found = [search.best(objectives[each]) for each in preferences if each in objectives]
    return list(dict.fromkeys(search.route(each.trains) for each in (fastest, *found) if each))


def soonest_duration_s(day: Day, query: Query) -> int | None:
    """No journey is shorter than this. Far cheaper than the search itself."""
    return _Ends.of(day, query).soonest_duration_s()


def _fastest(duration_s: int, transfers: int, exposure: int, *_: int) -> tuple[int, int, int]:
    return duration_s, transfers, exposure


def _least_crowded(duration_s: int, transfers: int, exposure: int, *_: int) -> tuple[int, int, int]:
    return exposure, duration_s, transfers


def _fewest_transfers(
    duration_s: int, transfers: int, exposure: int, *_: int
) -> tuple[int, int, int]:
    return transfers, duration_s, exposure


def _least_impedance(weights: Weights) -> _Objective:
    # x ** alpha - x falls until here, so a few more seconds of changing could lower the cost.
    cheapest_min = weights.alpha ** (1 / (1 - weights.alpha)) if weights.alpha > 1 else 0

    def objective(
        duration_s: int, transfers: int, exposure: int, changing_s: int, is_whole: bool
    ) -> tuple[int, int, int]:
        changing_min = changing_s / MINUTE_S
        if changing_min < cheapest_min and not is_whole:
            changing_min = cheapest_min
        rest_min = duration_s / MINUTE_S - changing_min
        impedance = weights.impedance(rest_min, changing_min, exposure / (FULL * MINUTE_S))
        return round(impedance * 1e6), duration_s, transfers

    return objective


class _Ends(NamedTuple):
    """A query as a forward search. For arrive-by, it runs in the timetable's mirror."""

    day: Day
    is_mirrored: bool
    origins: Sequence[StopIndex]
    destinations: Sequence[StopIndex]
    start_s: int
    end_s: int
    banned: frozenset[StopIndex]

    @classmethod
    def of(cls, day: Day, query: Query) -> "_Ends":
        origins, destinations = (day.network.stops_at[s] for s in (query.origin, query.destination))
        timetable, start_s = day.timetable, day.seconds(query.time)
        if query.arrive_by:
            origins, destinations = destinations, origins
            timetable, start_s = timetable.mirror, -start_s
        end_s = min(timetable.closing_time(start_s), start_s + MAX_JOURNEY_S)
        if query.arrive_by and query.not_before:
            end_s = min(end_s, -day.seconds(query.not_before))
        banned = query.banned_stops(day.network)
        return cls(day, query.arrive_by, origins, destinations, start_s, end_s, banned)

    @property
    def timetable(self) -> Timetable:
        return self.day.timetable.mirror if self.is_mirrored else self.day.timetable

    def soonest_duration_s(self) -> int | None:
        timetable, start_s = self.timetable, self.start_s
        boards = (timetable.boards[stop, heading] for stop in self.origins for heading in HEADINGS)
        if all(b.times_s[bisect_left(b.times_s, start_s)] > start_s + MAX_WAIT_S for b in boards):
            return None
        times = earliest_times(
            timetable, self.origins, start_s, self.end_s, self.banned, self.destinations
        )
        arrival_s = min((times.alighted[stop] for stop in self.destinations), default=NEVER)
        return None if arrival_s == NEVER else arrival_s - start_s


class _Search:
    """Over the journeys that take from `soonest_s` to `limit_s`."""

    def __init__(self, ends: _Ends, soonest_s: int, limit_s: int) -> None:
        self._ends = ends
        self._timetable = ends.timetable
        self._soonest_s = soonest_s
        self._corridor = Corridor(
            ends.day,
            ends.is_mirrored,
            (ends.origins, ends.destinations),
            (ends.start_s, min(ends.start_s + limit_s, ends.end_s)),
            ends.banned,
        )
        self._known_rides: dict[tuple[StopIndex, Heading, int], dict[StopIndex, _Train]] = {}

    def route(self, trains: Trains) -> Route:
        route = route_of(self._timetable, trains)
        return mirrored(route) if self._ends.is_mirrored else route

    def best(self, objective: _Objective) -> _Partial | None:
        start_s, destinations = self._ends.start_s, self._ends.destinations
        time_to_go_s, changes_to_go, exposure_to_go, walks_to_go_s = self._corridor.to_go
        queue: list[tuple[tuple[int, int, int], int, _Partial]] = []
        tie = count(0, -1)  # among equals, the newest: it is the furthest along

        def extend(partial: _Partial) -> None:
            for onward in self._onward(partial):
                stop, now_s, exposure, changing_s, trains, _ = onward
                if stop in destinations:
                    hope = objective(now_s - start_s, len(trains) - 1, exposure, changing_s, True)
                else:
                    hope = objective(
                        max(self._soonest_s, now_s - start_s + time_to_go_s[stop]),
                        len(trains) - 1 + (changes_to_go[stop] or 1),
                        exposure + exposure_to_go[stop],
                        changing_s + walks_to_go_s[stop],
                        False,
                    )
                heappush(queue, (hope, next(tie), onward))

        for stop in self._ends.origins:
            extend(_Partial(stop, start_s, 0, 0, (), start_s))
        for _ in range(_MAX_STEPS):
            if not queue:
                break
            partial = heappop(queue)[2]
            if partial.stop not in destinations:
                if self._is_sensible(partial.trains):
                    extend(partial)
            elif self._is_sensible(partial.trains) and self._is_sensible_as_ridden(partial.trains):
                return partial
        return None

    def _onward(self, partial: _Partial) -> Iterator[_Partial]:
        """The partial journey with one more ride, in each way that can still arrive in time."""
        at, now_s, exposure, changing_s, trains, _ = partial
        changes_to_go = self._corridor.to_go.changes
        changes_left = MAX_TRANSFERS - len(trains)
        for board, change in self._timetable.changes[at].items() if trains else [(at, Change(0))]:
            ready_s = now_s + change.walk_s
            if ready_s > self._corridor.latest_departure_s[board]:
                continue
            for heading in HEADINGS:
                rides = self._rides(board, heading, ready_s)
                if trains and board == at:
                    rides = self._worth_reboarding(partial, rides)
                for stop, (calls, departure_s, arrival_s, ride_exposure) in rides.items():
                    if (
                        stop in self._ends.destinations
                        or (changes_to_go[stop] or 1) <= changes_left
                    ):
                        yield _Partial(
                            stop,
                            arrival_s,
                            exposure + ride_exposure,
                            changing_s + departure_s - now_s if trains else 0,
                            (*trains, calls),
                            ready_s,
                        )

    def _rides(self, board: StopIndex, heading: Heading, ready_s: int) -> dict[StopIndex, _Train]:
        """By the stop that they end at: the rides that leave time for the rest of the way."""
        key = board, heading, ready_s
        if key not in self._known_rides:
            self._known_rides[key] = dict(self._catch_all(*key))
        return self._known_rides[key]

    def _catch_all(
        self, board: StopIndex, heading: Heading, ready_s: int
    ) -> Iterator[tuple[StopIndex, _Train]]:
        timetable, banned = self._timetable, self._ends.banned
        latest_arrival_s = self._corridor.latest_arrival_s
        for alight, quickest_s in timetable.boards[board, heading].quickest_s.items():
            if ready_s + quickest_s > latest_arrival_s[alight]:
                continue
            if calls := timetable.catch(board, alight, heading, ready_s, MAX_WAIT_S):
                on, off = calls
                arrival_s = timetable.arrival_at[off]
                if arrival_s <= latest_arrival_s[alight] and (
                    not banned or banned.isdisjoint(timetable.stop_at[on : off + 1])
                ):
                    departure_s = timetable.departure_at[on]
                    yield alight, _Train(calls, departure_s, arrival_s, self._exposure(on, off))

    def _worth_reboarding(
        self, partial: _Partial, rides: dict[StopIndex, _Train]
    ) -> dict[StopIndex, _Train]:
        """Leaves out, early, the many that turn straight back or that one train would match."""
        stop_at = self._timetable.stop_at
        on, off = partial.trains[-1]
        heading = self._timetable.trip_at(on).pattern.heading
        through = self._rides(stop_at[on], heading, partial.ready_s)
        return {
            stop: train
            for stop, train in rides.items()
            if not (stop in through and through[stop].arrival_s <= train.arrival_s)
            and stop_at[train.calls[0] + 1] != stop_at[off - 1]
        }

    def _exposure(self, on: Call, off: Call) -> int:
        if self._ends.is_mirrored:
            last = len(self._timetable.stops) - 1
            on, off = last - off, last - on
        return self._ends.day.loads.exposure(on, off)

    def _is_sensible(self, trains: Trains) -> bool:
        ends = self._ends
        return is_sensible(ends.day.network, self._timetable, trains, ends.start_s, ends.banned)

    def _is_sensible_as_ridden(self, trains: Trains) -> bool:
        """A journey found backwards is ridden forwards, perhaps on earlier trains."""
        if not self._ends.is_mirrored:
            return True
        day = self._ends.day
        trial = replay_to_arrive(day.timetable, day.loads, self.route(trains), -self._ends.start_s)
        return trial is not None and is_sensible(
            day.network, day.timetable, trial.trains, trial.start_s, self._ends.banned
        )
