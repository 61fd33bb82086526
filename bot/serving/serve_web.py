"""Serves the page and its API without Telegram."""

import asyncio
import time
from collections.abc import Callable

from bot.app import build_live_sources, build_services
from bot.serving.serve import DATABASE_PATIENCE_S
from bot.settings import Settings
from bot.sources.renewal import Renewal
from bot.web.server import listening
from bot.web.site import build_site
from core.city import Stamp
from core.realtime.state import Clock
from core.routing.recommender import Recommender
from core.storage.database import Database

DEFAULT_ADDRESS = "8000"


async def serve_web(
    settings: Settings,
    recommender: Recommender,
    stop: asyncio.Event,
    announce: Callable[[str], None],
    clock: Clock = time.time,
    stamp: Stamp | None = None,
) -> None:
    """Until `stop` is set. It neither locks nor adopts the database, which a bot may be using.

    `announce` is given the page's URL once it answers.
    """
    async with Database(settings.database_url, DATABASE_PATIENCE_S) as database:
        services = build_services(recommender, database, clock)
        del recommender  # or it would outlive its replacement
        live = build_live_sources(settings, services)
        renewal = Renewal(services.cities, settings.city_data(), live, stamp)
        site = build_site(settings, services)
        async with (
            listening(settings.web_listen or DEFAULT_ADDRESS, site) as url,
            asyncio.TaskGroup() as tasks,
        ):
            upkeep = live.run(settings.realtime_interval), renewal.run()
            running = [tasks.create_task(work) for work in upkeep]
            announce(url)
            await stop.wait()
            for task in running:
                task.cancel()
