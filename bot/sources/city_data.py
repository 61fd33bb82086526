"""A city's network and loads, each on disk or at a URL."""

import asyncio
import sys
from collections.abc import Awaitable, Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from bot.sources.failure import FetchError
from bot.sources.mirror import Edition, Mirror
from bot.sources.threads import in_own_thread
from core.city import CityFiles, check_successor
from core.errors import InputError
from core.network.calendar import service_date


class CityData(NamedTuple):
    """As the settings name it."""

    network: Path | Mirror | None
    loads: Path | Mirror | None
    route_types: str | None
    overrides: Path | None

    @property
    def mirrors(self) -> list[Mirror]:
        """Of those that are at a URL."""
        return [given for given in (self.network, self.loads) if isinstance(given, Mirror)]

    def files(self, editions: Mapping[Mirror, Edition] = {}) -> CityFiles | None:
        """With those editions, or else the last good ones. None if a URL has no copy yet."""
        copies = {mirror: mirror.path(editions.get(mirror)) for mirror in self.mirrors}
        if None in copies.values():
            return None
        network, loads = (
            copies[given] if isinstance(given, Mirror) else given
            for given in (self.network, self.loads)
        )
        return CityFiles(network, loads, self.route_types, self.overrides)

    async def renew(self, check: Callable[[CityFiles], Awaitable[None]]) -> list[str]:
        """Downloads what is due, and keeps it unless `check` raises InputError.

        Returns a sentence for each that failed.
        """
        editions, problems = {}, []
        for mirror in filter(Mirror.is_due, self.mirrors):
            try:
                if edition := await mirror.download():
                    editions[mirror] = edition
            except (FetchError, OSError) as error:
                problems.append(f"{mirror.name} cannot be fetched. {error}")
                mirror.reject()
        is_good = False
        try:
            if editions and (files := self.files(editions)):
                await check(files)
                is_good = True
        except InputError as error:
            names = " and ".join(mirror.name for mirror in editions)
            problems.append(f"What came from {names} is refused. {error}")
        finally:
            for mirror, edition in editions.items():
                (mirror.accept if is_good else mirror.reject)(edition)
        return problems

    def fetched(self) -> CityFiles:
        """For the start of a command. It waits for any download that is due."""
        problems = []
        if any(map(Mirror.is_due, self.mirrors)):
            # The caller may be inside an event loop.
            problems = in_own_thread(lambda: asyncio.run(self.renew(self._check))).result()
        if (files := self.files()) is None:
            raise InputError(" ".join([*problems, "There is no earlier copy to use."]))
        for problem in problems:
            print(f"metrobot: warning: {problem} The earlier copy is used.", file=sys.stderr)
        return files

    async def _check(self, files: CityFiles) -> None:
        new = files.load().network
        try:
            old = kept.load_network() if (kept := self.files()) else None
        except InputError:  # any that loads is better
            old = None
        if old:
            check_successor(old, new, service_date(datetime.now(old.timezone)))
