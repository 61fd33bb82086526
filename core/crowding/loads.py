"""Typical loads by segment, direction, kind of day and quarter of an hour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.crowding.provenance import Provenance
from core.network.calendar import DAY_S, DAY_STARTS_S, MINUTE_S, DayKind
from core.network.infrastructure import Segment, StopIndex
from core.network.trains import Ints, Pattern
from core.timetable.loads import FULL, Basis, CallLoads
from core.timetable.timetable import Timetable

BIN_S = 15 * MINUTE_S
BINS = DAY_S // BIN_S  # counted from the start of the service day, 03:00
NO_DATA = -1

# For a kind of day without loads, the kinds whose loads are used instead, best first. Failing
# those, any will do.
_LIKE_KINDS = {
    DayKind.WORKDAY: (DayKind.FRIDAY, DayKind.SATURDAY, DayKind.WEEKEND, DayKind.SUNDAY),
    DayKind.FRIDAY: (DayKind.WORKDAY, DayKind.SATURDAY, DayKind.WEEKEND, DayKind.SUNDAY),
    DayKind.SATURDAY: (DayKind.WEEKEND, DayKind.SUNDAY, DayKind.HOLIDAY),
    DayKind.SUNDAY: (DayKind.WEEKEND, DayKind.SATURDAY, DayKind.HOLIDAY),
    DayKind.WEEKEND: (DayKind.SUNDAY, DayKind.SATURDAY, DayKind.HOLIDAY),
    DayKind.HOLIDAY: (DayKind.SUNDAY, DayKind.WEEKEND, DayKind.SATURDAY),
}


class LoadKey(NamedTuple):
    """What one row of typical loads applies to."""

    kind: DayKind
    segment: Segment
    # Set on a row for only those trains that run from one stop to another, such as short workings.
    service: tuple[StopIndex, StopIndex] | None = None


def bin_of(times_s: Ints) -> Ints:
    """The quarter of an hour that each time falls in, counted from 03:00 and wrapping round."""
    return (times_s - DAY_STARTS_S) // BIN_S % BINS


def is_repeat(timetable: Timetable) -> NDArray[np.bool_]:
    """For each call, whether another trip stands for the same train as it leaves."""
    repeats = np.zeros(len(timetable.stops), dtype=bool)
    for trip, first in zip(timetable.trips, timetable.first_calls.tolist(), strict=False):
        for position in trip.repeats:
            repeats[first + position] = True
    return repeats


def service_of(pattern: Pattern) -> tuple[StopIndex, StopIndex]:
    """The usual first and last stop, which tell a short working from a full-length train."""
    return pattern.cut_from or (pattern.stops[0], pattern.stops[-1])


@dataclass(frozen=True, eq=False)
class TypicalLoads:
    """A table of loads, with a row for each key and a column for each quarter of an hour."""

    keys: Sequence[LoadKey]
    percents: Ints  # of rated capacity, by key and then by bin; NO_DATA where there is none
    bases: Sequence[Basis]  # by key
    provenance: Provenance | None = None
    stops_without_data: Sequence[StopIndex] = ()  # those of the lines that show no crowding
    # Keys name only the usual stops. This gives the one for each variant of a stop.
    usual_stops: Mapping[StopIndex, StopIndex] = field(default_factory=dict)

    def on(self, timetable: Timetable, kinds: Sequence[DayKind]) -> CallLoads:
        """The load leaving each call. `kinds` are those of yesterday, today and tomorrow."""

        @cache
        def rows(pattern: Pattern, kind: DayKind) -> Ints:
            """For each call, the row for the segment and the row for this service on it."""
            row_pairs = []
            for segment in pairwise(pattern.stops):
                key = self.key_for(kind, segment) or LoadKey(kind, segment)
                row = self._rows.get(key, self._average_rows[kind])
                row_pairs.append(
                    (
                        row,
                        self._rows.get(key._replace(service=self._usual(service_of(pattern))), row),
                    )
                )
            return np.array([*row_pairs, row_pairs[-1]])

        kinds_with_data = [self._stand_in(kind) for kind in kinds]
        days = (timetable.day_offsets + 1).tolist()
        by_trip = [
            rows(trip.pattern, kinds_with_data[day])
            for trip, day in zip(timetable.trips, days, strict=True)
        ]
        general, special = np.concatenate([np.zeros((0, 2), dtype=np.int64), *by_trip]).T
        bins = bin_of(timetable.departures_s)
        percents = self._filled[special, bins]
        percents = np.where(percents == NO_DATA, self._filled[general, bins], percents)
        bases = np.array([*self.bases, *[Basis.ESTIMATED] * len(self._average_rows)])[general]
        if kinds_with_data[1] not in _own_kinds(kinds[1]):
            bases[:] = Basis.ESTIMATED
        is_unknown = np.isin(timetable.stops, self.stops_without_data)
        percents[is_unknown], bases[is_unknown] = 0, Basis.NONE
        return CallLoads(timetable, percents * (FULL // 100), bases)

    def key_for(self, kind: DayKind, segment: Segment) -> LoadKey | None:
        """The key of the segment's own row for that kind of day, if it has one."""
        keys = (LoadKey(own, self._usual(segment)) for own in _own_kinds(kind))
        return next((key for key in keys if key in self._rows), None)

    def _usual(self, stops: tuple[StopIndex, StopIndex]) -> tuple[StopIndex, StopIndex]:
        start, end = stops
        return self.usual_stops.get(start, start), self.usual_stops.get(end, end)

    def _stand_in(self, kind: DayKind) -> DayKind:
        similar_kinds = (kind, *_LIKE_KINDS[kind], *DayKind)
        return next(similar for similar in similar_kinds if similar in self._average_rows)

    @cached_property
    def _rows(self) -> dict[LoadKey, int]:
        return {key: row for row, key in enumerate(self.keys)}

    @cached_property
    def _average_rows(self) -> dict[DayKind, int]:
        kinds = dict.fromkeys(key.kind for key in self.keys)
        return {kind: len(self.keys) + number for number, kind in enumerate(kinds)}

    @cached_property
    def _filled(self) -> Ints:
        """The rows with their gaps filled, then the network's average for each kind of day.

        A segment without data takes that average, so routing neither favours nor avoids it.
        """
        filled = self.percents.copy()
        is_general = np.array([key.service is None for key in self.keys])
        filled[is_general] = _nearest_known(filled[is_general])
        kinds = np.array([key.kind.value for key in self.keys])
        averages = [
            np.ceil(filled[is_general & (kinds == kind.value)].mean(axis=0))
            for kind in self._average_rows
        ]
        return np.vstack([filled, *averages]).astype(np.int64)


def _own_kinds(kind: DayKind) -> tuple[DayKind, ...]:
    """The kinds whose loads are that day's own and no estimate: a weekend's serve both its days."""
    return (kind, DayKind.WEEKEND) if kind in (DayKind.SATURDAY, DayKind.SUNDAY) else (kind,)


def _nearest_known(percents: Ints) -> Ints:
    bins = np.arange(BINS)
    known = percents != NO_DATA
    before = np.maximum.accumulate(np.where(known, bins, -2 * BINS), axis=1)
    after = np.minimum.accumulate(np.where(known, bins, 3 * BINS)[:, ::-1], axis=1)[:, ::-1]
    return np.take_along_axis(
        percents, np.where(bins - before <= after - bins, before, after), axis=1
    )


@dataclass(frozen=True)
class FeedLoads:
    """The loads that a network's own trips carry. Most networks have none."""

    stops_without_data: Sequence[StopIndex] = ()  # those of the lines that show no crowding

    def on(self, timetable: Timetable, kinds: Sequence[DayKind]) -> CallLoads:
        """The load leaving each call. A call without one takes its quarter hour's average."""
        loads = np.full(len(timetable.stops), NO_DATA)
        for trip, first in zip(timetable.trips, timetable.first_calls.tolist(), strict=False):
            if trip.loads is not None:
                loads[first : first + len(trip.loads)] = trip.loads
        known = loads != NO_DATA
        if not known.any():
            return CallLoads(timetable, np.zeros_like(loads), np.full_like(loads, Basis.NONE))
        bins = bin_of(timetable.departures_s)
        counts = np.bincount(bins[known], minlength=BINS)
        means = np.bincount(bins[known], loads[known], BINS) // np.maximum(counts, 1)
        average = _nearest_known(np.where(counts > 0, means, NO_DATA).astype(np.int64)[None, :])[0]
        bases = np.where(known, Basis.MEASURED, Basis.ESTIMATED)
        loads = np.where(known, loads, average[bins])
        is_unknown = np.isin(timetable.stops, self.stops_without_data)
        loads[is_unknown], bases[is_unknown] = 0, Basis.NONE
        return CallLoads(timetable, loads, bases)
