"""Shifts typical loads by what riders and the operator say now."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.crowding.profile import STEP_S, STEPS, LoadProfile, step_of, step_start_s
from core.network.calendar import MINUTE_S
from core.network.model import Ints, Segment
from core.routing.day import RED_FROM, YELLOW_FROM, Basis, CallLoads, Day

OPERATOR = 0  # in place of a rider's id
FADE_S = 30 * MINUTE_S
QUORUM = 2  # riders who must agree before a segment can change its band
MAX_LOAD = 2000

_TYPICAL_WEIGHT = 1.0  # in fresh reports
_OPERATOR_WEIGHT = 50.0
_LONE_SHIFT = 30  # the most that one rider moves a load
_NEUTRAL_LOAD = YELLOW_FROM  # for ranking where nothing is known, so that it does not look empty


class Level(IntEnum):
    """What a rider can say, as the load that it stands for."""

    SEATS = 150
    STANDING = 500
    PACKED = 900
    CANNOT_BOARD = 1250


# The loads at which a rider would say each. Saying what is typical moves nothing.
LEVEL_RANGES: Mapping[int, range] = {
    Level.SEATS: range(YELLOW_FROM),
    Level.STANDING: range(YELLOW_FROM, RED_FROM),
    Level.PACKED: range(RED_FROM, 1100),
    Level.CANNOT_BOARD: range(1100, 10_000),
}


class LiveReport(NamedTuple):
    source: int  # a rider, or OPERATOR
    segment: Segment
    load: int  # thousandths of capacity
    time: int  # Unix


class Shift(NamedTuple):
    """How far a segment's reports lie from its typical load."""

    surprise: float  # thousandths of capacity
    weights: NDArray[np.float64]  # of each report, when fresh
    times_s: Ints  # on the day's clock
    is_confirmed: bool  # by a quorum or by the operator

    def at(self, times_s: Ints) -> Ints:
        age_s = times_s[:, None] - self.times_s
        freshness = np.where(age_s < -STEP_S, 0, np.clip(1 - age_s / FADE_S, 0, 1))
        weight = freshness @ self.weights
        return np.asarray(np.rint(self.surprise * weight / (weight + _TYPICAL_WEIGHT)), np.int64)


def shifts(profile: LoadProfile, reports: Iterable[LiveReport], now: int) -> dict[Segment, Shift]:
    latest: dict[Segment, dict[int, LiveReport]] = defaultdict(dict)
    for report in sorted(reports, key=lambda report: report.time):
        if now - FADE_S < report.time and report.segment in profile.rows:
            latest[report.segment][report.source] = report  # a repeat only replaces
    return {segment: _shift(profile, list(each.values())) for segment, each in latest.items()}


def shifted_day(day: Day, live: Mapping[Segment, Shift]) -> Day:
    timetable, typical = day.timetable, day.loads
    live = {
        segment: shift for segment, shift in live.items() if typical.is_known or shift.is_confirmed
    }
    if not live:
        return day
    loads, bases = (
        np.where(typical.bases == Basis.NONE, _NEUTRAL_LOAD, typical.loads),
        typical.bases.copy(),
    )
    departures_s = timetable.departures_s[timetable.leaving]
    newest_s = max(shift.times_s.max() for shift in live.values())
    soon = np.abs(departures_s - newest_s) <= FADE_S + STEP_S
    calls, numbers = timetable.leaving[soon], timetable.segment_of[soon]
    for number, segment in enumerate(timetable.segments):
        if shift := live.get(segment):
            own = calls[numbers == number]
            age_s = timetable.departures_s[own] - shift.times_s.max()
            own = own[
                (age_s < FADE_S) & (timetable.departures_s[own] >= shift.times_s.min() - STEP_S)
            ]
            loads[own] = _moved(
                loads[own], shift.at(timetable.departures_s[own]), shift.is_confirmed
            )
            if shift.is_confirmed:
                bases[own] = Basis.REPORTED
    return replace(day, loads=CallLoads(timetable, loads, bases))


def confirmed_loads(profile: LoadProfile, live: Mapping[Segment, Shift]) -> NDArray[np.float64]:
    """The profile's loads with the confirmed shifts. One rider's word raises no alert."""
    loads = profile.loads.copy()
    times_s = step_start_s(0) + np.arange(STEPS) * STEP_S
    for segment, shift in live.items():
        if shift.is_confirmed:
            row, by = profile.rows[segment], shift.at(times_s)
            neutral = _NEUTRAL_LOAD * (profile.bases[row] == Basis.NONE) * (by != 0)
            loads[row] = np.clip(loads[row] + neutral + by, 0, MAX_LOAD)
    return loads


def _shift(profile: LoadProfile, reports: list[LiveReport]) -> Shift:
    # The operator counts; riders guess.
    reports = [report for report in reports if report.source == OPERATOR] or reports
    is_operator = reports[0].source == OPERATOR
    row = profile.rows[reports[0].segment]
    times_s = np.array([report.time - profile.day.start for report in reports])
    surprises = []
    for report, time_s in zip(reports, times_s.tolist(), strict=True):
        usual = profile.loads[row, step_of(time_s)]
        is_known = profile.bases[row] != Basis.NONE and not np.isnan(usual)
        usual = int(usual) if is_known else _NEUTRAL_LOAD
        is_usual = is_known and not is_operator and usual in LEVEL_RANGES.get(report.load, ())
        surprises.append(0 if is_usual else report.load - usual)
    # The median, and of two middle values the more cautious, so that false reports are outvoted.
    surprises.sort()
    low, high = surprises[(len(surprises) - 1) // 2], surprises[len(surprises) // 2]
    surprise = min(max(0, low), high)
    weights = np.full(len(reports), _OPERATOR_WEIGHT if is_operator else 1.0)
    return Shift(surprise, weights, times_s, is_operator or len(reports) >= QUORUM)


def _moved(loads: Ints, by: Ints, is_confirmed: bool) -> Ints:
    if is_confirmed:
        return np.asarray(np.clip(loads + by, 0, MAX_LOAD))
    edges = np.array([0, YELLOW_FROM, RED_FROM, 100 * MAX_LOAD])
    band = np.searchsorted(edges, loads, side="right") - 1
    return np.asarray(
        np.clip(loads + np.clip(by, -_LONE_SHIFT, _LONE_SHIFT), edges[band], edges[band + 1] - 1)
    )
