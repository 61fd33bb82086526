"""Swaps in a changed network or loads while the old ones go on serving."""

import asyncio
import gc
import logging
import weakref
from datetime import date, datetime

from bot.logs import log_failure
from bot.parsing.finder import Finder
from bot.parsing.message import build_indices
from bot.sources.city_data import CityData
from bot.sources.compiling import compile_feed
from bot.sources.live import LiveSources
from bot.sources.threads import apart
from core.city import CityFiles, Stamp, check_successor
from core.city_in_use import City, CityInUse
from core.errors import InputError
from core.network.calendar import service_date

log = logging.getLogger(__name__)

LOOK_EVERY_S = 10  # a change must also stand for this long, since it may be half written
_LAST_USE_WITHIN_S = 60


class Renewal:
    """`stamp` is that of the files which the city in use was loaded from."""

    def __init__(
        self, cities: CityInUse, data: CityData, live: LiveSources, stamp: Stamp | None = None
    ) -> None:
        self._cities, self._data, self._live = cities, data, live
        files = data.files()
        self._in_use = self._last_seen = stamp or (files.stamp() if files else None)
        self._refused: tuple[Stamp, date] | None = None  # it may be good on a later day
        self._retired: weakref.ref[City] | None = None

    async def run(self) -> None:
        """Prepares the city in use, and then looks for changes until it is cancelled."""
        step = self._prepare_first
        while True:
            try:
                await step()
            except Exception as error:
                log_failure(log, "The city's data could not be prepared", error)
            step = self.look
            await asyncio.sleep(LOOK_EVERY_S)

    async def look(self) -> None:
        """Once: at the URLs that are due, and at the files."""
        for problem in await self._data.renew(self._swap):
            log.warning("%s The data in use stays.", problem)
        if files := self._data.files():
            stamp, before = await apart(files.stamp), self._last_seen
            self._last_seen, attempt = stamp, (stamp, service_date(self._now()))
            if stamp == before and stamp != self._in_use and attempt != self._refused:
                self._refused = attempt
                try:
                    await self._swap(files)
                    self._refused = None
                except InputError as error:
                    log.warning("The changed data is refused, and the old stays. %s", error)
        if self._retired:
            await self._free(self._retired)
            self._retired = None

    def _now(self) -> datetime:
        zone = self._cities.current.network.timezone
        return datetime.fromtimestamp(int(self._cities.clock()), zone)

    async def _prepare_first(self) -> None:
        await self._prepare(self._cities.current)
        gc.freeze()  # or each full collection walks the timetables, and halts every answer

    async def _prepare(self, city: City) -> None:
        """What its first riders would otherwise wait for."""
        now = self._now().astimezone(city.network.timezone)
        await asyncio.to_thread(lambda: build_indices(Finder(city.ends), now))
        await city.planner.prepare(now)

    async def _swap(self, files: CityFiles) -> None:
        """Raises InputError if they are refused."""
        stamp = await apart(files.stamp)
        await compile_feed(files)
        city = await asyncio.to_thread(self._checked, files, stamp)
        await self._prepare(city)
        self._retired = weakref.ref(self._cities.current)
        await self._live.move_to(city)
        self._in_use = stamp
        network = city.network
        log.info("New data is in use: %s, %d stations.", network.name, len(network.stations))

    def _checked(self, files: CityFiles, stamp: Stamp) -> City:
        try:
            recommender = files.load()
        except OSError as error:
            raise InputError(f"It cannot be read: {error.strerror}. Check the path.") from None
        if files.stamp() != stamp:
            raise InputError("It changed while it was being read, and will be read again.")
        old, today = self._cities.current.network, service_date(self._now())
        check_successor(old, recommender.network, today)
        return self._cities.build(recommender)

    @staticmethod
    async def _free(retired: "weakref.ref[City]") -> None:
        """Once the last request that began on it has ended. Its cycles were frozen."""
        for _ in range(10 * _LAST_USE_WITHIN_S):
            if retired() is None:
                break
            await asyncio.sleep(0.1)
        gc.unfreeze()
        gc.collect()
        gc.freeze()
