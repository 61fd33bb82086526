"""Starts the bot's parts, and stops them in reverse."""

import asyncio
import logging
import time
from collections.abc import Coroutine
from contextlib import AsyncExitStack, suppress
from typing import Any

from telegram.error import InvalidToken, TelegramError

from bot.app import MENU, App, build_app, build_services
from bot.serving.dispatcher import Dispatcher
from bot.serving.health import Health
from bot.serving.jobs import jobs
from bot.serving.polling import poll
from bot.serving.webhook import keep_webhook, webhook_address
from bot.settings import Settings
from bot.sources.renewal import Renewal
from bot.telegram.errors import least_pause_s
from bot.telegram.menu_button import publish_menu_button
from bot.telegram.menus import publish_menus
from bot.web.server import application_of, listening
from bot.web.site import build_site
from bot.web.status import status_routes
from bot.web.webhook import webhook_routes
from core.city import Stamp
from core.errors import InputError
from core.realtime.state import Clock
from core.retry import retry
from core.routing.recommender import Recommender
from core.storage.database import Database
from core.storage.engines.base import DatabaseUnavailableError
from core.storage.ownership import adopt, refuse_if_anothers, sole_server

log = logging.getLogger(__name__)

# With closing down, a stop takes under 8 s. Docker kills after 10.
DRAIN_S, _LEAVE_S = 5.5, 0.5
DATABASE_PATIENCE_S = 10


async def serve(
    settings: Settings,
    recommender: Recommender,
    stop: asyncio.Event,
    clock: Clock = time.time,
    stamp: Stamp | None = None,
) -> None:
    """Serves Telegram until `stop` is set. `stamp` is that of the recommender's files, if known."""
    settings.bot_id()
    settings.check_webhook()
    database = Database(settings.database_url, DATABASE_PATIENCE_S)
    try:
        async with AsyncExitStack() as held:
            held.enter_context(sole_server(database.path))
            held.push_async_callback(database.close)
            app = build_app(settings, build_services(recommender, database, clock))
            del recommender  # or it would outlive its replacement
            renewal = Renewal(app.services.cities, settings.city_data(), app.live, stamp)
            await _Server(settings, app, renewal, stop).run()
    except InvalidToken:
        raise InputError(
            "Telegram refuses TELEGRAM_BOT_TOKEN: it is wrong or was revoked. Get a token from "
            "@BotFather."
        ) from None
    log.info("Stopped.")


class _Server:
    def __init__(self, settings: Settings, app: App, renewal: Renewal, stop: asyncio.Event) -> None:
        self._renewal = renewal
        self._settings, self._app, self._stop = settings, app, stop
        self._services, self._bot = app.services, app.bot
        self._health = Health(app.services.database)
        self._dispatcher = Dispatcher(app, self._health)
        self._running = AsyncExitStack()

    async def run(self) -> None:
        """At the end it takes no more updates, then drains, then stops the jobs and leaves."""
        settings, services, root_log = self._settings, self._services, logging.getLogger()
        async with self._running as running:
            root_log.addHandler(services.metrics.error_counter)
            running.callback(root_log.removeHandler, services.metrics.error_counter)
            running.callback(services.drawing.shutdown, wait=False, cancel_futures=True)
            await self._until_stopped(self._start(self._open_database()))
            if self._stop.is_set():
                return
            if settings.status_listen:
                status = application_of(status_routes(services, self._health.faults))
                await running.enter_async_context(listening(settings.status_listen, status))
            if settings.web_listen:
                site = build_site(settings, services)
                url = await running.enter_async_context(listening(settings.web_listen, site))
                log.info("The page is at %s", url)
            running.push_async_callback(self._bot.shutdown)  # even if it never connected
            await self._until_stopped(self._start(retry(self._join, self._pause_s)))
            if self._stop.is_set():
                return
            running.push_async_callback(self._leave)
            tasks = [self._start(job) for job in jobs(self._app)]
            tasks.append(self._start(self._app.live.run(settings.realtime_interval)))
            running.push_async_callback(self._drain)
            tasks += [self._start(self._dispatcher.run()), await self._take_updates()]
            tasks.append(self._start(self._renewal.run()))
            self._start(retry(lambda: publish_menus(self._bot, MENU), least_pause_s))
            self._start(
                retry(lambda: publish_menu_button(self._bot, settings.web_url), least_pause_s)
            )
            log.info("Serving %s as @%s.", services.network.name, self._bot.username)
            await self._until_stopped(*tasks)

    def _start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._running.push_async_callback(_cancel, task)
        return task

    async def _until_stopped(self, *tasks: asyncio.Task[None]) -> None:
        """Or until one of the tasks ends, with its error if it has one."""
        stopping = asyncio.create_task(self._stop.wait())
        done, _ = await asyncio.wait([stopping, *tasks], return_when=asyncio.FIRST_COMPLETED)
        await _cancel(stopping)
        for task in done - {stopping}:
            task.result()

    async def _open_database(self) -> None:
        """One that cannot be read is likely a wrong setting. For one that can, `_join` waits."""
        database = self._services.database
        await database.connect()
        with suppress(DatabaseUnavailableError):
            await refuse_if_anothers(database, self._settings.bot_id())
            await database.migrate()

    async def _join(self) -> None:
        """Only a token that Telegram has accepted can adopt the database."""
        database, bot_id = self._services.database, self._settings.bot_id()
        with self._health.storing("migration"):
            await refuse_if_anothers(database, bot_id)
            await database.migrate()
        await self._bot.initialize()
        self._health.note_contact()
        with self._health.storing("joining"):
            await adopt(database, bot_id)
            await self._services.replicas.join()

    def _pause_s(self, error: Exception) -> float | None:
        if isinstance(error, DatabaseUnavailableError):
            log.warning("The database is unavailable, and will be tried again: %s", error)
        elif isinstance(error, TelegramError) and not isinstance(error, InvalidToken):
            self._health.note_no_contact(error.message, is_certain=True)  # it has never been well
            return least_pause_s(error) or 0
        return least_pause_s(error)

    async def _take_updates(self) -> asyncio.Task[None]:
        settings = self._settings
        if not settings.webhook_url:
            return self._start(poll(self._bot, self._dispatcher, self._health))
        webhook = application_of(webhook_routes(settings.secret, self._dispatcher.accept))
        await self._running.enter_async_context(listening(webhook_address(settings), webhook))
        return self._start(
            keep_webhook(self._bot, settings.webhook_url, settings.secret, self._health)
        )

    async def _drain(self) -> None:
        draining = asyncio.create_task(self._dispatcher.drain(DRAIN_S))
        with suppress(TimeoutError):
            async with asyncio.timeout(DRAIN_S):
                await self._app.delivery.stop()
        await draining

    async def _leave(self) -> None:
        with suppress(DatabaseUnavailableError, TimeoutError):
            async with asyncio.timeout(_LEAVE_S):
                await self._services.replicas.leave()


async def _cancel(task: asyncio.Task[Any]) -> None:
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)
