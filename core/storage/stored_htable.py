"""The Htable in the database, behind its memory cache."""

import asyncio
import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import BrokenExecutor
from functools import cache

from sqlalchemy import Executable, select, text

from core.errors import InputError
from core.network.model import StationId
from core.routing.htable import Htable, Pair
from core.storage.batching import Batcher
from core.storage.database import Database
from core.storage.models import htable as entries
from core.workers import Workers

log = logging.getLogger(__name__)

_PAIRS_A_QUERY = 256


class StoredHtable:
    def __init__(self, database: Database, htable: Htable) -> None:
        self._database = database
        self._htable = htable
        self._read = Batcher(self._read_all)
        self.lookups: Counter[str] = Counter()  # by outcome: memory, database or miss
        self._workers: Workers | None = None  # without them, a miss is computed in a thread

    async def hand_misses_to(self, workers: Workers) -> None:
        """From when they have started."""
        try:
            await workers.entries([])
        except (BrokenExecutor, InputError, OSError) as error:
            log.warning("No worker process, so routes are computed in this one: %s", error)
        else:
            self._workers = workers

    async def warm(self, pair: Pair) -> None:
        """Have a pair's routes in memory: found there, read, or computed and stored."""
        if pair in self._htable:
            self.lookups["memory"] += 1
        elif await self._read(pair):
            self.lookups["database"] += 1
        else:
            self.lookups["miss"] += 1
            await self._compute([pair])

    async def warm_all(self, pairs: Iterable[Pair]) -> None:
        absent = [pair for pair in dict.fromkeys(pairs) if pair not in self._htable]
        found = await self._read_all(absent)
        await self._compute(
            [pair for pair, is_found in zip(absent, found, strict=True) if not is_found]
        )

    async def save(
        self, pairs: Sequence[tuple[StationId, StationId]], encoded: Sequence[bytes]
    ) -> None:
        fingerprint = self._htable.fingerprint
        rows = [
            {
                "fingerprint": fingerprint,
                "origin": origin,
                "destination": destination,
                "routes": routes,
            }
            for (origin, destination), routes in zip(pairs, encoded, strict=True)
        ]
        statement = self._database.upsert(entries, "routes")
        await asyncio.gather(*(self._database.write(statement, row) for row in rows))

    async def origins_stored(self, destination: StationId) -> set[StationId]:
        column = entries.c
        query = select(column.origin).where(
            column.fingerprint == self._htable.fingerprint, column.destination == destination
        )
        return {origin for (origin,) in await self._database.read(query)}

    async def drop_other_networks(self) -> None:
        await self._database.change(
            entries.delete().where(entries.c.fingerprint != self._htable.fingerprint)
        )

    async def _compute(self, pairs: list[Pair]) -> None:
        if not pairs:
            return
        pairs = sorted(pairs, key=lambda pair: pair[1].id)  # a destination's work is shared
        ids = [(origin.id, destination.id) for origin, destination in pairs]
        if encoded := await self._from_workers(ids):
            for pair, entry in zip(pairs, encoded, strict=True):
                self._htable.restore(pair, entry)
        else:
            encoded = await asyncio.to_thread(self._htable.encoded, pairs)
        await self.save(ids, encoded)

    async def _from_workers(self, pairs: list[tuple[StationId, StationId]]) -> list[bytes] | None:
        try:
            return await self._workers.entries(pairs) if self._workers else None
        except BrokenExecutor:
            log.warning("The worker process has died. Routes are now computed in this one.")
            self._workers = None
            return None

    async def _read_all(self, pairs: list[Pair]) -> list[bool]:
        """Whether each pair was stored whole. Those that were are now in memory."""
        stored = {}
        for start in range(0, len(pairs), _PAIRS_A_QUERY):
            some = pairs[start : start + _PAIRS_A_QUERY]
            size = 1 << (len(some) - 1).bit_length()  # few sizes, so few statements to compile
            values = {"fingerprint": self._htable.fingerprint}
            for number, (origin, destination) in enumerate((some * 2)[:size]):
                values[f"o{number}"], values[f"d{number}"] = origin.id, destination.id
            for origin_id, destination_id, routes in await self._database.read(
                _lookup(size), values
            ):
                stored[origin_id, destination_id] = routes
        return [
            isinstance(entry := stored.get((pair[0].id, pair[1].id)), bytes)
            and self._htable.restore(pair, entry)
            for pair in pairs
        ]


@cache
def _lookup(size: int) -> Executable:
    """A join, because SQLite scans the whole table for a row-value IN."""
    wanted = ", ".join(f"(:o{number}, :d{number})" for number in range(size))
    return text(
        f"WITH wanted (origin, destination) AS (VALUES {wanted}) "
        "SELECT h.origin, h.destination, h.routes FROM wanted CROSS JOIN htable h "
        "WHERE h.fingerprint = :fingerprint "
        "AND h.destination = wanted.destination AND h.origin = wanted.origin"
    )
