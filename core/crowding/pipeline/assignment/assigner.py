"""Computes a day's loads from its riders, whether they came from taps or from counts."""

from collections.abc import Callable, Collection
from datetime import date
from functools import cached_property
from itertools import compress
from typing import TypeAlias

import numpy as np

from core.crowding.loads import FeedLoads
from core.crowding.pipeline.assignment.boarding import Assignment, assign
from core.crowding.pipeline.assignment.choices import RouteChoices, as_felt, ride_trains
from core.crowding.pipeline.assignment.counted_trains import with_counted_trains
from core.crowding.pipeline.assignment.route_search import flatten, least_minutes
from core.crowding.pipeline.assignment.tally import Tally
from core.crowding.pipeline.report import BuildReport
from core.crowding.pipeline.riders import Flags, Floats, Riders
from core.crowding.pipeline.stand_in_days import day_like
from core.network.calendar import DayKind
from core.network.infrastructure import LineId, StationId
from core.network.model import Network
from core.routing.key_graph.graph import KeyGraph
from core.timetable.service_day import ServiceDays

# Called with the name of a task, and the share of it finished since the last call.
Progress: TypeAlias = Callable[[str, float], None]

_UNREACHABLE_MIN = 600


def no_progress(task: str, share: float) -> None:
    """A `Progress` that does nothing, for callers that show none."""


class Assigner:
    """Assigns riders to one network's trains, and keeps the routes it finds for later days."""

    def __init__(
        self,
        network: Network,
        progress: Progress = no_progress,
        premium_lines: Collection[LineId] = (),
    ) -> None:
        self.network = network = with_counted_trains(network)
        self.progress = progress
        self.premium_lines = frozenset(premium_lines)
        self.days = ServiceDays(network, FeedLoads())
        perceived_graph = KeyGraph(as_felt(network, premium_lines), self.days.samples())
        self.choices = RouteChoices(network, perceived_graph)

    @cached_property
    def travel_min(self) -> Floats:
        """Mean platform-to-platform times, by origin and destination."""
        graph = flatten(KeyGraph(self.network, self.days.samples()))
        return least_minutes(graph).clip(max=_UNREACHABLE_MIN)

    def assign(self, day: date, riders: Riders) -> Assignment:
        """Put the riders on that day's trains, after finding routes for any new station pairs."""
        count = len(self.network.stations)
        is_ridden = np.zeros(count * count, dtype=bool)
        is_ridden[riders.origins * count + riders.destinations] = True
        pairs = np.flatnonzero(is_ridden)
        self.choices.cover(pairs, lambda share: self.progress("Finding routes", share))
        timetable = self.days.on(day).timetable
        trains = ride_trains(self.network, timetable, list(self.choices.rides))
        return assign(self.network, timetable, self.choices, trains, riders)

    def tally(
        self, kind: DayKind, day: date, riders: Riders, span_s: range, report: BuildReport
    ) -> Tally:
        """Assign one day, add its totals to `report`, and sum the trains within `span_s`."""
        if not self.network.schedule.trips(day):
            day = day_like(kind, self.network)
        assignment = self.assign(day, riders)
        report.riders += len(riders)
        report.riders_estimated += int(riders.estimated.sum())
        report.riders_stranded += assignment.stranded
        report.left_behind += assignment.left_behind
        timetable = self.days.on(day).timetable
        starts_s = timetable.departures_s[timetable.first_calls[:-1]][timetable.day_offsets == 0]
        report.trains += int(((starts_s >= span_s.start) & (starts_s < span_s.stop)).sum())
        measured, modelled = (
            self._stations_of(riders, which) for which in (~riders.estimated, riders.estimated)
        )
        report.stations |= measured
        new = modelled - measured
        is_new = np.array([stop.station.id in new for stop in self.network.stops])
        tally = Tally()
        tally.add_day(kind, timetable, assignment, span_s, is_new)
        return tally

    def _stations_of(self, riders: Riders, which: Flags) -> set[StationId]:
        is_end = np.zeros(len(self.network.stations), dtype=bool)
        is_end[riders.origins[which]] = is_end[riders.destinations[which]] = True
        return set(compress(self.network.stations, is_end))
