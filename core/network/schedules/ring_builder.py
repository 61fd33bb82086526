"""Builds a day's trains on a ring, each running lap after lap.

Laps leave the ring's first stop at the headway. A train that comes round takes the nearest
departure, so it only leaves service where the headway widens.
"""

from collections.abc import Iterator

import numpy as np

from core.network.calendar import MINUTE_S
from core.network.schedules.frequency import fill_between, section_rate
from core.network.schedules.line_plan import DirectionPlan, LinePath, Run, TrainKind
from core.network.trains import Timing

# A train up to this early for its next lap waits at the platform. Further slack slows the lap.
_LONGEST_HOLD_S = 90


def build_ring(plan: DirectionPlan) -> Iterator[Run]:
    """One direction's trains on a ring. A train's consecutive laps are one run."""
    (path,) = plan.paths
    lap_s = path.offsets_s[-1]
    lap_minutes = lap_s / MINUTE_S
    # A whole number of trains is on the ring at any time.
    rate = np.round(section_rate(plan.headways, 0, lap_s) * lap_minutes) / lap_minutes

    fixed_s = {train.departure_s for train in plan.timed(TrainKind.FIRST, TrainKind.LAST)}
    for published_s in sorted(fixed_s):  # these laps keep their times, so the next must fit them
        back_s = published_s + lap_s
        if back_s < max(fixed_s) and not any(
            0 <= start_s - back_s <= _LONGEST_HOLD_S for start_s in fixed_s
        ):
            fixed_s.add(back_s)
    starts_s = np.array(sorted([*fixed_s, *fill_between(rate, fixed_s)] if fixed_s else []))

    next_lap = _match_laps(starts_s, lap_s)
    for lap in sorted(set(range(len(starts_s))) - set(next_lap.values())):
        laps = [lap]
        while laps[-1] in next_lap:
            laps.append(next_lap[laps[-1]])
        yield _run_laps(path, starts_s[laps].tolist())
    for train in plan.timed(TrainKind.EXTRA):
        stops = train.path.stops[train.first : train.last + 1]
        yield Run(stops, train.path.timing(train.first, train.last), train.departure_s)


def _match_laps(starts_s: np.ndarray, lap_s: int) -> dict[int, int]:
    """Pair a lap's end with a lap's start where each is the other's nearest."""
    if not len(starts_s):
        return {}
    apart_s = np.abs(starts_s[None, :] - (starts_s[:, None] + lap_s))
    nearest_end = apart_s.argmin(axis=0)
    return {
        lap: following
        for lap, following in enumerate(apart_s.argmin(axis=1).tolist())
        if nearest_end[following] == lap and apart_s[lap, following] < lap_s / 8
    }


def _run_laps(path: LinePath, starts_s: list[int]) -> Run:
    lap_s = path.offsets_s[-1]
    nominal = path.timing(0, len(path.runs_s))
    arrivals, departures = [np.array(starts_s[:1])], []
    for start_s, next_s in zip(starts_s, [*starts_s[1:], starts_s[-1] + lap_s], strict=True):
        slack_s = next_s - start_s - lap_s
        stretch = 1 + (slack_s - min(max(slack_s, 0), _LONGEST_HOLD_S)) / lap_s
        arrivals.append(start_s + np.round(nominal.arrivals_s[1:] * stretch))
        departures.append(start_s + np.round(nominal.departures_s[:-1] * stretch))
    departures.append(arrivals[-1][-1:])
    timing = Timing(
        np.concatenate(arrivals).astype(np.int64) - starts_s[0],
        np.concatenate(departures).astype(np.int64) - starts_s[0],
    )
    return Run(path.stops[:-1] * len(starts_s) + path.stops[:1], timing, starts_s[0])
