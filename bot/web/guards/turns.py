"""Web requests take turns, behind the bot.

They share its event loop, its threads and Python's one interpreter lock. So only a few run at once,
none starts while the bot has an update in hand, and the rest wait without costing anything.
"""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus

from bot.precedence import Precedence
from bot.web.api.errors import ApiError

_BETWEEN_REFUSALS_S = 0.002
_MOST_REFUSALS_HELD = 512


class Turns:
    """A queue of bounded length, of which no client may fill more than half."""

    def __init__(self, precedence: Precedence, at_once: int, places: int) -> None:
        self._precedence, self._places = precedence, places
        self._running = asyncio.Semaphore(at_once)
        self._held: Counter[str] = Counter()

    @asynccontextmanager
    async def turn(self, client: str) -> AsyncIterator[None]:
        """Raises ApiError if there is no place in the queue."""
        if self._held.total() >= self._places or self._held[client] >= self._places / 2:
            raise ApiError(
                HTTPStatus.SERVICE_UNAVAILABLE,
                "busy",
                "The server is busy. Try again in 1 s.",
                {"Retry-After": "1"},
            )
        self._held[client] += 1
        try:
            async with self._slot():
                yield
        finally:
            self._held[client] -= 1
            if not self._held[client]:
                del self._held[client]

    @asynccontextmanager
    async def _slot(self) -> AsyncIterator[None]:
        """Any rest falls on the next request. This one's answer goes at once."""
        loop, started = asyncio.get_running_loop(), None
        await self._running.acquire()
        try:
            await self._precedence.give_way()
            started = loop.time()
            yield
        finally:
            if started and (rest_s := self._precedence.rest_s(loop.time() - started)):
                loop.call_later(rest_s, self._running.release)
            else:
                self._running.release()


class Backoff:
    """Spaces refusals out. Answered at once, a flood's next requests would fill the event loop."""

    def __init__(self, precedence: Precedence) -> None:
        self._precedence = precedence
        self._one_at_a_time = asyncio.Lock()
        self._held = 0

    async def hold(self) -> bool:
        """False, at once, if too many connections are held already."""
        if self._held >= _MOST_REFUSALS_HELD:
            return False
        self._held += 1
        try:
            async with self._one_at_a_time:
                await asyncio.sleep(_BETWEEN_REFUSALS_S)
                await self._precedence.give_way()
        finally:
            self._held -= 1
        return True
