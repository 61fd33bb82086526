"""The work that runs on a timer. What is due lives in the database, so no job holds any state."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any

from telegram.error import InvalidToken, TelegramError

from bot.app import App
from bot.logs import log_failure
from bot.notifications.check import check
from bot.notifications.pausing import give_up_on_blocked_chats
from bot.serving.memory import release_free_memory
from core.storage.engines.base import DatabaseUnavailableError
from core.storage.queues.replicas import HEARTBEAT_S
from core.storage.riders.privacy import expire

log = logging.getLogger(__name__)

CHECK_EVERY_S, DELIVER_EVERY_S, EXPIRE_EVERY_S = 5, 0.5, 600
_RELEASE_EVERY_S = 10
_AFTER_FAILURE_S = 2


def jobs(app: App) -> list[Coroutine[Any, Any, None]]:
    """Each runs until it is cancelled, or the token is refused."""
    services = app.services

    async def raise_notifications() -> None:
        if services.replicas.is_leader:
            await app.delivery.count_expired()
            await check(services.on_one_city())
            await give_up_on_blocked_chats(services, app.bot)

    async def finish_erasing() -> None:
        if services.database.is_scrub_due:
            await services.database.scrub()

    async def delete_old_rows() -> None:
        await app.delivery.count_expired()  # after a long stop, these are among the old rows
        if unanswered := await expire(services.database, services.unix_time()):
            services.metrics.dropped_updates.labels("expired").inc(unanswered)
            log.warning("%d update(s) expired before they could be answered.", unanswered)

    async def release_memory() -> None:
        await asyncio.sleep(_RELEASE_EVERY_S)  # first, so as not to slow the start
        await asyncio.to_thread(release_free_memory)

    return [
        every(HEARTBEAT_S, services.replicas.beat),
        every(DELIVER_EVERY_S, app.delivery.send_all_due),
        every(CHECK_EVERY_S, raise_notifications),
        every(HEARTBEAT_S, finish_erasing),
        every(EXPIRE_EVERY_S, delete_old_rows),
        every(0, release_memory),
    ]


async def every(pause_s: float, job: Callable[[], Awaitable[None]]) -> None:
    """Runs the job now and after each pause. One that fails runs again soon."""
    while True:
        try:
            await job()
        except InvalidToken:
            raise
        except DatabaseUnavailableError as error:
            log.warning("The database is unavailable, and will be tried again: %s", error)
        except TelegramError:
            pass  # the connection has logged it
        except Exception as error:
            log_failure(log, "Background work failed", error)
        else:
            await asyncio.sleep(pause_s)
            continue
        await asyncio.sleep(max(_AFTER_FAILURE_S, pause_s / 10))
