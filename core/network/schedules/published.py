"""A schedule that an operator publishes train by train."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from core.network.calendar import day_start
from core.network.schedules.through_trains import ThroughTrains
from core.network.trains import Pattern, Trip

_SAMPLED_DAYS = 370
_COMPARED_DAYS = 2000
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

    def as_bits(self, first: date) -> int:
        """Its days as a number, with bit 0 for `first`. In the far future, every day counts."""
        days = min((max(self.ends(), default=first) - first).days + 1, _COMPARED_DAYS)
        bits = sum(self.runs_on(first + timedelta(day)) << day for day in range(days))
        return bits | -1 << days if days == _COMPARED_DAYS else bits


@dataclass
class PublishedSchedule:
    """A `Schedule` of a feed's trips. Trips that riders can stay seated across are joined."""

    services: Mapping[str, ServiceDates]
    trips_by_service: Mapping[str, Sequence[Trip]]
    through_trains: ThroughTrains
    timezone: ZoneInfo
    is_estimate: bool
    _days: dict[Hashable, list[Trip]] = field(default_factory=dict)

    @cached_property
    def coverage(self) -> tuple[date, date] | None:
        """The first and last date of the calendar, or None if no service ever runs."""
        ends = [day for service in self.services.values() for day in service.ends()]
        return (min(ends), max(ends)) if ends else None

    @cached_property
    def feed_trips(self) -> Mapping[str, Trip]:
        """By the feed's `trip_id`, before any are joined. Of a template's trains, only one."""
        return {
            trip.feed_id_at(0): trip for trips in self.trips_by_service.values() for trip in trips
        }

    def service_key(self, day: date) -> Hashable:
        """The ids of the day's services, and of the next day's if trains run through into it."""
        if self.through_trains.overnight:
            return self._running(day), self._running(day + timedelta(1)), self._length_s(day)
        return self._running(day)

    def trips(self, day: date) -> Sequence[Trip]:
        """The day's trains, with through trains joined. The last few days built are kept."""
        key = self.service_key(day)
        if (trips := self._days.get(key)) is None:
            tomorrow = self._published(day + timedelta(1)) if self.through_trains.overnight else []
            trips = self.through_trains.joined(self._published(day), tomorrow, self._length_s(day))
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
            count = sum(len(self.trips_by_service[name]) for name in self._running(day))
            kind = max(day.weekday(), 4)
            if count > busiest.get(kind, (0, day))[0]:
                busiest[kind] = count, day
        return [day for _, (_, day) in sorted(busiest.items())]

    def _running(self, day: date) -> frozenset[str]:
        return frozenset(name for name, service in self.services.items() if service.runs_on(day))

    def _published(self, day: date) -> list[Trip]:
        return [trip for name in sorted(self._running(day)) for trip in self.trips_by_service[name]]

    def _length_s(self, day: date) -> int:
        """24 hours, unless the clocks change."""
        return day_start(day + timedelta(1), self.timezone) - day_start(day, self.timezone)
