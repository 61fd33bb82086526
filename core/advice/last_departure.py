"""When a trip's last journey leaves, for riders who travel late enough to care."""

from collections.abc import Hashable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache

from core.advice.service_hours import last_of_day, last_without_premium, runs_through_the_night
from core.network.calendar import HOUR_S
from core.network.infrastructure import Line
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.recommender import Router
from core.timetable.service_day import ServiceDay

_EVENING_S = 20 * HOUR_S
_NEAR = timedelta(hours=3)
_KEPT_TRIPS = 4096


class LastDeparture(NamedTuple):
    """When to set out on a service day's last journey."""

    start: datetime
    premium_lines: tuple[Line, ...] = ()  # those that it cannot do without
    ordinary_start: datetime | None = None  # of the last that does without them


class LastDepartures:
    """Remembers them by trip, wishes and service day. Threads may share it."""

    def __init__(self) -> None:
        self._known: LRUCache[Hashable, LastDeparture | None] = LRUCache(_KEPT_TRIPS)
        self._lock = Lock()

    def after(self, router: Router, query: Query, journey: Journey) -> LastDeparture | None:
        """The last of the journey's day, if it is evening or that is within three hours."""
        day = router.snapshot.at(journey.start)
        is_evening = day.seconds(journey.start) >= _EVENING_S
        horizon = journey.start.astimezone(UTC) + _NEAR
        later = replace(query, time=horizon, arrive_by=False, not_before=None)
        if not is_evening and router.has_trains(journey.route, later):
            return None
        last = self.on(router, query, day)
        is_relevant = last and last.start >= journey.start and (is_evening or last.start <= horizon)
        return last if is_relevant else None

    def on(self, router: Router, query: Query, day: ServiceDay) -> LastDeparture | None:
        """None if trains make the trip all night, or not at all."""
        if day.timetable is not router.snapshot.typical.on(day.date).timetable:
            return _last_departure(router, query, day)  # live times change by the minute
        key = _key(query, day)
        with self._lock:
            if key in self._known:
                return self._known[key]
        last = _last_departure(router, query, day)
        with self._lock:
            self._known[key] = last
        return last


def _key(query: Query, day: ServiceDay) -> Hashable:
    ends = (frozenset(walks_s.items()) for walks_s in query.end_walks_s(day.network))
    wishes = query.avoid, query.via, query.by_line, query.change_at, query.no_change_at
    return day.date, *ends, *wishes, query.max_transfers, query.step_free


def _last_departure(router: Router, query: Query, day: ServiceDay) -> LastDeparture | None:
    cut_short = router.searches_cut_short
    last = last_of_day(router, query, day.date)
    if last is None or runs_through_the_night(router, query, day.date, last):
        return None
    if query.has_wishes and router.searches_cut_short > cut_short:
        return None  # a later one may exist, and nobody asked: say nothing
    ordinary = last_without_premium(router, query, day.date, last)
    if ordinary and ordinary.start >= last.start:
        return LastDeparture(last.start)
    return LastDeparture(last.start, last.premium_lines, ordinary.start if ordinary else None)
