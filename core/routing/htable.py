"""The Htable's memory cache, and the form in which its entries are stored."""

import hashlib
import zlib
from collections import OrderedDict
from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING, TypeAlias

import orjson

from core.network.model import Station
from core.routing.day import Days
from core.routing.query import Ride, Route

if TYPE_CHECKING:
    from core.routing.candidates import Candidates

Pair: TypeAlias = tuple[Station, Station]

MEMORY_PAIRS = 10_000  # about 2 kB each
_METHOD_VERSION = 1  # raise it when the candidates or their stored form change
_CHECKSUM_BYTES = 4


class Htable:
    def __init__(self, days: Days, memory_pairs: int = MEMORY_PAIRS) -> None:
        self._days = days
        self._memory_pairs = memory_pairs
        self._memory: OrderedDict[Pair, list[Route]] = OrderedDict()
        self._lock = Lock()
        self._rides = _Rides(len(days.network.stops))
        basis = f"{_METHOD_VERSION} {days.network.fingerprint} {days.loads.fingerprint}"
        # Stored entries are only ever read under this, so a changed network starts afresh.
        self.fingerprint = hashlib.sha256(basis.encode()).hexdigest()[:16]

    @cached_property
    def candidates(self) -> "Candidates":
        # Imported here because a hit needs no graph, and networkx is slow to load.
        from core.routing.candidates import Candidates
        from core.routing.key_graph import KeyGraph

        return Candidates(KeyGraph(self._days.network, self._days.samples()))

    def __contains__(self, pair: Pair) -> bool:
        return pair in self._memory

    def routes(self, pair: Pair) -> list[Route]:
        with self._lock:
            if pair in self._memory:
                self._memory.move_to_end(pair)
                return self._memory[pair]
        return self._remember(pair, self.candidates.varied(*pair))

    def encode(self, routes: list[Route]) -> bytes:
        """A checksum, then the routes as JSON lists of ride numbers."""
        body = orjson.dumps([[self._rides.number(ride) for ride in route] for route in routes])
        return zlib.crc32(body).to_bytes(_CHECKSUM_BYTES) + body

    def restore(self, pair: Pair, entry: bytes) -> bool:
        """Take a stored entry into memory. False if it is damaged."""
        body = entry[_CHECKSUM_BYTES:]
        if not body or entry[:_CHECKSUM_BYTES] != zlib.crc32(body).to_bytes(_CHECKSUM_BYTES):
            return False
        ride = self._rides.__getitem__
        self._remember(pair, [tuple(map(ride, numbers)) for numbers in orjson.loads(body)])
        return True

    def _remember(self, pair: Pair, routes: list[Route]) -> list[Route]:
        with self._lock:
            self._memory[pair] = routes
            if len(self._memory) > self._memory_pairs:
                self._memory.popitem(last=False)
        return routes


class _Rides(dict[int, Ride]):
    """Numbers every ride that the network could have, and makes each only once."""

    def __init__(self, stop_count: int) -> None:
        self._stop_count = stop_count

    def number(self, ride: Ride) -> int:
        return (ride.board * self._stop_count + ride.alight) * 2 + ride.heading

    def __missing__(self, number: int) -> Ride:
        stops, heading = divmod(number, 2)
        self[number] = Ride(*divmod(stops, self._stop_count), heading)
        return self[number]
