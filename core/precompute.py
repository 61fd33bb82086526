"""Fills the Htable for every pair of stations."""

import asyncio
from collections.abc import Callable
from contextlib import closing

from core.routing.recommender import Recommender
from core.storage.stored_htable import StoredHtable
from core.workers import Reopen, Workers


async def precompute(
    recommender: Recommender,
    stored: StoredHtable,
    reopen: Reopen,
    worker_count: int,
    advance: Callable[[int], None],
) -> int:
    """A destination at a time, each committed as it is done, so a killed run resumes.

    Returns the pairs that were new.
    """
    stations = list(recommender.network.stations)
    waiting = iter(stations)
    computed = 0

    async def feed(workers: Workers) -> None:
        nonlocal computed
        for end in waiting:
            done = await stored.origins_stored(end)
            if pairs := [(each, end) for each in stations if each != end and each not in done]:
                await stored.save(pairs, await workers.entries(pairs))
                computed += len(pairs)
            advance(len(stations) - 1)

    with closing(Workers(recommender, reopen, worker_count)) as workers:
        # One more feeder than workers, so that none idles while its last result is saved.
        feeders = [asyncio.create_task(feed(workers)) for _ in range(worker_count + 1)]
        try:
            await asyncio.gather(*feeders)
        finally:
            for feeder in feeders:  # if one fails, the others must not carry on alone
                feeder.cancel()
    return computed
