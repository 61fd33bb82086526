"""The Htable in the database, behind its memory cache."""

import asyncio
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache

from sqlalchemy import Executable, select, text

from core.network.infrastructure import StationId
from core.routing.key_graph.htable import Entry, Htable, Pair, decode, encode
from core.storage.batching import Batcher
from core.storage.database import LONG_WORK_S, Database
from core.storage.models import htable as entries

_PAIRS_A_QUERY = 256


class StoredHtable:
    """Reads and writes the entries of one network."""

    def __init__(self, database: Database, htable: Htable) -> None:
        self._database = database
        self._htable = htable
        self._read = Batcher(self._read_all)
        self.lookups: Counter[str] = Counter()  # by outcome: memory, database or miss

    async def warm(self, pairs: Iterable[Pair]) -> None:
        """Have each pair's routes in memory: found there, read, or computed and stored."""
        wanted = dict.fromkeys(pairs)
        absent = [pair for pair in wanted if self._htable.in_memory(pair) is None]
        # Riders who ask at the same moment share one read.
        were_stored = (
            [await self._read(*absent)] if len(absent) == 1 else await self._read_all(absent)
        )
        missed = [pair for pair, was in zip(absent, were_stored, strict=True) if not was]
        self.lookups += Counter(
            memory=len(wanted) - len(absent), database=len(absent) - len(missed), miss=len(missed)
        )
        if missed:
            missed.sort(key=lambda pair: pair[1].id)  # a destination's work is shared
            routes = self._htable.routes
            await self.save(
                await asyncio.to_thread(lambda: {pair: routes(pair) for pair in missed})
            )

    async def save(self, computed: Mapping[Pair, Entry]) -> None:
        """Returns once they are committed."""
        rows = [
            {
                "fingerprint": self._htable.fingerprint,
                "origin": origin.id,
                "destination": destination.id,
                "routes": encode(entry),
            }
            for (origin, destination), entry in computed.items()
        ]
        await self._database.write((self._database.upsert(entries, "routes"), rows))

    async def origins_stored(self, destination: StationId) -> set[StationId]:
        """The origins that have an entry for that destination."""
        column = entries.c
        query = select(column.origin).where(
            column.fingerprint == self._htable.fingerprint, column.destination == destination
        )
        return {origin for (origin,) in await self._database.read(query)}

    async def drop_other_networks(self) -> None:
        """Deletes the entries that this network will never read."""
        await self._database.change(
            entries.delete().where(entries.c.fingerprint != self._htable.fingerprint),
            patience_s=LONG_WORK_S,
        )

    async def _read_all(self, pairs: list[Pair]) -> list[bool]:
        """Whether each pair was stored whole. Those that were are now in memory."""
        stored = {}
        for start in range(0, len(pairs), _PAIRS_A_QUERY):
            some = pairs[start : start + _PAIRS_A_QUERY]
            size = 1 << (len(some) - 1).bit_length()  # few sizes, so few statements to compile
            values = {"fingerprint": self._htable.fingerprint}
            for number, (origin, destination) in enumerate((some * 2)[:size]):
                values[f"o{number}"], values[f"d{number}"] = origin.id, destination.id
            for row in await self._database.read(_lookup(size), values):
                stored[row.origin, row.destination] = row.routes
        return [self._restore(pair, stored.get((pair[0].id, pair[1].id))) for pair in pairs]

    def _restore(self, pair: Pair, stored: object) -> bool:
        entry = decode(stored) if isinstance(stored, bytes) else None
        if entry is not None:
            self._htable.keep(pair, entry)
        return entry is not None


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
