"""The trains of one day, laid out for looking up.

A *call* is one train at one stop. Calls are numbered train by train, so the calls from c to
c + n are one ride. Times are seconds from the start of the day.
"""

from array import array
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from core.network.calendar import DAY_S, DAY_TURNS_S, HOUR_S, day_start
from core.network.model import (
    Change,
    Heading,
    Ints,
    Network,
    Pattern,
    Segment,
    StopIndex,
    Timing,
    Trip,
)

Call: TypeAlias = int
NEVER = 10**9  # later than any time

# A day's timetable reaches this far into its neighbours, for journeys that cross the turn.
_OVERLAP_S = 4 * HOUR_S
# With no train on the move for this long, the network has closed for the night.
_NIGHT_S = 2 * HOUR_S


class Board(NamedTuple):
    """The departures from one stop in one heading, in order."""

    times_s: Sequence[int]
    calls: Sequence[Call]
    onward: list[Mapping[StopIndex, int]]  # for each train: how many calls away each stop is
    quickest_s: Mapping[StopIndex, int]  # no train gets to the stop in less


class Timetable:
    def __init__(
        self,
        trips: Sequence[Trip],
        day_offsets: Sequence[int],
        changes: Sequence[Mapping[StopIndex, Change]],
    ) -> None:
        """`day_offsets` says of each trip whose it is: yesterday's (-1), today's or tomorrow's."""
        self.trips = trips
        self.day_offsets = np.array(day_offsets, dtype=np.int64)
        self.changes = changes

        lengths = np.array([len(trip.pattern.stops) for trip in trips], dtype=np.int64)
        stops_of = cache(lambda pattern: np.array(pattern.stops))
        starts_s = np.repeat(_ints([trip.start_s for trip in trips]), lengths)
        self.first_calls: Ints = np.concatenate([[0], lengths.cumsum()])  # by trip, and one more
        self.trip_of: Ints = np.repeat(np.arange(len(trips)), lengths)
        self.stops = _joined([stops_of(trip.pattern) for trip in trips])
        self.arrivals_s = starts_s + _joined([trip.timing.arrivals_s for trip in trips])
        self.departures_s = starts_s + _joined([trip.timing.departures_s for trip in trips])
        # Read one at a time, a memoryview is several times quicker than an array.
        self.stop_at = self.stops.data
        self.arrival_at = self.arrivals_s.data
        self.departure_at = self.departures_s.data

        self.leaving: Ints = np.delete(np.arange(len(self.stops)), self.first_calls[1:] - 1)
        pairs = self.stops[self.leaving] * len(changes) + self.stops[self.leaving + 1]
        distinct, numbers = np.unique(pairs, return_inverse=True)
        self.segments: list[Segment] = [divmod(pair, len(changes)) for pair in distinct.tolist()]
        self.segment_of: Ints = numbers  # for each of `leaving`, its place in `segments`
        self.boards = _Boards(self)

    def trip_at(self, call: Call) -> Trip:
        trip: Trip = self.trips[self.trip_of.data[call]]
        return trip

    def catch(
        self, board: StopIndex, alight: StopIndex, heading: Heading, ready_s: int, patience_s: int
    ) -> tuple[Call, Call] | None:
        """Of the trains that call at both stops, the one that gets there first."""
        times_s, calls, onward, quickest_to_s = self.boards[board, heading]
        quickest_s = quickest_to_s.get(alight)
        if quickest_s is None:
            return None
        best, best_s = None, NEVER
        leave_by_s = ready_s + patience_s
        turn = bisect_left(times_s, ready_s)
        while times_s[turn] <= leave_by_s:
            if away := onward[turn].get(alight):
                call = calls[turn]
                arrival_s = self.arrival_at[call + away]
                if arrival_s < best_s:
                    best, best_s = (call, call + away), arrival_s
                    # Only a train that leaves before this could still overtake.
                    if arrival_s - quickest_s <= leave_by_s:
                        leave_by_s = arrival_s - quickest_s - 1
            turn += 1
        return best

    def least_by_segment(self, values: Ints, among: Ints | slice = slice(None)) -> Ints:
        """The least value on each segment. `values` go with `leaving[among]`."""
        least = np.full(len(self.segments), NEVER * NEVER)
        np.minimum.at(least, self.segment_of[among], values)
        return least

    def closing_time(self, after_s: int) -> int:
        """When the last train stops, of the service that runs at or next starts after a time."""
        return next((close_s for close_s in self._closing_times_s if close_s >= after_s), after_s)

    @cached_property
    def _closing_times_s(self) -> list[int]:
        starts_s = self.departures_s[self.first_calls[:-1]]
        order = starts_s.argsort()
        busy_until_s = np.maximum.accumulate(self.arrivals_s[self.first_calls[1:] - 1][order])
        next_start_s = np.append(starts_s[order][1:], NEVER)
        return [int(close_s) for close_s in busy_until_s[next_start_s - busy_until_s > _NIGHT_S]]

    @cached_property
    def leaving_by_time(self) -> tuple[Ints, Ints]:
        """The places in `leaving` in order of departure, and those departures."""
        departures_s = self.departures_s[self.leaving]
        order = departures_s.argsort()
        return order, departures_s[order]

    @cached_property
    def changes_into(self) -> Sequence[Mapping[StopIndex, Change]]:
        """For each stop, the stops that a rider can change from."""
        changes: list[dict[StopIndex, Change]] = [{} for _ in self.changes]
        for start, ends in enumerate(self.changes):
            for end, change in ends.items():
                changes[end][start] = change
        return changes

    @cached_property
    def mirror(self) -> "Timetable":
        """The same trains with time running backwards: a latest departure is an earliest arrival.

        Call c here is call `len(stops) - 1 - c` there, at the negative of its time.
        """

        @cache
        def pattern(forward: Pattern) -> Pattern:
            last = len(forward.stops) - 1
            return Pattern(
                forward.stops[::-1],
                forward.heading,
                no_boarding=frozenset(last - position for position in forward.no_alighting),
                no_alighting=frozenset(last - position for position in forward.no_boarding),
            )

        @cache
        def timing(forward: Timing) -> Timing:
            return Timing(-forward.departures_s[::-1], -forward.arrivals_s[::-1])

        trips = [
            Trip(trip.id, pattern(trip.pattern), timing(trip.timing), -trip.start_s)
            for trip in reversed(self.trips)
        ]
        return Timetable(trips, self.day_offsets[::-1].tolist(), self.changes_into)


class _Boards(dict[tuple[StopIndex, Heading], Board]):
    """Departure boards, each made when first asked for."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        leaving = timetable.leaving
        headings = _ints([trip.pattern.heading for trip in timetable.trips])
        numbers = timetable.stops[leaving] * 2 + headings[timetable.trip_of[leaving]]
        order = np.argsort(numbers * NEVER + timetable.departures_s[leaving], kind="stable")
        self._calls = leaving[order]
        self._bounds = np.searchsorted(numbers[order], np.arange(2 * len(timetable.changes) + 1))

        patterns: dict[Pattern, int] = {}
        self._pattern_of = _ints(
            [patterns.setdefault(trip.pattern, len(patterns)) for trip in timetable.trips]
        )
        self._patterns = list(patterns)
        next_arrivals_s = timetable.arrivals_s[leaving + 1]
        moving_s = timetable.least_by_segment(next_arrivals_s - timetable.departures_s[leaving])
        self._least_moving_s = dict(zip(timetable.segments, moving_s.tolist(), strict=True))
        # A train does not dwell at its origin.
        passing = np.flatnonzero(np.isin(leaving, timetable.first_calls, invert=True))
        whole_s = timetable.least_by_segment(
            (next_arrivals_s - timetable.arrivals_s[leaving])[passing], passing
        )
        self._least_with_dwell_s = dict(zip(timetable.segments, whole_s.tolist(), strict=True))

    def __missing__(self, key: tuple[StopIndex, Heading]) -> Board:
        timetable = self._timetable
        number = key[0] * 2 + key[1]
        calls = self._calls[self._bounds[number] : self._bounds[number + 1]]
        trips = timetable.trip_of[calls]
        places = self._pattern_of[trips] * NEVER + calls - timetable.first_calls[trips]
        distinct, which = np.unique(places, return_inverse=True)

        quickest_s: dict[StopIndex, int] = {}
        onward: list[dict[StopIndex, int]] = []
        alike: dict[tuple[tuple[StopIndex, int], ...], dict[StopIndex, int]] = {}
        for place in distinct.tolist():
            pattern, position = divmod(place, NEVER)
            reach = self._reach(self._patterns[pattern], position, quickest_s)
            onward.append(alike.setdefault(tuple(reach.items()), reach))
        # The last time is a sentinel: it ends every scan.
        times_s = [*timetable.departures_s[calls].tolist(), 2 * NEVER]
        by_train = [onward[each] for each in which.tolist()]
        # Arrays, because a search through a list's scattered ints misses the cache at each step.
        self[key] = Board(array("i", times_s), array("i", calls.tolist()), by_train, quickest_s)
        return self[key]

    def _reach(
        self, pattern: Pattern, position: int, quickest_s: dict[StopIndex, int]
    ) -> dict[StopIndex, int]:
        """Where a train leads from one of its calls, short of coming round again."""
        reach: dict[StopIndex, int] = {}
        if position in pattern.no_boarding:
            return reach
        ride_s = 0
        for away, segment in enumerate(pairwise(pattern.stops[position:]), start=1):
            stop = segment[1]
            if stop == pattern.stops[position] and position + away not in pattern.no_boarding:
                break
            ride_s += (self._least_moving_s if away == 1 else self._least_with_dwell_s)[segment]
            if position + away not in pattern.no_alighting and stop not in reach:
                reach[stop] = away
                quickest_s[stop] = min(ride_s, quickest_s.get(stop, NEVER))
        return reach


def timetable_on(network: Network, day: date) -> Timetable:
    """Every train that a journey could use if it starts between two turns of the day."""
    trips: list[Trip] = []
    day_offsets: list[int] = []
    for offset, shift_s in zip((-1, 0, 1), neighbour_shifts_s(network, day), strict=True):
        for trip in network.schedule.trips(day + timedelta(offset)):
            start_s = trip.start_s + shift_s
            if offset == 0:
                trips.append(trip)
            elif (
                start_s < DAY_S + DAY_TURNS_S + _OVERLAP_S
                and start_s + trip.timing.arrivals_s[-1] > DAY_TURNS_S - _OVERLAP_S
            ):
                trips.append(trip._replace(start_s=start_s))
        day_offsets += [offset] * (len(trips) - len(day_offsets))
    return Timetable(trips, day_offsets, network.changes)


def neighbour_shifts_s(network: Network, day: date) -> tuple[int, ...]:
    """When yesterday, today and tomorrow start: 24 hours apart unless the clocks change."""
    starts = [day_start(day + timedelta(offset), network.timezone) for offset in (-1, 0, 1)]
    return tuple(start - starts[1] for start in starts)


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def _joined(arrays: list[Ints]) -> Ints:
    return np.concatenate([_ints([]), *arrays])
