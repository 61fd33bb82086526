"""How long a live message takes to apply, what it costs queries meanwhile, and memory.

python -m benchmarks.realtime --city nyc --updates 1000
"""

import asyncio
import resource
import time
from datetime import datetime, timedelta
from itertools import cycle, takewhile
from random import Random
from statistics import mean, median, quantiles

from benchmarks.options import options
from core import Query, load_recommender
from core.feeds.gtfs_realtime import decode
from core.planner import Planner
from core.storage.database import Database

RECORDINGS = {
    "caltrain": ("static-2023-09.zip", "trip-updates-2023-11-07.pb"),
    "wmata": ("static-2024-01.zip", "trip-updates-2024-01-03-1315.pb"),
    "nyc": ("static-2023-05-cut.zip", "combined-2023-05-09.pb"),
}
ROUNDS = 10
QUERIES = 40


async def main():
    given = options(__doc__, needs="realtime", city="wmata", updates=1000)
    static, recording = (
        given.data / "realtime" / given.city / name for name in RECORDINGS[given.city]
    )
    recommender, body = load_recommender(static), recording.read_bytes()
    sent = decode(body).header.timestamp
    now = datetime.fromtimestamp(sent, recommender.network.timezone)
    random, stations = Random(0), list(recommender.network.stations.values())
    queries = [
        Query(*random.sample(stations, 2), now + timedelta(minutes=random.uniform(0, 20)))
        for _ in range(QUERIES)
    ]
    async with Database("sqlite://") as database:
        planner = Planner(recommender, database, lambda: sent)
        await planner.prepare(now)

        async def apply():
            """Seconds on the clock and of the processor, from bytes to a day that is in use."""
            started, used = time.perf_counter(), time.process_time()
            await planner.realtime.take("feed", await asyncio.to_thread(decode, body))
            return time.perf_counter() - started, time.process_time() - used

        print("The first message: {:.3f} s, {:.3f} s of CPU".format(*await apply()))
        times_s = zip(*[await apply() for _ in range(ROUNDS)], strict=True)
        print("Later ones, median: {:.3f} s, {:.3f} s of CPU".format(*map(median, times_s)))
        print(f"Trips matched: {planner.realtime.sources['feed'].share_matched:.1%}")
        await compare_queries(planner, queries, apply)
        for number, query in zip(range(1, given.updates + 1), cycle(queries)):
            await apply()
            await planner.plan(query)
            if number % max(given.updates // 5, 1) == 0:
                peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
                print(f"Peak memory after {number} updates: {peak_mb:.0f} MB", flush=True)


async def compare_queries(planner, queries, apply):
    """Queries one after another: for the whole of each update, and then as many alone."""

    async def timed(query):
        started = time.perf_counter()
        await planner.plan(query)
        return time.perf_counter() - started

    await planner.plan_all(queries)  # fills the Htable
    alone_s, meanwhile_s, busy_s = [], [], []
    for _ in range(ROUNDS):
        applying, asked = asyncio.create_task(apply()), []
        for query in takewhile(lambda _, task=applying: not task.done(), cycle(queries)):
            meanwhile_s.append(await timed(query))
            asked.append(query)
        alone_s += [await timed(query) for query in asked]
        busy_s.append(applying.result()[0])
    print(f"A message while queries never pause, median: {median(busy_s):.3f} s")
    measures = {"median": median, "mean": mean, "95th percentile": lambda s: quantiles(s, n=20)[-1]}
    for name, measure in measures.items():
        alone, meanwhile = measure(alone_s), measure(meanwhile_s)
        print(
            f"A query, {name}: {1000 * alone:.1f} ms alone, {1000 * meanwhile:.1f} ms meanwhile, "
            f"{meanwhile / alone:.2f} times as long"
        )


if __name__ == "__main__":
    asyncio.run(main())
