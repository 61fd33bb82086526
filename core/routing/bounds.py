"""Bounds that let the exact search drop a partial journey. Each errs on the hopeful side."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.network.model import Change, Ints, Segment, StopIndex
from core.network.timetable import NEVER, Timetable
from core.routing.day import Day


class ByStop(NamedTuple):
    """A value for each stop, for a rider who has just left a train and for one about to board."""

    alighted: list[int]
    boarding: list[int]


class ToGo(NamedTuple):
    """By stop, the least that is left for a rider who has just left a train there."""

    time_s: list[int]
    changes: list[int]
    exposure: list[int]
    walks_s: list[int]


class _Hop(NamedTuple):
    to: StopIndex
    departures_s: Sequence[int]  # in order
    arrivals_s: Sequence[int]  # the earliest, leaving then or later


_HOPS: "WeakKeyDictionary[Timetable, list[list[_Hop]]]" = WeakKeyDictionary()


class Corridor:
    """The trains that a journey could use between two places and two times, and what they allow.

    With `is_mirrored`, the ends, the times and the results are those of the timetable's mirror.
    """

    def __init__(
        self,
        day: Day,
        is_mirrored: bool,
        ends: tuple[Sequence[StopIndex], Sequence[StopIndex]],
        window_s: tuple[int, int],
        banned: frozenset[StopIndex],
    ) -> None:
        timetable = day.timetable
        ahead, back = (
            (timetable.mirror, timetable) if is_mirrored else (timetable, timetable.mirror)
        )
        (origins, destinations), (start_s, end_s) = ends, window_s
        forwards = earliest_times(ahead, origins, start_s, end_s, banned)
        backwards = earliest_times(back, destinations, -end_s, -start_s, banned)
        self.latest_departure_s = [-time_s for time_s in backwards.alighted]
        self.latest_arrival_s = [-time_s for time_s in backwards.boarding]

        if is_mirrored:
            usable = _usable(timetable, (-end_s, -start_s), backwards, forwards)
        else:
            usable = _usable(timetable, window_s, forwards, backwards)
        calls = timetable.leaving[usable]
        moving_s = timetable.arrivals_s[calls + 1] - timetable.departures_s[calls]

        def to_go(values: Ints, change_cost: Callable[[Change], int]) -> list[int]:
            least = timetable.least_by_segment(values, usable).tolist()
            costs = [
                (segment[::-1] if is_mirrored else segment, value)
                for segment, value in zip(timetable.segments, least, strict=True)
                if value < NEVER * NEVER
            ]
            return _least_to_go(ahead, destinations, costs, change_cost)

        self.to_go = ToGo(
            to_go(moving_s, lambda change: change.walk_s),
            to_go(0 * moving_s, lambda _: 1),
            to_go(moving_s * day.loads.loads[calls], lambda _: 0),
            to_go(0 * moving_s, lambda change: change.walk_s),
        )


def _usable(
    timetable: Timetable, window_s: tuple[int, int], forwards: ByStop, backwards: ByStop
) -> Ints:
    """The places in `leaving` of the hops that a rider could reach, and go on from, in time."""
    order, departures_s = timetable.leaving_by_time
    among = order[
        departures_s.searchsorted(window_s[0]) : departures_s.searchsorted(window_s[1] + 1)
    ]
    calls = timetable.leaving[among]
    can_reach = timetable.departures_s[calls] >= np.array(forwards.boarding)[timetable.stops[calls]]
    latest_s = -np.array(backwards.boarding)[timetable.stops[calls + 1]]
    usable: Ints = among[can_reach & (timetable.arrivals_s[calls + 1] <= latest_s)]
    return usable


def earliest_times(
    timetable: Timetable,
    origins: Iterable[StopIndex],
    start_s: int,
    until_s: int,
    banned: frozenset[StopIndex],
    destinations: Sequence[StopIndex] = (),
) -> ByStop:
    """Earliest times if a rider could hop between trains freely; ends at a destination."""
    hops = _HOPS.get(timetable) or _HOPS.setdefault(timetable, _hops(timetable))
    alighted, boarding = [NEVER] * len(hops), [NEVER] * len(hops)
    queue = [(start_s, stop) for stop in origins if stop not in banned]
    for _, stop in queue:
        boarding[stop] = start_s
    while queue:
        now_s, stop = heappop(queue)
        if now_s > until_s:
            break
        if now_s > boarding[stop]:
            continue
        for to, departures_s, arrivals_s in hops[stop]:
            arrival_s = arrivals_s[bisect_left(departures_s, now_s)]
            if arrival_s > until_s or arrival_s >= alighted[to] or to in banned:
                continue
            alighted[to] = arrival_s
            if to in destinations:
                until_s = arrival_s
            if arrival_s < boarding[to]:
                boarding[to] = arrival_s
                heappush(queue, (arrival_s, to))
            for other, (walk_s, _) in timetable.changes[to].items():
                if arrival_s + walk_s < boarding[other] and other not in banned:
                    boarding[other] = arrival_s + walk_s
                    heappush(queue, (arrival_s + walk_s, other))
    return ByStop(alighted, boarding)


def _hops(timetable: Timetable) -> list[list[_Hop]]:
    departures_s = timetable.departures_s[timetable.leaving]
    order = np.lexsort((departures_s, timetable.segment_of))
    bounds = np.searchsorted(timetable.segment_of[order], np.arange(len(timetable.segments) + 1))
    arrivals_s = timetable.arrivals_s[timetable.leaving + 1]
    hops: list[list[_Hop]] = [[] for _ in timetable.changes]
    for number, (stop, to) in enumerate(timetable.segments):
        calls = order[bounds[number] : bounds[number + 1]]
        earliest_s = np.minimum.accumulate(np.append(arrivals_s[calls], NEVER)[::-1])[::-1].copy()
        hops[stop].append(_Hop(to, departures_s[calls].data, earliest_s.data))
    return hops


def _least_to_go(
    timetable: Timetable,
    destinations: Iterable[StopIndex],
    segment_costs: Iterable[tuple[Segment, int]],
    change_cost: Callable[[Change], int],
) -> list[int]:
    """The least that is left to pay from each stop. Staying on at a stop is free."""
    arriving: list[list[tuple[StopIndex, int]]] = [[] for _ in timetable.changes]
    for (stop, to), cost in segment_costs:
        arriving[to].append((stop, cost))
    changes_into = timetable.changes_into
    unreached = NEVER * NEVER
    alighted, boarding = [unreached] * len(arriving), [unreached] * len(arriving)
    queue = [(0, stop) for stop in destinations]
    heapify(queue)
    for _, stop in queue:
        alighted[stop] = 0
    while queue:
        to_go, stop = heappop(queue)
        if to_go > alighted[stop]:
            continue
        for board, cost in arriving[stop]:
            cost += to_go
            if cost >= boarding[board]:
                continue
            boarding[board] = cost
            if cost < alighted[board]:
                alighted[board] = cost
                heappush(queue, (cost, board))
            for other, change in changes_into[board].items():
                if other != board and (total := cost + change_cost(change)) < alighted[other]:
                    alighted[other] = total
                    heappush(queue, (total, other))
    return alighted
