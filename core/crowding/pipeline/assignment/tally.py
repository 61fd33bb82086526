"""Sums assigned days into typical loads."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from core.crowding.loads import BINS, NO_DATA, LoadKey, TypicalLoads, bin_of, is_repeat, service_of
from core.crowding.pipeline.assignment.boarding import Assignment
from core.crowding.pipeline.riders import Flags, Floats
from core.network.calendar import DayKind
from core.network.infrastructure import Line
from core.network.model import Network
from core.timetable.loads import Basis
from core.timetable.timetable import Timetable

_TRAINS, _RIDERS, _ESTIMATED = range(3)
# A service gets loads of its own only where they differ from the segment's by this much, and do so
# over several trains around that time. One train's load says more about the gap before it.
_DISTINCT_PERCENT = 5
_DISTINCT_TRAINS = 3  # in a day
_AROUND = np.ones(5)  # bins
# Where trains are built from headways, which quarter of an hour a train falls in is luck.
_SHARED_WITH_NEIGHBOURS = np.array([1, 2, 1])


class Tally:
    """Trains, riders and estimated riders, by key and bin."""

    def __init__(self) -> None:
        self.sums: dict[LoadKey, Floats] = {}
        self.days: Counter[DayKind] = Counter()

    def add_day(
        self,
        kind: DayKind,
        timetable: Timetable,
        assignment: Assignment,
        span_s: range,
        is_new: Flags,
    ) -> None:
        """Add one day's assignment to the sums.

        `span_s` is when the data was collected. Trains outside it are unknown, not empty.
        `is_new` marks the stops of stations without data. On a segment to or from one, all riders
        count as estimated, even those passing through, since the data does not cover that segment.
        """
        self.days[kind] += 1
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
        is_unseen = is_new[timetable.stops[calls]] | is_new[timetable.stops[calls + 1]]
        aboard = assignment.aboard[calls]
        estimated = np.where(is_unseen, aboard, assignment.aboard_estimated[calls])
        # A dividing train's riders are spread over its trips, but it is one train.
        for quantity, values in enumerate((~is_repeat(timetable)[calls], aboard, estimated)):
            np.add.at(sums[:, quantity], (rows, bin_of(timetable.departures_s[calls])), values)
        ends = list(services)
        for number, row in zip(distinct.tolist(), sums, strict=True):
            segment, service = divmod(number, len(services))
            self._add(LoadKey(kind, timetable.segments[segment], ends[service]), row)

    def absorb(self, other: "Tally") -> None:
        """Add another tally's days and sums to this one."""
        self.days += other.days
        for key, row in other.sums.items():
            self._add(key, row)

    def loads(self, network: Network, counted_lines: Collection[Line] = ()) -> TypicalLoads:
        """Mean loads over the days. A segment that nobody rode is left out, as having no data.

        On an estimated timetable, loads are smoothed over time and no service gets its own.
        """
        is_built = network.schedule.is_estimate
        sums = self._at_usual_stops(network.usual_stops)
        by_segment: dict[LoadKey, list[LoadKey]] = defaultdict(list)
        for key in sorted(sums):
            by_segment[key._replace(service=None)].append(key)
        keys, rows, bases = [], [], []
        for general, services in by_segment.items():
            total = np.sum([sums[key] for key in services], axis=0)
            if not total[_RIDERS].any():
                continue
            line = network.stops[general.segment[0]].line
            is_new = bool(counted_lines) and line not in counted_lines
            is_estimated = is_new or total[_ESTIMATED].sum() > total[_RIDERS].sum() / 2
            percents_of = {
                general: _percents(_smoothed(total) if is_built else total, line.capacity)
            }
            for key in () if is_built else services:
                is_distinct = _is_distinct(sums[key], total, line.capacity, self.days[key.kind])
                percents_of[key] = np.where(
                    is_distinct, _percents(sums[key], line.capacity), NO_DATA
                )
            for key, row in percents_of.items():
                if (row != NO_DATA).any():
                    keys.append(key)
                    rows.append(row)
                    bases.append(Basis.ESTIMATED if is_estimated else Basis.MEASURED)
        return TypicalLoads(
            keys,
            np.array(rows, dtype=np.int64).reshape(-1, BINS),
            bases,
            usual_stops=dict(enumerate(network.usual_stops)),
        )

    def _at_usual_stops(self, usual: Sequence[int]) -> dict[LoadKey, Floats]:
        """The sums with each stop's variants together, since a loads file names stops by id."""
        merged = Tally()
        for (kind, (start, end), service), row in self.sums.items():
            ends = service and (usual[service[0]], usual[service[1]])
            merged._add(LoadKey(kind, (usual[start], usual[end]), ends), row)
        return merged.sums

    def _add(self, key: LoadKey, row: Floats) -> None:
        self.sums[key] = self.sums[key] + row if key in self.sums else row


def _is_distinct(service: Floats, total: Floats, capacity: int, days: int) -> Flags:
    """In which bins one service is plainly fuller or emptier than the segment's trains."""
    usual_riders = total[_RIDERS] / np.maximum(total[_TRAINS], 1)
    excess = (
        100 * (service[_RIDERS] - service[_TRAINS] * usual_riders) / capacity
    )  # summed over trains
    excess_around, trains_around = (
        np.convolve(values, _AROUND, "same") for values in (excess, service[_TRAINS])
    )
    is_distinct: Flags = (
        (trains_around >= _DISTINCT_TRAINS * days)
        & (abs(excess_around) >= _DISTINCT_PERCENT * trains_around)
        & (excess * excess_around > 0)
    )
    return is_distinct


def _smoothed(sums: Floats) -> Floats:
    """Each bin with its neighbours. One without trains stays without."""
    around = np.array([np.convolve(row, _SHARED_WITH_NEIGHBOURS, "same") for row in sums])
    return np.where(sums[_TRAINS] > 0, around, 0)


def _percents(sums: Floats, capacity: int) -> Floats:
    percents = np.rint(100 * sums[_RIDERS] / np.maximum(sums[_TRAINS], 1) / capacity)
    return np.where(sums[_TRAINS] > 0, np.maximum(percents, 1), NO_DATA)
