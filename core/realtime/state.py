"""The day as it now stands. Whatever is live is laid over the typical day here."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from core.crowding.forecast import CrowdingForecast
from core.crowding.live import LiveReport, Shift, occupancy_shifts, shifts
from core.network.calendar import DAY_S, HOUR_S, service_date
from core.network.disruption import Disruption
from core.network.infrastructure import Segment
from core.realtime.freshness import CLOCK_SKEW_S, Believed, Heard, believed, timestamp_of
from core.realtime.overlay import LiveFacts, Overlay
from core.realtime.service_alerts import disruptions_in
from core.realtime.trip_changes import count_matched
from core.routing.search.tables import tables_of
from core.storage.closures import current_closures
from core.storage.database import Database
from core.storage.riders.reports import fresh_reports, keep_reports
from core.storage.session import Session
from core.timetable.service_day import ServiceDay, ServiceDays
from core.timetable.snapshot import Snapshot

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

Clock: TypeAlias = Callable[[], float]  # Unix time

_REREAD_S = 3  # reports and closures made through another replica show within this
_NEXT_MESSAGE_S = 60  # from a source that is well, another is due within this
_PREPARED_S = (0, -HOUR_S, DAY_S)  # from now: riders ask about the service days at these times


class SourceState(NamedTuple):
    """What was last heard from one live source."""

    timestamp: int | None = None  # Unix, of its latest message
    trips: int = 0  # that it named
    matched: int = 0  # of those, found in the timetable or added to it

    @property
    def share_matched(self) -> float | None:
        """From 0 to 1. None if it named no trips."""
        return self.matched / self.trips if self.trips else None


class _Stored(NamedTuple):
    """What is live in the database."""

    reports: frozenset[LiveReport] = frozenset()
    closures: tuple[Disruption, ...] = ()


class _Basis(NamedTuple):
    """What an overlay is made from."""

    today: date
    believed: Believed
    stored: _Stored


class RealtimeState:
    """Gathers live messages, closures and riders' reports, and makes the snapshot from them."""

    def __init__(
        self,
        days: ServiceDays,
        database: Database,
        clock: Clock = time.time,
        *,
        heeds_reports: bool = True,
    ) -> None:
        self._heeds_reports = heeds_reports
        self._days, self._database, self._clock = days, database, clock
        self._zone = days.network.timezone
        self.sources: dict[str, SourceState] = {}  # by a name that holds no key
        self._heard: Mapping[str, Heard] = {}
        self._stored = _Stored()
        self._basis: _Basis | None = None
        self._overlay = Overlay(days, LiveFacts(date.min))
        self._read_at: float | None = None
        self._reading = asyncio.Lock()  # answers wait for this one
        self._taking = asyncio.Lock()  # and never for this
        self._forecast = lru_cache(4)(lambda day: CrowdingForecast(days.on(day)))

    async def report(self, reports: Sequence[LiveReport], session: Session | None = None) -> None:
        """Stores reports from one source, through a unit of work if one is given."""
        await keep_reports(session or self._database, self._days.network, reports, self._reread)

    def expect(self, source: str) -> None:
        """Until its first message, and whenever that is old, answers say that live data lacks."""
        self.sources.setdefault(source, SourceState())

    async def take(
        self, source: str, message: "FeedMessage", *, is_recording: bool = False
    ) -> None:
        """A source's latest GTFS Realtime message, in place of its last, unless it is older.

        It returns once the new day is in use. Until then, answers are given the one before. A
        recording is fresh whatever the clock says.
        """
        async with self._taking:
            now, last = int(self._clock()), self._heard.get(source)
            timestamp = timestamp_of(message, now)
            if last and timestamp < last.timestamp <= now + CLOCK_SKEW_S and not is_recording:
                return
            heard, state = await asyncio.to_thread(self._read, source, message, timestamp, now)
            if is_recording:
                heard = replace(heard, recorded_on=self._date(timestamp))
            await self._swap_in(source, heard)
            self.sources[source] = state

    async def announce(self, source: str, disruptions: Sequence[Disruption]) -> None:
        """All the disruptions that a source now knows of, in place of its last."""
        async with self._taking:
            now = int(self._clock())
            await self._swap_in(source, Heard(now, now, disruptions))
            self.sources[source] = SourceState(now)

    async def snapshot(self) -> Snapshot:
        """What every search is given."""
        return Snapshot(self._days, (await self._now()).on)

    async def disruptions(self) -> Sequence[Disruption]:
        """All that are known: those that hold now, and those to come."""
        return (await self._now()).facts.disruptions

    async def day(self, moment: datetime) -> ServiceDay:
        """The service day that is running at that moment, as it now stands."""
        return await asyncio.to_thread((await self.snapshot()).at, moment)

    async def shifts(self) -> Mapping[Segment, Shift]:
        """How far trains' occupancy and reports have moved each segment's load."""
        overlay, now = await self._now(), int(self._clock())
        facts = overlay.facts
        if not facts.messages:
            return facts.shifts
        profile = (await self.forecast(facts.today)).profile
        day = await asyncio.to_thread(overlay.on, facts.today)
        return {**await asyncio.to_thread(occupancy_shifts, profile, day, now), **facts.shifts}

    async def forecast(self, day: date) -> CrowdingForecast:
        """Of the typical day, without reports."""
        return await asyncio.to_thread(self._forecast, day)

    def _date(self, time: int) -> date:
        return service_date(datetime.fromtimestamp(time, self._zone), self._zone)

    def _read(
        self, source: str, message: "FeedMessage", timestamp: int, now: int
    ) -> tuple[Heard, SourceState]:
        if timestamp != message.header.timestamp:
            message = copy(message)
            message.header.timestamp = timestamp
        trips, matched = count_matched(self._days.on(self._date(timestamp)), message)
        last = self._heard.get(source)
        gives_times = bool(trips or (last and last.gives_times))
        has_trains = gives_times or any(one.HasField("vehicle") for one in message.entity)
        disruptions = disruptions_in(self._days.network, source, message)
        heard = Heard(timestamp, now, disruptions, message if has_trains else None, gives_times)
        return heard, SourceState(timestamp, trips, matched)

    async def _swap_in(self, source: str, word: Heard) -> None:
        now = int(self._clock())
        # A silent source's trains are dropped a little early here, so that no answer has to wait
        # for the others' to be applied without them.
        heard = {
            name: replace(one, message=None)
            if one.message
            and now - one.received > _NEXT_MESSAGE_S
            and not one.holds(now + _NEXT_MESSAGE_S, on_trains=True)
            else one
            for name, one in self._heard.items()
        } | {source: word}
        async with self._reading:
            await self._read_stored(now)
        basis = self._basis_at(now, heard)
        overlay = await asyncio.to_thread(self._prepared, basis, now)
        async with self._reading:
            self._heard, self._basis, self._overlay = heard, basis, overlay

    async def _reread(self) -> None:
        async with self._reading:
            self._read_at = None

    async def _now(self) -> Overlay:
        async with self._reading:
            now = int(self._clock())
            await self._read_stored(now)
            if (basis := self._basis_at(now, self._heard)) != self._basis:
                self._overlay = await asyncio.to_thread(self._lay_over, basis, now)
                self._basis = basis
            return self._overlay

    async def _read_stored(self, now: int) -> None:
        if self._read_at is None or not 0 <= now - self._read_at < _REREAD_S:
            network = self._days.network
            reports: frozenset[LiveReport] = frozenset()
            if self._heeds_reports:
                reports = await fresh_reports(self._database, network, now)
            closures = await current_closures(self._database, network, now)
            self._stored, self._read_at = _Stored(reports, tuple(closures)), now

    def _basis_at(self, now: int, heard: Mapping[str, Heard]) -> _Basis:
        today = self._date(now)
        return _Basis(today, believed(heard, self.sources, now, today), self._stored)

    def _lay_over(self, basis: _Basis, now: int) -> Overlay:
        today, (on_trains, on_disruptions, liveness), (reports, closures) = basis
        facts = LiveFacts(
            today,
            [word.message for word in on_trains if word.message],
            (*closures, *(one for word in on_disruptions for one in word.disruptions)),
            shifts(self._forecast(today).profile, reports, now) if reports else {},
            liveness,
        )
        return Overlay(self._days, facts, self._overlay)

    def _prepared(self, basis: _Basis, now: int) -> Overlay:
        """With the days that riders are about to ask for, and their search tables."""
        overlay = self._lay_over(basis, now)
        if not any(word.recorded_on for word in basis.believed.on_trains):
            for day in {self._date(now + ahead_s) for ahead_s in _PREPARED_S}:
                for step_free in (False, True):
                    tables_of(overlay.on(day), step_free=step_free)
        return overlay
