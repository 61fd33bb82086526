"""Routes a second from `metrobot web`, over HTTP on loopback, beside a bare aiohttp echo.

Each request is for two stations drawn at random, at a time from 06:00 to 22:00, with one of the
presets. The Htable starts empty unless --precompute is 1. It reads /proc, so it needs Linux.
"""

import asyncio
import os
import re
import sys
import tempfile
from contextlib import asynccontextmanager
from pathlib import Path
from random import Random
from statistics import quantiles
from time import perf_counter

from aiohttp import ClientSession, TCPConnector, web

from benchmarks.commands import command
from benchmarks.options import options
from benchmarks.queries import random_time
from benchmarks.serving.load import cpu_s
from bot.web.server import application_of, listening
from core import load_network
from core.riders.weights import PRESETS

SERVERS = {
    "echo": ("-c", "import asyncio, benchmarks.web as w; asyncio.run(w.echo())"),
    "metrobot": ("-m", "bot", "web", "--listen", "0"),
}
_WARM_UP = 300  # requests
_START_UP_S = 3


async def echo():
    async def repeat(request):
        return web.json_response({"status": "ok", **request.query})

    async with listening("0", application_of([web.get("/api/route", repeat)])) as url:
        print(url, flush=True)
        await asyncio.Future()


def trips(network, random):
    stations = list(network.stations)
    while True:
        origin, destination = random.sample(stations, 2)
        at = random_time(random, network, (6, 22)).isoformat()
        yield {"from": origin, "to": destination, "at": at, "preset": random.choice([*PRESETS])}


@asynccontextmanager
async def serving(arguments, database):
    """Gives a function that asks for a trip, and the server's process id."""
    settings = {"METROBOT_DATABASE_URL": f"sqlite:///{database}", "METROBOT_WEB_RATE_LIMIT": "0"}
    process = await asyncio.create_subprocess_exec(
        sys.executable, *arguments, env=os.environ | settings, stdout=asyncio.subprocess.PIPE
    )
    try:
        url = re.search(r"http://\S+", (await process.stdout.readline()).decode())[0]
        await asyncio.sleep(_START_UP_S)
        async with ClientSession(url, connector=TCPConnector(limit=0)) as session:

            async def ask(trip):
                async with session.get("/api/route", params=trip) as response:
                    await response.read()
                    return response.ok

            yield ask, process.pid
    finally:
        process.terminate()
        await process.wait()


async def flat_out(ask, asked, count, clients):
    """Each client asks again as soon as it is answered."""
    numbers = iter(range(count))

    async def client():
        return [await timed(ask, next(asked), perf_counter()) for _ in numbers]

    each = await asyncio.gather(*(client() for _ in range(clients)))
    return [result for results in each for result in results]


async def steady(ask, asked, count, rate):
    """Timed from when each was due, so that a server which falls behind cannot hide it."""
    start, tasks = perf_counter(), []
    for number in range(count):
        due = start + number / rate
        await asyncio.sleep(due - perf_counter())
        tasks.append(asyncio.create_task(timed(ask, next(asked), due)))
    return await asyncio.gather(*tasks)


async def timed(ask, trip, since):
    return await ask(trip), perf_counter() - since


async def report(name, run, pid):
    """Returns the answers a second."""
    start, before_s = perf_counter(), cpu_s(pid)
    results = await run
    answered = sum(is_ok for is_ok, _ in results)
    rate = answered / (perf_counter() - start)
    cuts = quantiles([seconds for _, seconds in results], n=100)
    print(
        f"{name}: {rate:.0f} a second, median {1000 * cuts[49]:.1f} ms, 99th percentile "
        f"{1000 * cuts[98]:.1f} ms, {1000 * (cpu_s(pid) - before_s) / len(results):.2f} ms of CPU "
        f"each, {len(results) - answered} refused"
    )
    return rate


async def main(given, database):
    network, rates = load_network(), {}
    for name, arguments in SERVERS.items():
        asked = trips(network, Random(given.seed))
        async with serving(arguments, database) as (ask, pid):
            await flat_out(ask, asked, _WARM_UP, given.clients)
            run = flat_out(ask, asked, given.count, given.clients)
            rates[name] = await report(f"{name}, {given.clients} at once", run, pid)
            run = steady(ask, asked, given.count, given.rate)
            await report(f"{name}, asked {given.rate} a second", run, pid)
    print(f"metrobot gives {rates['metrobot'] / rates['echo']:.2f} of the echo's rate.")


if __name__ == "__main__":
    given = options(__doc__, count=6000, clients=16, rate=300, precompute=0, seed=1)
    with tempfile.TemporaryDirectory() as scratch:
        database = Path(scratch) / "metrobot.db"
        if given.precompute:
            command(database, "precompute")
        asyncio.run(main(given, database))
