"""The trains of one day, as arrays.

A *call* is one train at one stop. Calls are numbered train by train, so the calls from c to
c + n are one ride. Times are seconds from the start of the day.
"""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from core.network.calendar import DAY_S, DAY_STARTS_S, HOUR_S, day_start
from core.network.infrastructure import DIRECTIONS, Direction, Segment, StopIndex
from core.network.model import Network
from core.network.trains import Ints, Pattern, Trip

Call: TypeAlias = int
Platform: TypeAlias = int  # a stop in one direction: see `platform_of`
NEVER = 10**9  # later than any time

# A day's timetable reaches this far into its neighbours, for journeys that cross 03:00.
_OVERLAP_S = 4 * HOUR_S


def platform_of(stop: StopIndex, direction: Direction) -> Platform:
    """Numbered so that `divmod(platform, 2)` gives the stop and the direction back."""
    return stop * len(DIRECTIONS) + direction


class Timetable:
    """Arrays by call, unless a comment says otherwise."""

    def __init__(self, trips: Sequence[Trip], day_offsets: Sequence[int], stop_count: int) -> None:
        """`day_offsets` says of each trip whose it is: yesterday's (-1), today's or tomorrow's."""
        self.trips = trips
        self.day_offsets = _ints(day_offsets)  # by trip
        self.stop_count = stop_count
        numbers: dict[Pattern, int] = {}
        # By trip: a position in `patterns`.
        self.pattern_of = _ints([numbers.setdefault(trip.pattern, len(numbers)) for trip in trips])
        self.patterns = list(numbers)

        lengths = _ints([len(pattern.stops) for pattern in self.patterns])[self.pattern_of]
        self.first_calls: Ints = np.concatenate([[0], lengths.cumsum()])  # by trip, and one more
        numbering = np.arange(len(trips), dtype=np.min_scalar_type(len(trips)))
        self.trip_of = cast(Ints, np.repeat(numbering, lengths))
        self.stops = _halved(self._by_call(lambda pattern: pattern.stops))
        starts_s = np.repeat(_ints([trip.start_s for trip in trips]), lengths)
        self.arrivals_s = _halved(starts_s + _joined([trip.timing.arrivals_s for trip in trips]))
        self.departures_s = _halved(
            starts_s + _joined([trip.timing.departures_s for trip in trips])
        )

    @property
    def leaving(self) -> Ints:
        """Every call but each train's last."""
        return np.delete(np.arange(len(self.stops)), self.first_calls[1:] - 1)

    def trip_at(self, call: Call) -> Trip:
        """The train that makes a call."""
        trip: Trip = self.trips[self.trip_of.item(call)]
        return trip

    def position(self, call: Call) -> int:
        """How many calls its train has made before."""
        return call - self.first_calls.item(self.trip_of.item(call))

    def departures_from(self, platform: Platform) -> Ints:
        """The calls that can be boarded there, in order of leaving."""
        calls, firsts = self._departures_by_platform
        return calls[firsts[platform] : firsts[platform + 1]]

    @property
    def platforms(self) -> Ints:
        """The platform of each call."""
        return self._by_call(
            lambda pattern: [platform_of(stop, pattern.direction) for stop in pattern.stops]
        )

    @property
    def can_board(self) -> NDArray[np.bool_]:
        """Whether riders may get on at each call."""
        return self._by_call(lambda pattern: pattern.boardings).astype(bool)

    @property
    def can_alight(self) -> NDArray[np.bool_]:
        """Whether riders may get off at each call."""
        return self._by_call(lambda pattern: pattern.alightings).astype(bool)

    @cached_property
    def _departures_by_platform(self) -> tuple[Ints, Ints]:
        """Kept only for the days that `departures_from` is asked about."""
        return self.departures_by_platform()

    def departures_by_platform(self) -> tuple[Ints, Ints]:
        """Calls that can be boarded, by platform and then time; and where each platform's begin."""
        calls = np.flatnonzero(self.can_board)
        platforms = self.platforms[calls]
        order = np.argsort(platforms * NEVER + self.departures_s[calls], kind="stable")
        every_platform = np.arange(len(DIRECTIONS) * self.stop_count + 1)
        return _halved(calls[order]), np.searchsorted(platforms[order], every_platform)

    @property
    def segments(self) -> list[Segment]:
        """Every pair of stops that some train calls at one after the other."""
        return self._numbered_segments[0]

    @property
    def segment_of(self) -> Ints:
        """For each of `leaving`, its position in `segments`."""
        return self._numbered_segments[1]

    @cached_property
    def _numbered_segments(self) -> tuple[list[Segment], Ints]:
        calls = self.leaving
        pairs = self.stops[calls].astype(np.int64) * self.stop_count + self.stops[calls + 1]
        distinct, numbers = np.unique(pairs, return_inverse=True)
        return [divmod(pair, self.stop_count) for pair in distinct.tolist()], _halved(numbers)

    def _by_call(self, along: Callable[[Pattern], Sequence[int]]) -> Ints:
        by_pattern = [_ints(along(pattern)) for pattern in self.patterns]
        return _joined([by_pattern[number] for number in self.pattern_of.tolist()])


def timetable_on(network: Network, day: date) -> Timetable:
    """Every train that a journey could use if it starts between 03:00 and 03:00."""
    trips: list[Trip] = []
    day_offsets: list[int] = []
    for offset, shift_s in zip((-1, 0, 1), neighbour_shifts_s(network, day), strict=True):
        for trip in network.schedule.trips(day + timedelta(offset)):
            start_s = trip.start_s + shift_s
            if offset == 0:
                trips.append(trip)
            elif (
                start_s < DAY_S + DAY_STARTS_S + _OVERLAP_S
                and start_s + trip.timing.arrivals_s[-1] > DAY_STARTS_S - _OVERLAP_S
            ):
                trips.append(trip._replace(start_s=start_s))
        day_offsets += [offset] * (len(trips) - len(day_offsets))
    return Timetable(trips, day_offsets, len(network.stops))


def neighbour_shifts_s(network: Network, day: date) -> tuple[int, ...]:
    """When yesterday, today and tomorrow start: 24 hours apart unless the clocks change."""
    starts = [day_start(day + timedelta(offset), network.timezone) for offset in (-1, 0, 1)]
    return tuple(start - starts[1] for start in starts)


def _ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def _halved(values: Ints) -> Ints:
    """In 32 bits, because a bot keeps a week of timetables in memory."""
    return cast(Ints, values.astype(np.int32))


def _joined(arrays: list[Ints]) -> Ints:
    return np.concatenate([_ints([]), *arrays])
