"""Stores updates as they come, and hands them on: lanes side by side, each lane in order.

A lane is one sender in one chat. So in a group, one member's backlog does not hold up another.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import orjson
from telegram import Update

from bot.app import App
from bot.logs import log_failure
from bot.serving.answering import Answering
from bot.serving.health import Health
from bot.telegram.updates import chat_id_of, id_of, parse, person_id
from core.storage.engines.base import DatabaseUnavailableError
from core.storage.queues.inbox import Lane, Received

log = logging.getLogger(__name__)

_CLAIMS_AT_A_TIME = 200
_QUEUED_IN_A_LANE = 20  # the rest of a flood waits in the database
_LANES_AT_A_TIME = 2000
_SWEEP_ALONE_S, _SWEEP_IN_COMPANY_S = 2.0, 0.1  # others' webhooks cannot wake this replica


class Dispatcher:
    """`accept` takes updates in, `run` serves them, and `drain` ends."""

    def __init__(self, app: App, health: Health) -> None:
        self._services, self._bot, self._health = app.services, app.bot, health
        self._inbox, self._answering = app.services.inbox, Answering(app, health)
        self._lanes: dict[Lane, deque[Received]] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._wake = asyncio.Event()
        self._is_claim_in_doubt = False
        self._parsed: dict[tuple[int, int], Update] = {}  # parsing again costs as much as answering

    async def accept(self, raw_updates: Sequence[Any]) -> None:
        """Once this returns, the updates will be handled, whatever becomes of this process."""
        parsed, unparsable = {}, []
        for raw in raw_updates:
            if (update := parse(raw, self._bot)) and (received := _as_received(update)):
                parsed[received] = update
            else:
                unparsable.append(id_of(raw))
        if parsed:
            with self._services.precedence.taken(), self._health.storing("updates"):
                await self._inbox.keep(list(parsed), self._services.unix_time())
            self._parsed = {received.key: update for received, update in parsed.items()}
            self._wake.set()
        for update_id in unparsable:
            self._answering.count_dropped(update_id, "unparsable")

    async def run(self) -> None:
        """Runs until it is cancelled."""
        while True:
            self._wake.clear()
            await self._claim()
            is_alone = self._services.replicas.count == 1
            with suppress(TimeoutError):
                async with asyncio.timeout(_SWEEP_ALONE_S if is_alone else _SWEEP_IN_COMPANY_S):
                    await self._wake.wait()

    async def drain(self, within_s: float) -> None:
        """Finishes what is waiting. What is not done in time stays stored for the next start."""
        with suppress(TimeoutError):
            async with asyncio.timeout(within_s):
                await self._claim()
                while self._tasks:
                    await asyncio.wait(self._tasks)
                    await self._claim()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _claim(self) -> None:
        if len(self._lanes) >= _LANES_AT_A_TIME:
            return
        try:
            with self._health.storing("claims"):
                claimed = await self._claim_stored()
        except DatabaseUnavailableError:
            return  # the heartbeat logs it
        except Exception as error:
            log_failure(log, "Stored updates could not be claimed", error)
            return
        for received in claimed:
            if received.lane not in self._lanes:
                self._lanes[received.lane] = deque()
                task = asyncio.create_task(self._serve(received.lane))
                self._tasks.add(task)
                task.add_done_callback(self._tasks.discard)
            self._lanes[received.lane].append(received)
        if len(claimed) == _CLAIMS_AT_A_TIME:
            self._wake.set()

    async def _claim_stored(self) -> list[Received]:
        """A claim that failed or was cancelled may have been committed all the same."""
        if self._is_claim_in_doubt:
            await self._inbox.unclaim(
                [held.key for queue in self._lanes.values() for held in queue]
            )
        self._is_claim_in_doubt = True
        full = [lane for lane, queue in self._lanes.items() if len(queue) >= _QUEUED_IN_A_LANE]
        claimed = await self._inbox.claim(_CLAIMS_AT_A_TIME, full)
        self._is_claim_in_doubt = False
        return claimed

    async def _serve(self, lane: Lane) -> None:
        queue = self._lanes[lane]
        try:
            while queue:
                received = queue[0]
                update = self._parsed.get(received.key) or parse(
                    orjson.loads(received.body), self._bot
                )
                try:
                    await self._answering.answer(received, update)
                except Exception as error:
                    log_failure(log, "An update could not be marked as answered", error)
                queue.popleft()
                if len(queue) == _QUEUED_IN_A_LANE - 1 or len(self._lanes) >= _LANES_AT_A_TIME:
                    self._wake.set()
        finally:
            del self._lanes[lane]


def _as_received(update: Update) -> Received | None:
    """None if it cannot be stored."""
    try:
        body = orjson.dumps(update.to_dict(), option=orjson.OPT_SORT_KEYS).decode()
    except Exception:  # the library reads some values that it cannot write
        return None
    chat_id = chat_id_of(update)
    # One admin may remove the bot and another add it again. Those must keep their order.
    sender_id = None if update.my_chat_member else person_id(update)
    return Received.of(update.update_id, Lane(chat_id, sender_id or chat_id), body)
