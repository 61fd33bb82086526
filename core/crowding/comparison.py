"""Scores one set of loads against another, such as an operator's own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.crowding.loads import BIN_S, BINS, NO_DATA, LoadKey, TypicalLoads
from core.network.calendar import DAY_STARTS_S, HOUR_S, DayKind
from core.network.trains import Ints
from core.timetable.loads import FULL, RED_FROM, YELLOW_FROM, Band

PEAKS_S = (range(7 * HOUR_S, 9 * HOUR_S), range(17 * HOUR_S, 19 * HOUR_S))
_STEPS = (4, 2, 1)  # in bins


class Score(NamedTuple):
    """How well loads agree with a reference. None where the cells cannot tell."""

    cells: int
    correlation: float | None
    error: float  # the mean absolute difference, in points
    level: float | None  # their mean over the reference's
    same_band: float
    red_found: float | None  # the share of the reference's red cells that are red
    red_right: float | None  # the share of their own red cells that are red in the reference


@dataclass(frozen=True)
class Cells:
    """Parallel arrays, with an element for each segment and time that both sets have a load for."""

    stops: Ints  # where the segment starts
    starts_s: Ints
    percents: NDArray[np.float64]
    reference: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.stops)

    def during(self, spans_s: Sequence[range]) -> "Cells":
        """Those that start within any of these times."""
        starts_s = self.starts_s
        return self._where(
            np.any([(starts_s >= span.start) & (starts_s < span.stop) for span in spans_s], axis=0)
        )

    def leaving(self, stops: Sequence[int]) -> "Cells":
        """Those whose segments start at these stops, such as a line's."""
        return self._where(np.isin(self.stops, stops))

    def score(self) -> Score:
        """There must be at least one cell."""
        ours, theirs = self.percents, self.reference
        our_bands, their_bands = bands_of(ours), bands_of(theirs)
        is_red, should_be = our_bands == Band.RED, their_bands == Band.RED
        return Score(
            len(self),
            float(np.corrcoef(ours, theirs)[0, 1]) if np.ptp(ours) and np.ptp(theirs) else None,
            float(np.abs(ours - theirs).mean()),
            float(ours.sum() / theirs.sum()) if theirs.any() else None,
            float((our_bands == their_bands).mean()),
            float(is_red[should_be].mean()) if should_be.any() else None,
            float(should_be[is_red].mean()) if is_red.any() else None,
        )

    def _where(self, kept: NDArray[np.bool_]) -> "Cells":
        return Cells(
            self.stops[kept], self.starts_s[kept], self.percents[kept], self.reference[kept]
        )


class Comparison(NamedTuple):
    """The cells of each kind of day that both sets have."""

    by_kind: dict[DayKind, Cells]
    step_s: int  # the length of a cell
    unmatched: int  # the reference's cells for which the other set has no load


def compare(loads: TypicalLoads, reference: TypicalLoads) -> Comparison:
    """Pairs the cells at the coarser of the two steps. No gap is filled, and no day stands in."""
    ours, theirs = _general_rows(loads), _general_rows(reference)
    step = max(_step(np.array(list(rows.values()))) for rows in (ours, theirs))
    starts_s = DAY_STARTS_S + step * BIN_S * np.arange(BINS // step)
    by_kind, unmatched = {}, 0
    for kind in DayKind:
        if not (keys := [key for key in theirs if key.kind == kind]):
            continue
        wanted = np.array([_means([theirs[key]], step) for key in keys])
        found = np.array([_means(_rows_for(key, ours), step) for key in keys])
        rows, times = np.nonzero(~np.isnan(wanted + found))
        unmatched += int((~np.isnan(wanted)).sum()) - len(rows)
        if len(rows):
            stops = np.array([key.segment[0] for key in keys])
            by_kind[kind] = Cells(
                stops[rows], starts_s[times], found[rows, times], wanted[rows, times]
            )
    return Comparison(by_kind, step * BIN_S, unmatched)


def bands_of(percents: NDArray[np.float64]) -> Ints:
    """The Band of each load."""
    return np.digitize(percents * FULL / 100, (YELLOW_FROM, RED_FROM))


def _general_rows(loads: TypicalLoads) -> dict[LoadKey, Ints]:
    rows = zip(loads.keys, loads.percents, strict=True)
    return {key: row for key, row in rows if key.service is None}


def _rows_for(key: LoadKey, rows: dict[LoadKey, Ints]) -> list[Ints]:
    """A weekend is matched with its Saturday and Sunday, and each of those with the weekend."""
    days = (DayKind.SATURDAY, DayKind.SUNDAY)
    others = days if key.kind == DayKind.WEEKEND else (DayKind.WEEKEND,) * (key.kind in days)
    keys = [key] if key in rows else [key._replace(kind=kind) for kind in others]
    return [rows[own] for own in keys if own in rows]


def _step(percents: Ints) -> int:
    """The most bins within which no load ever changes: 2 for an import by the half hour."""
    for step in _STEPS[:-1]:
        grouped = percents.reshape(len(percents), -1, step)
        if ((grouped == grouped.max(axis=2, keepdims=True)) | (grouped == NO_DATA)).all():
            return step
    return _STEPS[-1]


def _means(rows: list[Ints], step: int) -> NDArray[np.float64]:
    """By cell, with NaN where no row has a load."""
    grouped = np.array(rows).reshape(len(rows), BINS // step, step)
    known = (grouped != NO_DATA).sum(axis=(0, 2))
    return np.where(known, grouped.clip(0).sum(axis=(0, 2)) / known.clip(1), np.nan)
