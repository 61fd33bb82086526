"""Takes one stored update through its steps: handle it, commit its effect, send its response."""

import asyncio
import logging
import time
from contextlib import AsyncExitStack
from functools import partial
from weakref import WeakValueDictionary

from telegram import Update
from telegram.error import InvalidToken

from bot.app import App
from bot.handlers.entry import apology
from bot.handlers.responding import RETRY_FOR_S, respond
from bot.handlers.response import Response
from bot.logs import log_failure
from bot.serving.health import Health
from bot.telegram.errors import least_pause_s
from core.retry import retry
from core.storage.database import when_available
from core.storage.engines.base import DatabaseUnavailableError
from core.storage.queues.inbox import SUSPECT_FROM, Received
from core.storage.unit_of_work import UnitOfWork

log = logging.getLogger(__name__)

_MAX_CLAIMS = 10  # an update that has outlived so many processes may be what kills them


class Answering:
    """A rider has one update in a handler at a time, in whichever chats, and so has a chat."""

    def __init__(self, app: App, health: Health) -> None:
        self._app, self._health = app, health
        self._services = app.services
        self._inbox, self._metrics = app.services.inbox, app.services.metrics
        self._locks: WeakValueDictionary[int, asyncio.Lock] = WeakValueDictionary()
        self._suspects = asyncio.Lock()

    async def answer(self, received: Received, update: Update | None) -> None:
        """Returns once the update is finished with, in whatever way. None is an unreadable one."""
        started, aftermath = time.monotonic(), UnitOfWork(self._services.database)
        if update is None:
            self.count_dropped(received.update_id, "unparsable")
        else:
            try:
                if response := await self._response(received, update):
                    aftermath = await self._send(update, response)
            except Exception as error:
                log_failure(log, "An answer could not be sent", error)
                self.count_dropped(received.update_id, "unsent")
        await when_available(partial(self._inbox.finish, received, aftermath))
        self._metrics.latency.observe(time.monotonic() - started)

    def count_dropped(self, update_id: int | None, cause: str) -> None:
        """Logs and counts an update that gets no proper answer."""
        log.warning("Update %s is set aside: %s.", update_id, cause)
        self._metrics.dropped_updates.labels(cause).inc()

    async def _response(self, received: Received, update: Update) -> Response | None:
        """None if another process has answered it meanwhile."""
        if received.response:  # its effect was committed before a restart
            return Response.from_json(received.response)
        if received.claims < SUSPECT_FROM:
            return await self._handle_or_apologise(received, update)
        if received.claims > _MAX_CLAIMS:
            self.count_dropped(received.update_id, "fatal")
            return apology(update)
        # One at a time, so that those which only wait beside a fatal update are not blamed.
        async with self._suspects:
            await when_available(partial(self._inbox.count_start, received))
            return await self._handle_or_apologise(received, update)

    async def _handle_or_apologise(self, received: Received, update: Update) -> Response | None:
        deadline = time.monotonic() + RETRY_FOR_S

        def pause_s(error: Exception) -> float | None:
            is_late = time.monotonic() > deadline
            return (
                None
                if is_late and not isinstance(error, DatabaseUnavailableError)
                else _pause_s(error)
            )

        try:
            return await retry(partial(self._handle, received, update), pause_s)
        except Exception as error:
            log_failure(log, "A handler failed", error)
            self.count_dropped(received.update_id, "failed")
            return apology(update)

    async def _handle(self, received: Received, update: Update) -> Response | None:
        async with AsyncExitStack() as held:
            # Always the sender's lock first, so that no two updates can wait for each other.
            for party in dict.fromkeys((received.sender_id, received.chat_id)):
                await held.enter_async_context(self._locks.setdefault(party, asyncio.Lock()))
            held.enter_context(self._services.precedence.taken())
            effect, response = await self._app.entry.handle(update)
            if not effect.steps:  # a second run would do no harm
                return response
            ours = response.to_json()
            standing = await when_available(partial(self._commit, received, effect, ours))
            if standing == ours:
                return response
            return Response.from_json(standing) if standing else None

    async def _commit(self, received: Received, effect: UnitOfWork, response: str) -> str | None:
        with self._health.storing("effects"):
            return await self._inbox.commit(received, effect, response)

    async def _send(self, update: Update, response: Response) -> UnitOfWork:
        """A revoked token ends the process, and the response then waits for the next start."""
        sending = partial(respond, self._services, self._app.bot, update, response)
        return await retry(sending, lambda error: 0 if isinstance(error, InvalidToken) else None)


def _pause_s(error: Exception) -> float | None:
    return 0 if isinstance(error, InvalidToken) else least_pause_s(error)
