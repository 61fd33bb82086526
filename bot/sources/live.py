"""Keeps the city in use supplied with what its live sources say."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence

from bot.logs import log_failure
from bot.sources.failure import Cause, FetchError
from bot.sources.reading import PATIENCE_S, Reading, hand_over, read
from bot.sources.source import LiveSource, ProxyFor
from core.city_in_use import City, CityInUse
from core.network.calendar import HOUR_S, MINUTE_S
from core.realtime.freshness import timestamp_of
from core.realtime.state import SourceState
from core.storage.engines.base import DatabaseUnavailableError

log = logging.getLogger(__name__)

STATUS_PAGE_EVERY_S = MINUTE_S
_LONGEST_BACKOFF_S, _LONGEST_RETRY_AFTER_S = 5 * MINUTE_S, HOUR_S


class LiveSources:
    """Each source is fetched on its own, so that none waits for another, and no answer for any."""

    def __init__(
        self,
        cities: CityInUse,
        sources: Sequence[LiveSource],
        proxy_for: ProxyFor,
        on_failure: Callable[[str, Cause], None] = lambda *_: None,
    ) -> None:
        self._cities, self._sources = cities, sources
        self._proxy_for, self._on_failure = proxy_for, on_failure
        self._latest: dict[LiveSource, Reading] = {}
        self._tried = {source: asyncio.Event() for source in sources}
        self._expect(cities.current)

    async def run(self, interval_s: float) -> None:
        """Fetches each source at that interval, until it is cancelled."""
        async with asyncio.TaskGroup() as tasks:
            for source in self._sources:
                tasks.create_task(self._follow(source, interval_s))
            await asyncio.Future()

    async def all_tried(self) -> None:
        """Returns once `run` has had a first outcome from every source."""
        for tried in self._tried.values():
            await tried.wait()

    async def refresh(self, source: LiveSource, patience_s: float) -> FetchError | None:
        """Fetches it once, and returns its failure, if any."""
        try:
            reading = await read(source, self._proxy_for, patience_s, self._latest.get(source))
        except FetchError as error:
            if source.is_status_page:  # it has no timestamp, so a new city would take it for fresh
                self._latest.pop(source, None)
            return error
        if reading is not self._latest.get(source):
            if not isinstance(message := reading.content, list):
                message.header.timestamp = timestamp_of(message, int(self._cities.clock()))
            await self._keep(source, reading)
        return None

    def ages_s(self) -> dict[str, float | None]:
        """By name: since its latest message was made. None before the first."""
        states, now = self._cities.current.planner.realtime.sources, self._cities.clock()
        made_at = {one.name: states.get(one.name, SourceState()).timestamp for one in self._sources}
        return {name: None if made is None else now - made for name, made in made_at.items()}

    async def move_to(self, city: City) -> None:
        """Makes it the city in use, once it has heard all that the sources last said."""
        self._expect(city)
        given: dict[LiveSource, Reading] = {}
        for _ in range(2):  # again, for what came meanwhile
            for source, reading in list(self._latest.items()):
                if given.get(source) is not reading:
                    await hand_over(city, source, reading)
                    given[source] = reading
        self._cities.current = city
        for source in list(self._latest):
            if given.get(source) is not self._latest[source]:
                await hand_over(city, source, self._latest[source])

    def _expect(self, city: City) -> None:
        for source in self._sources:
            if not source.is_status_page:
                city.planner.realtime.expect(source.name)

    async def _keep(self, source: LiveSource, reading: Reading) -> None:
        self._latest[source] = reading
        try:
            await hand_over(self._cities.current, source, reading)
        except Exception:
            self._latest.pop(source, None)  # or "not modified" would keep it from a second try
            raise

    async def _follow(self, source: LiveSource, interval_s: float) -> None:
        if source.is_status_page:
            interval_s = max(interval_s, STATUS_PAGE_EVERY_S)
        backoff_s, logged = interval_s, ""
        while True:
            started = time.monotonic()
            try:
                failure = await self.refresh(source, PATIENCE_S)
            except DatabaseUnavailableError:
                failure = FetchError(
                    Cause.UNAPPLIED, "It cannot be applied while the database is away."
                )
            except Exception as error:  # one source must not end the others
                log_failure(log, f"Live source {source.name} could not be applied", error)
                failure = FetchError(Cause.UNAPPLIED, "It could not be applied. See the log.")
            self._tried[source].set()
            if failure:
                self._on_failure(source.name, failure.cause)
                if str(failure) != logged:
                    log.warning("Live source %s failed. %s", source.name, failure)
                pause_s = max(backoff_s, min(failure.retry_after_s, _LONGEST_RETRY_AFTER_S))
                backoff_s = max(interval_s, min(2 * backoff_s, _LONGEST_BACKOFF_S))
            else:
                if logged:
                    log.info("Live source %s answers again.", source.name)
                pause_s = max(interval_s - (time.monotonic() - started), interval_s / 2)
                backoff_s = interval_s
            logged = str(failure or "")
            await asyncio.sleep(pause_s)
