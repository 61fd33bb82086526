"""The Htable of Dai and Song (2022): the K shortest routes of each pair of stations.

This is its cache in memory, and the form in which an entry is stored.
"""

import hashlib
import struct
import zlib
from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING, TypeAlias

from cachetools import LRUCache

from core.network.infrastructure import Station
from core.places.location import nearest_station
from core.routing.limits import MAX_RIDES
from core.routing.query import Query
from core.routing.route import Ride, Route
from core.timetable.service_day import ServiceDays

if TYPE_CHECKING:
    from core.routing.key_graph.shortest_routes import ShortestRoutes

Pair: TypeAlias = tuple[Station, Station]
Entry: TypeAlias = tuple[Route, ...]

K = 3  # as in the paper
MEMORY_PAIRS = 10_000  # about 1 kB each
_METHOD_VERSION = 3  # raise it when the routes or their stored form change
_RIDE = struct.Struct("<II??")  # a ride, and whether it ends its route
_CHECKSUM_BYTES = 4


def pair_of(query: Query) -> Pair | None:
    """Whose entry a query starts from. None if it needs none."""
    origin, destination = nearest_station(query.origin), nearest_station(query.destination)
    return None if query.k or origin is destination else (origin, destination)


class Htable:
    """Entries depend on neither the clock, the loads nor the rider."""

    def __init__(self, days: ServiceDays, memory_pairs: int = MEMORY_PAIRS) -> None:
        self._days = days
        self._memory: LRUCache[Pair, Entry] = LRUCache(memory_pairs)
        self._lock = Lock()
        basis = f"{_METHOD_VERSION} {days.network.fingerprint}"
        # Stored entries are only ever read under this, so a changed network starts afresh.
        self.fingerprint = hashlib.sha256(basis.encode()).hexdigest()[:16]

    @cached_property
    def shortest_routes(self) -> "ShortestRoutes":
        """What computes a miss."""
        # Imported here because a hit needs no graph, and networkx is slow to load.
        from core.routing.key_graph.graph import KeyGraph
        from core.routing.key_graph.shortest_routes import ShortestRoutes

        return ShortestRoutes(KeyGraph(self._days.network, self._days.samples()))

    def in_memory(self, pair: Pair) -> Entry | None:
        """Asking counts as a use, so an entry that is found is not the next to be dropped."""
        with self._lock:
            return self._memory.get(pair)

    def routes(self, pair: Pair) -> Entry:
        """From memory, or computed and kept there."""
        entry = self.in_memory(pair)
        if entry is None:
            entry = self.compute(pair)
            self.keep(pair, entry)
        return entry

    def compute(self, pair: Pair) -> Entry:
        """A miss."""
        shortest = self.shortest_routes.between(*pair, K)
        return tuple(route for _, route in shortest if len(route) <= MAX_RIDES)

    def keep(self, pair: Pair, entry: Entry) -> None:
        """In memory."""
        with self._lock:
            self._memory[pair] = entry


def encode(entry: Entry) -> bytes:
    """An entry as it is stored, after a checksum."""
    rides = b"".join(
        _RIDE.pack(*ride, number == len(route))
        for route in entry
        for number, ride in enumerate(route, start=1)
    )
    return _checksum(rides) + rides


def decode(stored: bytes) -> Entry | None:
    """None if it is damaged."""
    rides = stored[_CHECKSUM_BYTES:]
    if stored[:_CHECKSUM_BYTES] != _checksum(rides):
        return None
    routes: list[Route] = []
    route: Route = ()
    for board, alight, direction, is_last in _RIDE.iter_unpack(rides):
        route += (Ride(board, alight, int(direction)),)
        if is_last:
            routes.append(route)
            route = ()
    return tuple(routes)


def _checksum(rides: bytes) -> bytes:
    """Seeded, so that zeros are not a whole entry."""
    return zlib.crc32(rides, _METHOD_VERSION).to_bytes(_CHECKSUM_BYTES)
