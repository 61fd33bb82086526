"""A schedule that an operator publishes train by train."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

import numpy as np

from core.network.calendar import MINUTE_S
from core.network.model import Pattern, Stop, Timing, Trip

_LONGEST_LAYOVER_S = 10 * MINUTE_S  # any longer, and riders cannot stay on board
_SAMPLED_DAYS = 370
_KEPT_DAYS = 8


@dataclass
class ServiceDates:
    """The days on which one GTFS `service_id` runs: a weekly pattern, and exceptions to it."""

    weekdays: set[int] = field(default_factory=set)  # Monday is 0
    span: range = range(0)  # of ordinals
    exceptions: dict[date, bool] = field(default_factory=dict)
    defined_at: str = ""  # its file and row, for messages

    def runs_on(self, day: date) -> bool:
        """Whether the service runs that day. An exception overrides the weekly pattern."""
        return self.exceptions.get(
            day, day.weekday() in self.weekdays and day.toordinal() in self.span
        )

    def ends(self) -> list[date]:
        """The ends of the weekly span, and every added date. All days of service lie between."""
        spanned = [
            date.fromordinal(self.span[end]) for end in (0, -1) if self.span and self.weekdays
        ]
        return spanned + [day for day, runs in self.exceptions.items() if runs]


@dataclass
class PublishedSchedule:
    """A `Schedule` of a feed's trips. Trips that riders can stay seated across are joined."""

    stops: Sequence[Stop]
    services: Mapping[str, ServiceDates]
    trips_by_service: Mapping[str, Sequence[Trip]]
    blocks: Mapping[str, str]  # by trip id: which vehicle runs it
    stays_seated: Mapping[tuple[str, str], bool]  # by two trips' ids, where the feed says
    is_estimate: bool
    _days: dict[frozenset[str], list[Trip]] = field(default_factory=dict)

    @cached_property
    def coverage(self) -> tuple[date, date] | None:
        """The first and last date of the calendar, or None if no service ever runs."""
        ends = [day for service in self.services.values() for day in service.ends()]
        return (min(ends), max(ends)) if ends else None

    def service_key(self, day: date) -> frozenset[str]:
        """The ids of the services that run on that day."""
        return frozenset(name for name, service in self.services.items() if service.runs_on(day))

    def trips(self, day: date) -> Sequence[Trip]:
        """The day's trains, with through trains joined. The last few days built are kept."""
        key = self.service_key(day)
        if (trips := self._days.get(key)) is None:
            trips = self._through_trains(
                [trip for name in sorted(key) for trip in self.trips_by_service[name]]
            )
            self._days = dict(list(self._days.items())[-_KEPT_DAYS:]) | {key: trips}
        return trips

    def patterns(self) -> set[Pattern]:
        """The patterns of all trips on any day, before through trains are joined."""
        return {trip.pattern for trips in self.trips_by_service.values() for trip in trips}

    def sample_days(self) -> Sequence[date]:
        """The busiest weekday, Saturday and Sunday of the first year."""
        busiest: dict[int, tuple[int, date]] = {}
        first = self.coverage[0] if self.coverage else date.min
        for day in (first + timedelta(offset) for offset in range(_SAMPLED_DAYS)):
            count = sum(len(self.trips_by_service[name]) for name in self.service_key(day))
            kind = max(day.weekday(), 4)
            if count > busiest.get(kind, (0, day))[0]:
                busiest[kind] = count, day
        return [day for _, (_, day) in sorted(busiest.items())]

    def _through_trains(self, trips: list[Trip]) -> list[Trip]:
        """Join consecutive trips into one wherever a rider may stay seated."""
        by_id = {trip.id: trip for trip in trips}
        by_block = defaultdict(list)
        for trip in sorted(
            (trip for trip in trips if trip.id in self.blocks), key=lambda trip: trip.start_s
        ):
            by_block[self.blocks[trip.id]].append(trip)
        pairs = [
            pair for block in by_block.values() for pair in pairwise(block) if self._goes_on(*pair)
        ]
        pairs += [
            (by_id[from_id], by_id[to_id])
            for (from_id, to_id), stays in self.stays_seated.items()
            if stays and {from_id, to_id} <= by_id.keys()
        ]
        following = {
            before.id: after
            for before, after in pairs
            if self.stays_seated.get((before.id, after.id), True)
            and before.start_s < after.start_s >= _end_s(before)
        }
        followers = {trip.id for trip in following.values()}
        patterns: dict[tuple[Pattern, Pattern], Pattern] = {}
        joined = []
        for trip in trips:
            if trip.id not in followers:
                last = trip
                while last.id in following:
                    last = following[last.id]
                    trip = _joined(trip, last, patterns)
                joined.append(trip)
        return joined

    def _goes_on(self, before: Trip, after: Trip) -> bool:
        """Whether a vehicle's next trip soon continues from the same station, without reversing."""
        stations_before, stations_after = (
            [self.stops[stop].station for stop in trip.pattern.stops] for trip in (before, after)
        )
        is_loop = (
            stations_before[0] is stations_before[-1]
            and stations_after[1] is not stations_before[-2]
        )
        is_onward = is_loop or stations_after[1] not in stations_before
        return (
            stations_before[-1] is stations_after[0]
            and is_onward
            and after.start_s - _end_s(before) <= _LONGEST_LAYOVER_S
        )


def _end_s(trip: Trip) -> int:
    return trip.start_s + int(trip.timing.arrivals_s[-1])


def _joined(before: Trip, after: Trip, patterns: dict[tuple[Pattern, Pattern], Pattern]) -> Trip:
    """Two trips as one through train.

    If the line or platform differs where they meet, that takes two calls: one to alight and one
    to board.
    """
    first, second = before.pattern, after.pattern
    overlap = int(first.stops[-1] == second.stops[0])
    kept = len(first.stops) - overlap  # calls before those of `after`
    if (first, second) not in patterns:
        no_boarding = {position for position in first.no_boarding if position < kept} | {
            position + kept for position in second.no_boarding
        }
        no_alighting = first.no_alighting | {
            position + kept for position in second.no_alighting if position
        }
        patterns[first, second] = Pattern(
            first.stops[:kept] + second.stops,
            first.direction,
            second.headsign,
            frozenset(no_boarding if overlap else {*no_boarding, kept - 1}),
            no_alighting if overlap else no_alighting | {kept},
            tuple(map(first.headsign_at, range(kept)))
            + tuple(map(second.headsign_at, range(len(second.stops)))),
            first.route_ids[:kept] + second.route_ids,
            min(first.is_step_free, second.is_step_free, key=(False, None, True).index),
        )
    shift_s = after.start_s - before.start_s
    end_s = before.timing.arrivals_s[-1:]
    timing = Timing(
        np.concatenate(
            [before.timing.arrivals_s[:kept], end_s, after.timing.arrivals_s[1:] + shift_s]
        ),
        np.concatenate(
            [
                before.timing.departures_s[: len(first.stops) - 1],
                end_s[overlap:],
                after.timing.departures_s + shift_s,
            ]
        ),
    )
    loads = None
    if before.loads is not None and after.loads is not None:
        loads = np.concatenate([before.loads[:kept], after.loads])
    feed_ids = *before.feed_ids, (kept, after.feed_id_at(0))
    return Trip(before.id, patterns[first, second], timing, before.start_s, loads, feed_ids)
