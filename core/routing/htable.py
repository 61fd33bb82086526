"""The Htable's memory cache, and the form in which its entries are stored."""

import hashlib
import struct
import zlib
from collections import OrderedDict
from collections.abc import Iterable, Sequence
from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from core.network.model import Station
from core.routing.day import Days
from core.routing.route_tree import RouteTree, Step, tree_of
from core.routing.sensible import MAX_TRANSFERS

if TYPE_CHECKING:
    from core.routing.candidates import Candidates

Pair: TypeAlias = tuple[Station, Station]

MEMORY_PAIRS = 10_000  # about 2 kB each
_METHOD_VERSION = 2  # raise it when the candidates or their stored form change


class Entry(NamedTuple):
    likely: RouteTree
    long_shots: RouteTree  # these win only with rare luck


class Htable:
    def __init__(self, days: Days, memory_pairs: int = MEMORY_PAIRS) -> None:
        self._days = days
        self._memory_pairs = memory_pairs
        self._memory: OrderedDict[Pair, Entry] = OrderedDict()
        self._lock = Lock()
        self._steps = _Steps(len(days.network.stops))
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
        """Asking counts as a use, or the entry could be dropped before it is read."""
        with self._lock:
            if is_kept := pair in self._memory:
                self._memory.move_to_end(pair)
            return is_kept

    def routes(self, pair: Pair) -> Entry:
        with self._lock:
            if pair in self._memory:
                self._memory.move_to_end(pair)
                return self._memory[pair]
        likely, long_shots = map(tree_of, self.candidates.varied(*pair))
        return self._remember(pair, self._numbers(Entry(likely, long_shots)))

    def encoded(self, pairs: Iterable[Pair]) -> list[bytes]:
        return [self.encode(self.routes(pair)) for pair in pairs]

    def encode(self, entry: Entry) -> bytes:
        numbers = self._numbers(entry)
        return zlib.compress(struct.pack(f"<{len(numbers)}{self._steps.code}", *numbers))

    def restore(self, pair: Pair, encoded: bytes) -> bool:
        """Take a stored entry into memory. False if it is damaged, which zlib's checksum shows."""
        try:
            packed = zlib.decompress(encoded)
        except zlib.error:
            return False
        code = self._steps.code
        self._remember(
            pair, struct.unpack(f"<{len(packed) // struct.calcsize(code)}{code}", packed)
        )
        return True

    def _numbers(self, entry: Entry) -> list[int]:
        """How many steps the likely routes take, then every step."""
        return [len(entry.likely), *map(self._steps.number, [*entry.likely, *entry.long_shots])]

    def _remember(self, pair: Pair, numbers: Sequence[int]) -> Entry:
        steps = tuple(map(self._steps.__getitem__, numbers[1:]))
        entry = Entry(steps[: numbers[0]], steps[numbers[0] :])
        with self._lock:
            self._memory[pair] = entry
            if len(self._memory) > self._memory_pairs:
                self._memory.popitem(last=False)
        return entry


class _Steps(dict[int, Step]):
    """Numbers every step that the network could have, and makes each only once."""

    def __init__(self, stop_count: int) -> None:
        self._stop_count = stop_count
        last_stop = stop_count - 1
        highest = self.number((MAX_TRANSFERS, last_stop, last_stop, 1, True))
        self.code = "I" if highest < 2**32 else "Q"  # as `struct` names their size

    def number(self, step: Step) -> int:
        depth, board, alight, heading, is_last = step
        place = (depth * self._stop_count + board) * self._stop_count + alight
        return (place * 2 + heading) * 2 + is_last

    def __missing__(self, number: int) -> Step:
        rest, is_last = divmod(number, 2)
        rest, heading = divmod(rest, 2)
        rest, alight = divmod(rest, self._stop_count)
        depth, board = divmod(rest, self._stop_count)
        self[number] = depth, board, alight, heading, bool(is_last)
        return self[number]
