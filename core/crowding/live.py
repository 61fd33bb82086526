"""Shifts typical loads by what riders and the operator report now.

The model: a segment's load is nearly always close to typical, but in a disruption any load is
equally likely. Riders misjudge loads, and some report falsely. Under Bayes' rule, stray reports
then leave the load as it is, and a few that agree on an unusual load move it to that load.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from enum import IntEnum
from statistics import NormalDist, mean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.crowding.profile import STEP_S, STEPS, LoadProfile, step_of, step_start_s
from core.network.calendar import MINUTE_S
from core.network.infrastructure import Segment
from core.network.trains import Ints
from core.timetable.loads import RED_FROM, YELLOW_FROM, Basis, CallLoads
from core.timetable.service_day import ServiceDay

OPERATOR = 0  # in place of a rider's id
FADE_S = 30 * MINUTE_S
QUORUM = 2  # riders who must agree before a load moves
MAX_LOAD = 2000

_HOLDS_S = 10 * MINUTE_S  # a shift lasts this long in full, and then fades
_DISRUPTED = 0.02  # the chance, before any report, that a segment is far from typical
_DAY_TO_DAY = 0.15  # otherwise its standard deviation is about this share of the typical load
_MISJUDGED = 130  # thousandths of capacity: the standard deviation of a rider's judgement
_FALSE = 0.15  # the share of reports that say nothing about the train
_NEUTRAL_LOAD = YELLOW_FROM  # for ranking where nothing is known, so that it does not look empty


class Level(IntEnum):
    """What a rider can say, as the load that it stands for."""

    SEATS = 150
    STANDING = 500
    PACKED = 900
    CANNOT_BOARD = 1250


# The perceived loads at which a rider would report each level.
LEVEL_RANGES: Mapping[int, range] = {
    Level.SEATS: range(YELLOW_FROM),
    Level.STANDING: range(YELLOW_FROM, RED_FROM),
    Level.PACKED: range(RED_FROM, 1100),
    Level.CANNOT_BOARD: range(1100, 10_000),
}


_LOADS = np.arange(0, 1400, 10)


def _chance_of_saying(perceived: range) -> NDArray[np.float64]:
    """For each true load in _LOADS, the chance of a report of the level with this range."""
    perceptions = (NormalDist(load, _MISJUDGED) for load in _LOADS.tolist())
    honest = np.array(
        [
            perception.cdf(perceived.stop) - perception.cdf(perceived.start) * bool(perceived.start)
            for perception in perceptions
        ]
    )
    return np.asarray((1 - _FALSE) * honest + _FALSE / len(Level))


_CHANCES = {level: _chance_of_saying(perceived) for level, perceived in LEVEL_RANGES.items()}


class LiveReport(NamedTuple):
    """What one rider, or the operator, said of one segment's load at one time."""

    source: int  # a rider, or OPERATOR
    segment: Segment
    load: int  # thousandths of capacity
    time: int  # Unix


class Shift(NamedTuple):
    """How far a segment's reports lie from its typical load."""

    surprise: int  # thousandths of capacity
    time_s: int  # of the latest report, on the day's clock
    is_live: bool = False  # it comes from trains' own occupancy

    def at(self, times_s: Ints) -> Ints:
        """Thousandths to add to the load at each time. It holds for a while, then fades to 0."""
        age_s = times_s - self.time_s
        share = np.where(age_s < -STEP_S, 0, np.clip((FADE_S - age_s) / (FADE_S - _HOLDS_S), 0, 1))
        return np.asarray(np.rint(self.surprise * share), np.int64)


def shifts(profile: LoadProfile, reports: Iterable[LiveReport], now: int) -> dict[Segment, Shift]:
    """The shift of each segment whose recent reports move its load. `now` is Unix time."""
    latest: dict[Segment, dict[int, LiveReport]] = defaultdict(dict)
    usual_along: dict[int, list[float]] = defaultdict(list)  # by rider, along their stretch
    stops = profile.day.network.stops
    for report in sorted(reports, key=lambda report: report.time):
        is_shown = report.segment in profile.rows and stops[report.segment[0]].line.shows_crowding
        if now - FADE_S < report.time and is_shown:
            latest[report.segment][report.source] = report  # only a source's latest counts
            usual_along[report.source].append(_usual(profile, report))
    by_segment = {}
    for segment, by_source in latest.items():
        report = by_source.get(OPERATOR) or max(by_source.values(), key=lambda other: other.time)
        usual, surprise = _usual(profile, report), 0
        if OPERATOR in by_source:  # the operator's measurement overrides riders' estimates
            surprise = round(report.load - usual)
        elif len(by_source) >= QUORUM:
            is_known = profile.bases[profile.rows[segment]] != Basis.NONE
            evidence = sum(
                (1 - (report.time - rider_report.time) / FADE_S)
                * _evidence(rider_report.load, usual, usual_along[rider_report.source])
                for rider_report in by_source.values()
            )
            surprise = _surprise(usual, np.asarray(evidence), is_known)
        if surprise:
            by_segment[segment] = Shift(surprise, report.time - profile.day.start)
    return by_segment


def occupancy_shifts(profile: LoadProfile, day: ServiceDay, now: int) -> dict[Segment, Shift]:
    """How far the live loads of the trains about now lie from `profile`, which is the typical one.

    These are for crowding alerts. `day`, the live one, already has them on each train.
    """
    timetable, leaving = day.timetable, day.timetable.leaving
    is_near = abs(timetable.departures_s[leaving] - (now - day.start)) <= _HOLDS_S
    counted = defaultdict(list)
    for call in leaving[is_near & (day.loads.bases[leaving] == Basis.LIVE)].tolist():
        segment = timetable.stops.item(call), timetable.stops.item(call + 1)
        counted[segment].append(day.loads.loads.item(call))
    reports = [
        LiveReport(OPERATOR, segment, round(mean(loads)), now) for segment, loads in counted.items()
    ]
    found = shifts(profile, reports, now)
    return {segment: shift._replace(is_live=True) for segment, shift in found.items()}


def with_neutral_loads(day: ServiceDay) -> Ints:
    """A copy of the day's loads, in which a train of which nothing is known does not look empty."""
    is_shown = ~np.isin(day.timetable.stops, day.network.stops_without_crowding)
    return np.where(is_shown & (day.loads.bases == Basis.NONE), _NEUTRAL_LOAD, day.loads.loads)


def shifted_day(day: ServiceDay, live: Mapping[Segment, Shift]) -> ServiceDay:
    """The service day with the shifts added to the loads of the trains that they affect."""
    if not live:
        return day
    timetable, typical = day.timetable, day.loads
    loads, bases = with_neutral_loads(day), typical.bases.copy()
    leaving = timetable.leaving
    departures_s = timetable.departures_s[leaving]
    times_s = [shift.time_s for shift in live.values()]
    soon = (departures_s >= min(times_s) - STEP_S) & (departures_s < max(times_s) + FADE_S)
    calls, numbers = leaving[soon], timetable.segment_of[soon]
    for number, segment in enumerate(timetable.segments):
        if shift := live.get(segment):
            # A train's own count overrides what riders say of the segment.
            segment_calls = calls[(numbers == number) & (typical.bases[calls] != Basis.LIVE)]
            added = shift.at(timetable.departures_s[segment_calls])
            loads[segment_calls] = np.clip(loads[segment_calls] + added, 0, MAX_LOAD)
            bases[segment_calls[added != 0]] = Basis.REPORTED
    return replace(day, loads=CallLoads(timetable, loads, bases))


def shifted_loads(profile: LoadProfile, live: Mapping[Segment, Shift]) -> NDArray[np.float64]:
    """A copy of the profile's loads, by row and step, with the shifts added."""
    loads = profile.loads.copy()
    times_s = step_start_s(0) + np.arange(STEPS) * STEP_S
    for segment, shift in live.items():
        row, added = profile.rows[segment], shift.at(times_s)
        neutral = _NEUTRAL_LOAD * (profile.bases[row] == Basis.NONE) * (added != 0)
        loads[row] = np.clip(loads[row] + neutral + added, 0, MAX_LOAD)
    return loads


def _usual(profile: LoadProfile, report: LiveReport) -> float:
    row = profile.rows[report.segment]
    load = float(profile.loads[row, step_of(report.time - profile.day.start)])
    return _NEUTRAL_LOAD if profile.bases[row] == Basis.NONE or np.isnan(load) else load


def _evidence(level: int, usual: float, usual_along: list[float]) -> NDArray[np.float64]:
    """The log likelihood of a rider's report, for each load in _LOADS on this segment.

    The rider may be anywhere along their stretch, so the segment that fits the report best is used.
    """
    chances = [
        np.interp(_LOADS + usual_there - usual, _LOADS, _CHANCES[level])
        for usual_there in usual_along
    ]
    return np.asarray(np.log(np.max(chances, axis=0)))


def _surprise(usual: float, evidence: NDArray[np.float64], is_known: bool) -> int:
    spread = _DAY_TO_DAY * usual + 10
    near_usual = np.exp(-0.5 * ((_LOADS - usual) / spread) ** 2)
    disrupted = _DISRUPTED if is_known else 1
    prior = (1 - disrupted) * near_usual / max(near_usual.sum(), 1e-9) + disrupted / len(_LOADS)
    odds = (prior * np.exp(evidence - evidence.max())).cumsum()
    surprise = round(float(_LOADS[np.searchsorted(odds, odds[-1] / 2)]) - usual)  # the median
    # Within the day-to-day spread, the typical load is the better guess.
    return surprise if not is_known or abs(surprise) > 2 * spread else 0
