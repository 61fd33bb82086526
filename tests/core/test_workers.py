import multiprocessing
from contextlib import closing
from functools import partial
from itertools import permutations

from core.storage.database import Database
from core.storage.stored_htable import StoredHtable
from core.workers import Workers
from tests.core.routing.random_networks import random_network
from tests.timetables import recommender_of

REOPEN = partial(recommender_of, random_network(1))


def routes_of(recommender):
    pairs = permutations(recommender.network.stations.values(), 2)
    return [recommender.htable.routes(pair) for pair in pairs]


async def test_a_worker_computes_the_misses_and_the_bot_carries_on_when_it_dies(caplog):
    recommender, others = REOPEN(), set(multiprocessing.active_children())
    pairs = list(permutations(recommender.network.stations.values(), 2))
    with closing(Workers(recommender, REOPEN, 1)) as workers:
        async with Database("sqlite://") as database:
            stored = StoredHtable(database, recommender.htable)
            await stored.hand_misses_to(workers)
            await stored.warm_all(pairs[::2])
            assert "candidates" not in vars(recommender.htable)  # no graph was built here
            (worker,) = set(multiprocessing.active_children()) - others
            worker.kill()
            await stored.warm_all(pairs)
    assert "has died" in caplog.text
    assert all(pair in recommender.htable for pair in pairs)
    assert routes_of(recommender) == routes_of(REOPEN())


async def test_a_worker_that_finds_another_network_on_disk_is_not_used(caplog):
    recommender = recommender_of(random_network(2))
    with closing(Workers(recommender, REOPEN, 1)) as workers:
        async with Database("sqlite://") as database:
            stored = StoredHtable(database, recommender.htable)
            await stored.hand_misses_to(workers)
            await stored.warm_all(permutations(recommender.network.stations.values(), 2))
    assert "changed" in caplog.text
    assert routes_of(recommender) == routes_of(recommender_of(random_network(2)))
