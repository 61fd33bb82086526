"""The bot's answer time with and without a flood of requests to the page that it also serves.

Quiet spells and floods take turns, so that other load on the machine falls on both alike. The
flood comes from a process of its own, whose connections each wait for their answer.
"""

import asyncio
import socket
import sys
import tempfile
from collections import Counter, defaultdict
from contextlib import asynccontextmanager
from itertools import cycle
from random import Random
from statistics import median, quantiles

import aiohttp

from benchmarks.options import options
from benchmarks.serving.load import BOT, serving
from core import load_network

_FLOODER = "-c", "from benchmarks.serving.web_flood import flood; flood()"
_CONNECTIONS, _TRIPS = 100, 20
_BETWEEN_MESSAGES_S = 0.06
# The path, and how many addresses the requests come from.
_FLOODS = {
    "routes, one client": ("route", 1),
    "routes, 100 clients": ("route", 100),
    "departures, 100 clients": ("departures", 100),
}


def flood():
    """Asks again as soon as it is answered, until its input closes. Then counts the statuses."""
    port, path, clients, *trips = sys.argv[1:]
    urls = cycle(f"http://127.0.0.1:{port}/api/{path}?{trip}" for trip in trips)
    statuses = Counter()

    async def ask(http, number):
        headers = {"X-Forwarded-For": f"192.0.2.{number % int(clients)}"}
        while True:
            async with http.get(next(urls), headers=headers) as response:
                await response.read()
                statuses[response.status] += 1

    async def run():
        async with aiohttp.ClientSession() as http, asyncio.TaskGroup() as group:
            tasks = [group.create_task(ask(http, number)) for number in range(_CONNECTIONS)]
            print(flush=True)
            await asyncio.to_thread(sys.stdin.read)
            for task in tasks:
                task.cancel()

    asyncio.run(run())
    print(*statuses.elements())


@asynccontextmanager
async def flooding(statuses, *arguments):
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        sys.executable, *_FLOODER, *map(str, arguments), stdin=pipe, stdout=pipe
    )
    try:
        await process.stdout.readline()
        await asyncio.sleep(0.5)  # until its connections are open
        yield
    finally:
        process.stdin.close()
        statuses.update((await process.stdout.read()).decode().split())
        await process.wait()


async def answer_times_s(crowd):
    for _ in range(_TRIPS):
        crowd.ask()
        await crowd.flood(0)
        await asyncio.sleep(_BETWEEN_MESSAGES_S)  # in which the flood gets under way again
    return crowd.latencies_s[-_TRIPS:]


async def main():
    given = options(__doc__, rounds=3)
    random, stations = Random(0), list(load_network().stations.values())
    pairs = [random.sample(stations, 2) for _ in range(_TRIPS)]
    texts = [f"{origin.name}到{destination.name} 8:30" for origin, destination in pairs]
    trips = [f"from={origin.id}&to={destination.id}&at=08:30" for origin, destination in pairs]
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    times_s, statuses = defaultdict(list), defaultdict(Counter)
    with tempfile.TemporaryDirectory() as folder:
        async with serving((*BOT, "--web", str(port)), texts, f"{folder}/bot.db") as (crowd, _):
            await answer_times_s(crowd)  # fills the Htable
            for _ in range(given.rounds):
                times_s["no flood"] += await answer_times_s(crowd)
                for name, (path, clients) in _FLOODS.items():
                    async with flooding(statuses[name], port, path, clients, *trips):
                        times_s[name] += await answer_times_s(crowd)
                await asyncio.sleep(0.5)
    for name, times in times_s.items():
        print(
            f"{name}: median {1000 * median(times):.1f} ms, "
            f"{median(times) / median(times_s['no flood']):.2f} times the quiet one; 90th "
            f"percentile {1000 * quantiles(times, n=10)[-1]:.1f} ms. {dict(statuses[name]) or ''}"
        )


if __name__ == "__main__":
    asyncio.run(main())
