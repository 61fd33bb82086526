"""A day's loads by segment and time, whatever the train."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from core.network.calendar import DAY_S, DAY_STARTS_S, MINUTE_S
from core.network.infrastructure import Segment
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDay

STEP_S = 5 * MINUTE_S
STEPS = DAY_S // STEP_S  # counted from the start of the service day, 03:00
# A step's load is a mean over its neighbours too, or short workings would make it zigzag.
_SMOOTHING = (1, 2, 3, 2, 1)


def step_of(time_s: int) -> int:
    """The five-minute step that a time falls in, clamped to the service day."""
    return min(max((time_s - DAY_STARTS_S) // STEP_S, 0), STEPS - 1)


def step_start_s(step: int) -> int:
    """When the step starts, in seconds on the service day's clock."""
    return DAY_STARTS_S + step * STEP_S


class LoadProfile:
    """One service day's mean load, with a row for each segment and a column for each step."""

    def __init__(self, day: ServiceDay) -> None:
        self.day = day
        timetable = day.timetable
        leaving = timetable.leaving
        steps = (timetable.departures_s[leaving] - DAY_STARTS_S) // STEP_S
        today = (steps >= 0) & (steps < STEPS)
        cells = timetable.segment_of[today] * STEPS + steps[today]
        size = len(timetable.segments) * STEPS
        loads, bases = day.loads.loads[leaving[today]], day.loads.bases[leaving[today]]
        is_known, is_typical = bases != Basis.NONE, bases < Basis.REPORTED

        def sums(values: np.ndarray | None) -> NDArray[np.float64]:
            return _around(np.bincount(cells, values, size).reshape(-1, STEPS))

        # Where some trains' loads are known, the stand-ins for the others are left out.
        known_trains = sums(is_known)
        self.is_known = known_trains > 0
        trains = np.where(self.is_known, known_trains, sums(None))
        totals = np.where(self.is_known, sums(loads * is_known), sums(loads))
        self.rows: dict[Segment, int] = {
            segment: row for row, segment in enumerate(timetable.segments)
        }
        # Thousandths of capacity, by row and step. NaN while no train runs.
        self.loads: NDArray[np.float64] = totals / np.where(trains > 0, trains, np.nan)
        self.bases = np.full(len(self.rows), Basis.NONE, np.int8)  # of typical loads, by row
        np.maximum.at(self.bases, timetable.segment_of[today][is_typical], bases[is_typical])
        self.step_bases = self.bases[:, None] * self.is_known  # by row and step
        for basis in (Basis.REPORTED, Basis.LIVE):
            if basis in bases:
                self.step_bases[sums(bases == basis) > 0] = basis

    def basis(self, row: int, step: int) -> Basis:
        """What that one load rests on."""
        return Basis(self.step_bases[row, step])

    def parallel(self, segment: Segment) -> list[Segment]:
        """The day's segments of that line between those two stations, at whichever platforms."""
        ends = map(self.day.network.parallel_stops, segment)
        return [(start, end) for start, end in product(*ends) if (start, end) in self.rows]

    def fullest_row(self, segment: Segment, step: int) -> int | None:
        """The row of the fullest of the `parallel` segments. None if no train runs at that step."""
        rows = [self.rows[other] for other in self.parallel(segment)]
        running = (row for row in rows if not np.isnan(self.loads[row, step]))
        return max(running, key=lambda row: self.loads[row, step], default=None)


def _around(values: np.ndarray) -> NDArray[np.float64]:
    padded = np.pad(values.astype(float), ((0, 0), (len(_SMOOTHING) // 2,) * 2))
    return np.asarray(
        sum(weight * padded[:, offset : offset + STEPS] for offset, weight in enumerate(_SMOOTHING))
    )
