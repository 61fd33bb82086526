"""Lays all that is live over the typical days. The timetable itself never changes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from core.crowding.live import Shift, shifted_day
from core.network.calendar import DAY_S
from core.network.disruption import Disruption
from core.network.model import Segment
from core.realtime.disrupted_trains import with_disruptions
from core.realtime.occupancy import with_live_loads, with_occupancy
from core.realtime.trip_updates import Trains, with_trip_updates
from core.timetable.service_day import Liveness, ServiceDay, ServiceDays
from core.timetable.timetable import Timetable

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

_KEPT_DAYS = 3


class LiveFacts(NamedTuple):
    """All that is live at one moment."""

    today: date
    messages: "Sequence[FeedMessage]" = ()  # those that are fresh
    disruptions: Sequence[Disruption] = ()
    shifts: Mapping[Segment, Shift] = {}  # from riders' reports
    liveness: Liveness = Liveness.NONE


class Overlay:
    """Makes each day as it now stands, when it is first asked for."""

    def __init__(self, days: ServiceDays, facts: LiveFacts) -> None:
        self._days, self.facts = days, facts
        self.on = lru_cache(_KEPT_DAYS)(self._make)

    def _make(self, day: date) -> ServiceDay:
        typical, facts = self._days.on(day), self.facts
        is_today = day == facts.today
        messages = facts.messages if is_today else ()
        disruptions = tuple(
            one
            for one in facts.disruptions
            if one.is_active(typical.start, typical.start + 2 * DAY_S)
        )
        trains = usual = Trains(typical.timetable.trips, typical.timetable.day_offsets.tolist())
        if messages:
            trains = with_occupancy(typical, with_trip_updates(typical, trains, messages), messages)
        trains = with_disruptions(typical, trains, disruptions)
        liveness = facts.liveness if is_today else Liveness.NONE
        live = replace(typical, disruptions=disruptions, liveness=liveness)
        if trains is not usual:
            network = typical.network
            timetable = Timetable(*trains, len(network.stops))
            kinds = [network.calendar.kind(day + timedelta(offset)) for offset in (-1, 0, 1)]
            live = with_live_loads(replace(live, loads=self._days.loads.on(timetable, kinds)))
        return shifted_day(live, facts.shifts) if is_today else live
