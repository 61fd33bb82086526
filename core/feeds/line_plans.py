"""Reads the line tables that say how trains run: paths, timed trains and headways."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from core.feeds.cells import to_seconds
from core.feeds.findings import Findings
from core.feeds.table import Row
from core.network.calendar import DAY_S, DAY_STARTS_S, HOUR_S
from core.network.infrastructure import DIRECTIONS, Direction, Line, Station, Stop, StopIndex
from core.network.schedules.frequency import LATEST_S
from core.network.schedules.line_builder import shared_segments
from core.network.schedules.line_plan import (
    DayType,
    DirectionPlan,
    Headway,
    LinePath,
    ServiceDays,
    TimedTrain,
    TrainKind,
)

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DIRECTIONS = {"forward": 0, "backward": 1}
_SHORTEST_HEADWAY_S = 60


@dataclass
class _PathRows:
    dwell_s: int
    stops: list[StopIndex] = field(default_factory=list)
    runs_s: list[int] = field(default_factory=list)
    back_runs_s: list[int] = field(default_factory=list)

    @cached_property
    def by_direction(self) -> tuple[LinePath, LinePath]:
        return (
            LinePath(tuple(self.stops), tuple(self.runs_s), self.dwell_s),
            LinePath(tuple(self.stops[::-1]), tuple(self.back_runs_s[::-1]), self.dwell_s),
        )


class PlanReader:
    """Takes the rows of paths.csv, then those of trains.csv, then those of headways.csv."""

    def __init__(
        self,
        lines: Mapping[str, Line],
        stations: Mapping[str, Station],
        dwells_s: Mapping[Line, int],
    ) -> None:
        self._lines, self._stations, self._dwells_s = lines, stations, dwells_s
        self.stops: list[Stop] = []
        self._stop_index: dict[tuple[Station, Line], StopIndex] = {}
        self._paths: dict[Line, dict[str, _PathRows]] = defaultdict(dict)
        self._special_paths: set[tuple[Line, str]] = set()
        self._trains: dict[tuple[Line, Direction], list[TimedTrain]] = defaultdict(list)
        self._headways: dict[tuple[Line, Direction], list[Headway]] = defaultdict(list)

    def add_path_stop(self, row: Row) -> None:
        """Take a row of paths.csv: the next station of a path, and the run time to it."""
        line = row.lookup("line_id", self._lines, "lines.csv")
        station = row.lookup("station_id", self._stations, "stations.csv")
        if (station, line) not in self._stop_index:
            self._stop_index[station, line] = len(self.stops)
            self.stops.append(Stop(f"{station.id}:{line.id}", station, line))
        stop = self._stop_index[station, line]
        path = self._paths[line].setdefault(row.text("path"), _PathRows(self._dwells_s[line]))
        if (
            stop in path.stops[1:]
            or path.stops == [stop]
            or path.stops[:1] == path.stops[1:][-1:] != []
        ):
            raise row.bad(
                "station_id", "comes twice. Only a ring repeats one: its first, at its end"
            )
        if path.stops:
            run_s = row.whole("run_s", 10, 3 * HOUR_S)
            path.back_runs_s.append(row.whole("back_s", 10, 3 * HOUR_S, default=run_s))
            path.runs_s.append(run_s)
        path.stops.append(stop)

    def add_trains(self, row: Row) -> None:
        """Take a row of trains.csv: first, last or extra trains, one for each departure."""
        line = row.lookup("line_id", self._lines, "lines.csv")
        if row.get("path"):
            row.lookup("path", self._paths[line], "paths.csv")
            self._special_paths.add((line, row.get("path")))
        kind, days = row.parse("kind", _train_kind), row.parse("days", _days)
        direction, path, (first, last) = self._locate(row, line)
        if path.is_ring and kind != TrainKind.EXTRA and last - first < len(path.runs_s):
            raise row.error("A ring's first and last trains run whole laps from its first station.")
        for departure_s in row.parse("departures", _times):
            self._trains[line, direction].append(
                TimedTrain(kind, days, path, first, last, departure_s)
            )

    def add_headway(self, row: Row) -> None:
        """Take a row of headways.csv, which sets a headway in both directions."""
        line = row.lookup("line_id", self._lines, "lines.csv")
        days = row.parse("days", _days)
        start_s = row.parse("start", _time) if row.get("start") else 0
        end_s = row.parse("end", _time) if row.get("end") else LATEST_S
        if end_s <= start_s:
            raise row.bad("end", "is not after start")
        there_s = row.whole("headway_s", _SHORTEST_HEADWAY_S, DAY_S)
        back_s = row.whole("back_headway_s", _SHORTEST_HEADWAY_S, DAY_S, default=there_s)
        direction, there, back = 0, None, None
        if row.get("from") or row.get("to"):
            direction, path, (first, last) = self._locate(row, line)
            if path.is_ring:
                raise row.error(
                    "A ring has one headway all the way round. Leave from and to empty."
                )
            there, back = (
                (path.stops[first], path.stops[last]),
                (path.stops[last], path.stops[first]),
            )
        self._headways[line, direction].append(Headway(days, start_s, end_s, there, there_s))
        self._headways[line, 1 - direction].append(Headway(days, start_s, end_s, back, back_s))

    def stop(self, row: Row, station_column: str, line_column: str = "line_id") -> StopIndex:
        """The stop that a row names by station and line. The line must call there."""
        line = row.lookup(line_column, self._lines, "lines.csv")
        station = row.lookup(station_column, self._stations, "stations.csv")
        if (station, line) not in self._stop_index:
            raise row.bad(station_column, f"is not on line {line.id} in paths.csv")
        return self._stop_index[station, line]

    def finish(self, findings: Findings) -> list[DirectionPlan]:
        """A plan for each line and direction. A line's first fault goes to `findings`."""
        plans = []
        for line in self._lines.values():
            ordinary = [
                rows
                for name, rows in self._paths[line].items()
                if (line, name) not in self._special_paths
            ]
            for direction in DIRECTIONS:
                plan = DirectionPlan(
                    f"{line.id}-{direction}",
                    direction,
                    [rows.by_direction[direction] for rows in ordinary],
                    self._trains[line, direction],
                    self._headways[line, direction],
                )
                if fault := self._fault(line, plan):
                    findings.errors.append(fault)
                    break
                plans.append(plan)
        return plans

    def _locate(self, row: Row, line: Line) -> tuple[Direction, LinePath, tuple[int, int]]:
        """The first of the line's paths that leads from the row's `from` to its `to`."""
        origin, terminus = self.stop(row, "from"), self.stop(row, "to")
        directions: tuple[Direction, ...] = DIRECTIONS
        if row.get("direction"):
            directions = (row.lookup("direction", _DIRECTIONS, "forward, backward"),)
        for name, rows in self._paths[line].items():
            for direction in directions if row.get("path") in ("", name) else ():
                if span := rows.by_direction[direction].span(origin, terminus):
                    return direction, rows.by_direction[direction], span
        raise row.error(
            f"No path of line {line.id} leads from {row.get('from')} to {row.get('to')}."
        )

    def _fault(self, line: Line, plan: DirectionPlan) -> str | None:
        paths = list(plan.paths)
        if not paths or not shared_segments(paths):
            return (
                f"paths.csv: line {line.id} needs a path of two or more stations, and its branches "
                "must share track, listed in the same direction."
            )
        if len(paths) > 1 and any(path.is_ring for path in paths):
            return (
                f"paths.csv: line {line.id} is a ring with a branch. Make that a line of its own."
            )
        if not plan.headways:
            return f"headways.csv: line {line.id} has no row. Add its headway."
        track = [segment for path in paths for segment in pairwise(path.stops)]
        for kind in (TrainKind.FIRST, TrainKind.LAST):
            served = {
                segment
                for train in plan.timed(kind)
                for segment in pairwise(train.path.stops[train.first : train.last + 1])
            }
            for segment in served ^ set(track):
                start, end = (self.stops[stop].station.id for stop in segment)
                return (
                    f"trains.csv: line {line.id} needs a {kind} train that calls at every station "
                    f"from {start} to {end}."
                )
        return None


def _train_kind(text: str) -> TrainKind:
    if text.lower() not in list(TrainKind):
        raise ValueError("is not first, last or extra")
    return TrainKind(text.lower())


def _days(text: str) -> ServiceDays:
    words = set(re.split(r"[\s,+]+", text.lower()))
    if not words <= {"all", "workday", "restday", *_WEEKDAYS}:
        raise ValueError("is not all, workday, restday, or weekdays such as 'fri sat'")
    working = [word == "workday" for word in words & {"workday", "restday"}] or [True, False]
    weekdays = [_WEEKDAYS.index(word) for word in words & set(_WEEKDAYS)] or list(range(7))
    return frozenset(DayType(works, weekday) for works in working for weekday in weekdays)


def _time(text: str) -> int:
    """00:10 and 24:10 are both the end of the day, as spreadsheets rewrite 24:10 as 00:10."""
    seconds = to_seconds(text)
    if seconds > DAY_S + DAY_STARTS_S:
        raise ValueError("is past 27:00, when the service day ends")
    return seconds + DAY_S if seconds < DAY_STARTS_S else seconds


def _times(text: str) -> list[int]:
    try:
        return [_time(text)]
    except ValueError:
        return [_time(part) for part in text.split()]
