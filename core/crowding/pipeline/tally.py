"""Sums assigned days into typical loads."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from core.crowding.loads import BINS, NO_DATA, LoadKey, TypicalLoads, bin_of, service_of
from core.crowding.pipeline.assignment import Assignment
from core.crowding.pipeline.riders import Floats
from core.network.calendar import DayKind
from core.network.model import Line, Network
from core.network.timetable import Timetable
from core.routing.day import Basis

_TRAINS, _RIDERS, _ESTIMATED = range(3)
# A service gets loads of its own only where they differ from the segment's by this much.
_TELLING_PERCENT = 5


class Tally:
    """Trains, riders and estimated riders, by key and bin."""

    def __init__(self) -> None:
        self.sums: dict[LoadKey, Floats] = {}

    def add_day(
        self, kind: DayKind, timetable: Timetable, assignment: Assignment, span_s: range
    ) -> None:
        """`span_s` is when the data was taken. Trains outside it are unknown, not empty."""
        calls, segments = timetable.leaving, timetable.segment_of
        departures_s = timetable.departures_s[calls]
        counted = timetable.day_offsets[timetable.trip_of[calls]] == 0
        counted &= (departures_s >= span_s.start) & (departures_s < span_s.stop)
        calls, segments = calls[counted], segments[counted]
        services: dict[tuple[int, int], int] = {}
        by_trip = np.array(
            [
                services.setdefault(service_of(trip.pattern), len(services))
                for trip in timetable.trips
            ],
            dtype=np.int64,
        )
        distinct, rows = np.unique(
            segments * len(services) + by_trip[timetable.trip_of[calls]], return_inverse=True
        )
        sums = np.zeros((len(distinct), 3, BINS))
        for what, values in enumerate(
            (1, assignment.aboard[calls], assignment.aboard_estimated[calls])
        ):
            np.add.at(sums[:, what], (rows, bin_of(timetable.departures_s[calls])), values)
        ends = list(services)
        for number, row in zip(distinct.tolist(), sums, strict=True):
            segment, service = divmod(number, len(services))
            self._add(LoadKey(kind, timetable.segments[segment], ends[service]), row)

    def absorb(self, other: "Tally") -> None:
        for key, row in other.sums.items():
            self._add(key, row)

    def loads(self, network: Network, counted_lines: Collection[Line] = ()) -> TypicalLoads:
        """A segment that nobody rode is left out: it has no data, and is not empty."""
        by_segment: dict[LoadKey, list[LoadKey]] = defaultdict(list)
        for key in sorted(self.sums):
            by_segment[key._replace(service=None)].append(key)
        keys, rows, bases = [], [], []
        for general, services in by_segment.items():
            total = np.sum([self.sums[key] for key in services], axis=0)
            if not total[_RIDERS].any():
                continue
            line = network.stops[general.segment[0]].line
            is_new = bool(counted_lines) and line not in counted_lines
            is_estimated = is_new or total[_ESTIMATED].sum() > total[_RIDERS].sum() / 2
            usual = _percents(total, line.capacity)
            found = {general: usual}
            for key in services:
                own = _percents(self.sums[key], line.capacity)
                found[key] = np.where(
                    (own != NO_DATA) & (abs(own - usual) >= _TELLING_PERCENT), own, NO_DATA
                )
            for key, row in found.items():
                if (row != NO_DATA).any():
                    keys.append(key)
                    rows.append(row)
                    bases.append(Basis.ESTIMATED if is_estimated else Basis.MEASURED)
        return TypicalLoads(
            keys, np.array(rows, dtype=np.int64).reshape(-1, BINS), bases, fingerprint=""
        )

    def _add(self, key: LoadKey, row: Floats) -> None:
        self.sums[key] = self.sums[key] + row if key in self.sums else row


def _percents(sums: Floats, capacity: int) -> Floats:
    percents = np.rint(100 * sums[_RIDERS] / np.maximum(sums[_TRAINS], 1) / capacity)
    return np.where(sums[_TRAINS] > 0, np.maximum(percents, 1), NO_DATA)
