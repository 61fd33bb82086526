"""Bounds that let the exact search drop a partial journey. Each errs on the hopeful side."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.network.model import Change, Segment, StopIndex
from core.network.timetable import NEVER, Timetable


class ByStop(NamedTuple):
    """A value for each stop, for a rider who has just left a train and for one about to board."""

    alighted: list[int]
    boarding: list[int]


class _Hop(NamedTuple):
    to: StopIndex
    departures_s: Sequence[int]  # in order
    arrivals_s: Sequence[int]  # the earliest, leaving then or later


_HOPS: "WeakKeyDictionary[Timetable, list[list[_Hop]]]" = WeakKeyDictionary()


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
            for other, ready_s in [(to, arrival_s), *_walks(timetable, to, arrival_s)]:
                if ready_s < boarding[other] and other not in banned:
                    boarding[other] = ready_s
                    heappush(queue, (ready_s, other))
    return ByStop(alighted, boarding)


def _walks(timetable: Timetable, stop: StopIndex, now_s: int) -> list[tuple[StopIndex, int]]:
    return [(other, now_s + change.walk_s) for other, change in timetable.changes[stop].items()]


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


def least_to_go(
    timetable: Timetable,
    destinations: Iterable[StopIndex],
    segment_costs: Iterable[tuple[Segment, int]],
    change_cost: Callable[[Change], int],
) -> ByStop:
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
            for other, change in [(board, None), *changes_into[board].items()]:
                total = cost + (change_cost(change) if change and other != board else 0)
                if total < alighted[other]:
                    alighted[other] = total
                    heappush(queue, (total, other))
    return ByStop(alighted, boarding)
