"""Processes that compute Htable entries, each with an interpreter to itself."""

import asyncio
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeAlias

from core.errors import InputError
from core.network.model import StationId
from core.routing.recommender import Recommender

Reopen: TypeAlias = Callable[[], Recommender]  # makes the same recommender in another process

_recommender: Recommender  # a worker's own


class Workers:
    def __init__(self, recommender: Recommender, reopen: Reopen, count: int) -> None:
        self._fingerprint = recommender.htable.fingerprint
        self._pool = ProcessPoolExecutor(
            count, multiprocessing.get_context("spawn"), _start, (reopen,)
        )

    async def entries(self, pairs: Sequence[tuple[StationId, StationId]]) -> list[bytes]:
        """Encoded, as they are stored."""
        return await asyncio.wrap_future(self._pool.submit(_entries, self._fingerprint, pairs))

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _start(reopen: Reopen) -> None:
    global _recommender
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    _recommender = reopen()
    _ = _recommender.htable.candidates  # or the first miss would wait for the graph
    gc.freeze()  # or each full collection walks the timetables


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _entries(fingerprint: str, pairs: Sequence[tuple[StationId, StationId]]) -> list[bytes]:
    htable, stations = _recommender.htable, _recommender.network.stations
    if htable.fingerprint != fingerprint:
        raise InputError("The network or its loads changed while metrobot started. Start it again.")
    return htable.encoded((stations[a], stations[b]) for a, b in pairs)
