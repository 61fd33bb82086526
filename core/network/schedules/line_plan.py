"""What an operator publishes about a line: run times, first and last trains, and headways."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from core.network.infrastructure import Direction, StopIndex
from core.network.trains import Timing


class DayType(NamedTuple):
    """All that a plan needs to know of a date to say which trains run."""

    is_workday: bool
    weekday: int  # Monday is 0


ServiceDays = frozenset[DayType]


@dataclass(frozen=True, eq=False)
class LinePath:
    """The stops of a line in one direction. A ring ends with the stop that it starts with."""

    stops: tuple[StopIndex, ...]
    runs_s: tuple[int, ...]  # departure to departure, so with the dwell
    dwell_s: int

    @property
    def is_ring(self) -> bool:
        """Whether the path ends at the stop where it starts."""
        return self.stops[0] == self.stops[-1]

    @property
    def offsets_s(self) -> list[int]:
        """Seconds from leaving the first stop to leaving each stop."""
        return [0, *accumulate(self.runs_s)]

    def span(self, origin: StopIndex, terminus: StopIndex) -> tuple[int, int] | None:
        """The positions of two stops, if the path passes them in this order."""
        if origin not in self.stops:
            return None
        first = self.stops.index(origin)
        if terminus not in self.stops[first + 1 :]:
            return None
        return first, self.stops.index(terminus, first + 1)

    def timing(self, first: int, last: int) -> Timing:
        """The times of a train that runs from one position to another."""
        departures = np.array(self.offsets_s[first : last + 1]) - self.offsets_s[first]
        # A dwell never takes more than half of a short hop.
        dwells = np.minimum(self.dwell_s, np.diff(departures, prepend=0) // 2)
        if last == len(self.runs_s) and not self.is_ring:
            dwells[-1] = 0  # the published time at the end of a line is the arrival
        arrivals = departures - dwells
        departures[-1] = arrivals[-1]
        return Timing(arrivals, departures)


class TrainKind(StrEnum):
    """A published train's role. First and last trains bound the hours of service."""

    FIRST = "first"
    LAST = "last"
    EXTRA = "extra"  # runs on top of the headways, as an express does


@dataclass(frozen=True)
class TimedTrain:
    """A train whose time is published."""

    kind: TrainKind
    days: ServiceDays
    path: LinePath
    first: int  # positions on the path
    last: int
    departure_s: int


@dataclass(frozen=True)
class Headway:
    """The interval between trains on some days, for a period, over part or all of a line."""

    days: ServiceDays
    start_s: int
    end_s: int
    between: tuple[StopIndex, StopIndex] | None  # in the direction of travel; None: everywhere
    headway_s: int


@dataclass(frozen=True)
class DirectionPlan:
    """One direction of one line."""

    name: str
    direction: Direction
    paths: Sequence[LinePath]  # of the ordinary trains, one for each branch
    trains: Sequence[TimedTrain]
    headways: Sequence[Headway]  # where two overlap, the later one holds

    def on(self, day: DayType) -> "DirectionPlan":
        """The plan with only the trains and headways that apply on that type of day."""
        return replace(
            self,
            trains=[train for train in self.trains if day in train.days],
            headways=[headway for headway in self.headways if day in headway.days],
        )

    def timed(self, *kinds: TrainKind) -> Iterator[TimedTrain]:
        """The published trains of these kinds."""
        return (train for train in self.trains if train.kind in kinds)


class Run(NamedTuple):
    """One built train, before it has an id."""

    stops: tuple[StopIndex, ...]
    timing: Timing
    start_s: int
