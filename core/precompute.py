"""Fills the Htable for every pair of stations."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

from core.network.model import StationId
from core.routing.recommender import Recommender
from core.storage.stored_htable import StoredHtable

_recommender: Recommender  # a worker's own


async def precompute(
    recommender: Recommender,
    stored: StoredHtable,
    reopen: Callable[[], Recommender],
    workers: int,
    advance: Callable[[int], None],
) -> int:
    """A destination at a time, each committed as it is done, so a killed run resumes.

    `reopen` makes the same recommender in a worker process. Returns the pairs that were new.
    """
    stations = list(recommender.network.stations)
    waiting = iter(stations)
    computed = 0

    async def feed(pool: ProcessPoolExecutor) -> None:
        nonlocal computed
        for destination in waiting:
            done = await stored.origins_stored(destination)
            if origins := [each for each in stations if each != destination and each not in done]:
                await stored.save(
                    await asyncio.wrap_future(pool.submit(_entries, origins, destination))
                )
                computed += len(origins)
            advance(len(stations) - 1)

    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, _start_worker, (reopen,)) as pool:
        # One more feeder than workers, so that none idles while its last result is saved.
        feeders = [asyncio.create_task(feed(pool)) for _ in range(workers + 1)]
        try:
            await asyncio.gather(*feeders)
        finally:
            for feeder in feeders:  # if one fails, the others must not carry on alone
                feeder.cancel()
    return computed


def _start_worker(reopen: Callable[[], Recommender]) -> None:
    global _recommender
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    _recommender = reopen()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _entries(
    origins: list[StationId], destination: StationId
) -> list[tuple[StationId, StationId, bytes]]:
    htable, stations = _recommender.htable, _recommender.network.stations
    pairs = ((stations[origin], stations[destination]) for origin in origins)
    return [(a.id, b.id, htable.encode(htable.routes((a, b)))) for a, b in pairs]
