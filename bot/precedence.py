"""Lets the bot's answers go ahead of the web page's, where one process serves both."""

import asyncio
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# An update passes through the inbox, a handler and the connection. This bridges the gaps.
LINGER_S = 0.01
# So that a bot that is never idle slows the page, and does not stop it.
LONGEST_WAIT_S = 0.1
# Work that has begun cannot be stopped, so the next update should find none under way.
_IN_USE_FOR_S = 60  # after an update
_REST_PER_WORK, _LONGEST_REST_S = 3, 1


class Precedence:
    """The bot's work runs in `taken`. Other work calls `give_way` before it starts."""

    def __init__(self) -> None:
        self._holders, self._taken_at = 0, -math.inf
        self._is_free = asyncio.Event()
        self._is_free.set()

    @contextmanager
    def taken(self) -> Iterator[None]:
        """Any number may hold it at once."""
        loop = asyncio.get_running_loop()
        self._holders += 1
        self._taken_at = loop.time()
        self._is_free.clear()
        try:
            yield
        finally:
            if not loop.is_closed():
                loop.call_later(LINGER_S, self._release)

    async def give_way(self) -> None:
        """Returns at once unless the bot has an update in hand."""
        if not self._is_free.is_set():
            with suppress(TimeoutError):
                async with asyncio.timeout(LONGEST_WAIT_S):
                    await self._is_free.wait()

    def rest_s(self, worked_s: float) -> float:
        """How long to pause after other work. Not at all, unless riders are using the bot."""
        is_in_use = asyncio.get_running_loop().time() - self._taken_at < _IN_USE_FOR_S
        return min(_REST_PER_WORK * worked_s, _LONGEST_REST_S) if is_in_use else 0

    def _release(self) -> None:
        self._holders -= 1
        if not self._holders:
            self._is_free.set()
