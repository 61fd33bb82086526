"""The day as it now stands. Whatever is live is laid over the typical day here."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from core.crowding.forecast import CrowdingForecast
from core.crowding.live import LiveReport, Shift, shifts
from core.network.calendar import service_date
from core.network.disruption import Disruption
from core.network.model import Segment
from core.realtime.overlay import LiveFacts, Overlay
from core.realtime.service_alerts import disruptions_in
from core.storage.closures import current_closures
from core.storage.database import Database
from core.storage.riders.reports import fresh_reports, keep_reports
from core.storage.session import Session
from core.timetable.service_day import Liveness, ServiceDay, ServiceDays
from core.timetable.snapshot import Snapshot

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

Clock: TypeAlias = Callable[[], float]  # Unix time

_REREAD_S = 3  # reports made through another replica show within this


class SourceState(NamedTuple):
    """What was last heard from one live source."""

    timestamp: int | None = None  # Unix, of its latest message
    trips: int = 0  # that it named
    matched: int = 0  # of those, found in the timetable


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
        self._messages: dict[str, FeedMessage] = {}
        self._announced: dict[str, Sequence[Disruption]] = {}
        self._basis: object = None  # what the overlay was made from
        self._overlay = Overlay(days, LiveFacts(date.min))
        self._read_at: float | None = None
        self._reading = asyncio.Lock()
        self._forecast = lru_cache(4)(lambda day: CrowdingForecast(days.on(day)))

    async def report(self, reports: Sequence[LiveReport], session: Session | None = None) -> None:
        """Stores reports from one source, through a unit of work if one is given."""
        await keep_reports(session or self._database, self._days.network, reports, self._reread)

    def expect(self, source: str) -> None:
        """Until its first message, and whenever that is old, answers say that live data lacks."""
        self.sources.setdefault(source, SourceState())

    async def take(self, source: str, message: "FeedMessage") -> None:
        """A source's latest GTFS Realtime message, in place of its last."""
        self._messages[source] = message
        self.sources[source] = SourceState(message.header.timestamp)
        await self.announce(source, disruptions_in(self._days.network, source, message))

    async def announce(self, source: str, disruptions: Sequence[Disruption]) -> None:
        """All the disruptions that a source now knows of, in place of its last."""
        self._announced[source] = disruptions
        await self._reread()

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
        """How far reports have moved each segment's load."""
        return (await self._now()).facts.shifts

    async def forecast(self, day: date) -> CrowdingForecast:
        """Of the typical day, without reports."""
        return await asyncio.to_thread(self._forecast, day)

    async def _reread(self) -> None:
        async with self._reading:
            self._read_at = None

    async def _now(self) -> Overlay:
        async with self._reading:
            now, network = int(self._clock()), self._days.network
            if self._read_at is None or not 0 <= now - self._read_at < _REREAD_S:
                reports: frozenset[LiveReport] = frozenset()
                if self._heeds_reports:
                    reports = await fresh_reports(self._database, network, now)
                closures = await current_closures(self._database, network, now)
                announced = [one for listed in self._announced.values() for one in listed]
                today = service_date(datetime.fromtimestamp(now, self._zone), self._zone)
                liveness = Liveness.FRESH if self._messages else Liveness.NONE
                messages = list(self._messages.values())
                facts = LiveFacts(today, messages, (*closures, *announced), {}, liveness)
                if (facts, reports) != self._basis:
                    self._overlay = await asyncio.to_thread(self._lay_over, facts, reports, now)
                    self._basis = facts, reports
                self._read_at = now
            return self._overlay

    def _lay_over(self, facts: LiveFacts, reports: frozenset[LiveReport], now: int) -> Overlay:
        found = shifts(self._forecast(facts.today).profile, reports, now) if reports else {}
        return Overlay(self._days, facts._replace(shifts=found))
