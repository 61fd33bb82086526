"""Lays all that is live over the typical days. The timetable itself never changes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from threading import Lock
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from core.crowding.live import Shift, shifted_day
from core.network.calendar import DAY_S
from core.network.disruption import Disruption
from core.network.infrastructure import Segment
from core.realtime.disrupted_trains import with_disruptions
from core.realtime.live_loads import with_live_loads
from core.realtime.occupancy import with_occupancy
from core.realtime.trip_updates import (
    Trains,
    UpdatedDay,
    with_trip_updates,
    without_cancelled,
)
from core.timetable.service_day import Liveness, ServiceDay, ServiceDays
from core.timetable.timetable import Timetable

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

Made = TypeVar("Made")

_KEPT_DAYS = 4


class LiveFacts(NamedTuple):
    """All that is live at one moment."""

    today: date
    messages: "Sequence[FeedMessage]" = ()  # those that are fresh
    disruptions: Sequence[Disruption] = ()
    shifts: Mapping[Segment, Shift] = {}  # from riders' reports
    liveness: Mapping[date, Liveness] = {}  # for today, and the day of any recording


class _ByDay(Generic[Made]):
    """Makes a thing once for each date. Unlike a cached method, it is freed with its owner."""

    def __init__(self) -> None:
        self._made: dict[date, Made] = {}
        self._making = Lock()

    def get(self, day: date, make: Callable[[date], Made]) -> Made:
        """One that is already made never waits for another."""
        if (made := self._made.get(day)) is None:
            with self._making:
                if (made := self._made.get(day)) is None:
                    made = make(day)
                    self._made = dict(list(self._made.items())[1 - _KEPT_DAYS :]) | {day: made}
        return made


class Overlay:
    """Makes each day as it now stands, when it is first asked for."""

    def __init__(self, days: ServiceDays, facts: LiveFacts, last: "Overlay | None" = None) -> None:
        """If the `last` one had the same messages, they are not applied again."""
        self._days, self.facts = days, facts
        self._live: _ByDay[ServiceDay] = _ByDay()
        self._updated: _ByDay[UpdatedDay] = _ByDay()
        if last and [*map(id, last.facts.messages)] == [*map(id, facts.messages)]:
            self._updated = last._updated

    def on(self, day: date) -> ServiceDay:
        """The service day of that date."""
        return self._live.get(day, self._make)

    def _make(self, day: date) -> ServiceDay:
        typical, facts = self._days.on(day), self.facts
        disruptions = tuple(
            one
            for one in facts.disruptions
            if one.is_active(typical.start, typical.start + 2 * DAY_S)
        )
        updated, cancelled, skipped = self._updated.get(day, self._update)
        heard_at = max((message.header.timestamp for message in facts.messages), default=0)
        trains = with_disruptions(typical, updated, disruptions, heard_at)
        liveness = facts.liveness.get(day, Liveness.NONE)
        # Around 03:00, two days have the same trains.
        if day not in facts.liveness and not _are_usual(typical, updated):
            liveness = next(iter(facts.liveness.values()), Liveness.NONE)
        live = replace(
            typical,
            disruptions=disruptions,
            liveness=liveness,
            cancelled=cancelled,
            skipped=skipped,
        )
        if not _are_usual(typical, trains):
            network = typical.network
            timetable = Timetable(*trains, len(network.stops))
            kinds = [network.calendar.kind(day + timedelta(offset)) for offset in (-1, 0, 1)]
            live = with_live_loads(replace(live, loads=self._days.loads.on(timetable, kinds)))
        return shifted_day(live, facts.shifts) if day == facts.today else live

    def _update(self, day: date) -> UpdatedDay:
        """Any day may be touched: a feed can cancel next week's train by its date."""
        typical, messages = self._days.on(day), self.facts.messages
        usual = Trains(typical.timetable.trips, typical.timetable.day_offsets.tolist())
        if not messages:
            return UpdatedDay(usual)
        updated = with_trip_updates(typical, usual, messages)
        trains = with_occupancy(typical, updated.trains, messages)
        return updated._replace(trains=usual if trains is usual else without_cancelled(trains))


def _are_usual(typical: ServiceDay, trains: Trains) -> bool:
    return trains.trips is typical.timetable.trips
