"""The limit on each client's rate of requests."""

import math
import time
from collections.abc import Callable
from http import HTTPStatus

from cachetools import LRUCache

from bot.web.api.errors import ApiError

BURST_S = 10  # a rested client may make this many seconds' worth of requests at once
MOST_CLIENTS = 20_000  # about 5 MB. The one that has been quiet longest is forgotten first


class RateLimit:
    """A token bucket for each client. A refused request takes no token."""

    def __init__(self, per_s: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_s, self._clock = per_s, clock
        self._burst = max(1, per_s * BURST_S)
        self._buckets: LRUCache[str, tuple[float, float]] = LRUCache(MOST_CLIENTS)

    def spend(self, client: str) -> None:
        """Raises ApiError if the client has nothing left. With a rate of 0, it never does."""
        if not self._per_s:
            return
        now = self._clock()
        tokens, counted_at = self._buckets.get(client, (self._burst, now))
        tokens = min(self._burst, tokens + (now - counted_at) * self._per_s)
        if tokens < 1:
            wait_s = math.ceil((1 - tokens) / self._per_s)
            raise ApiError(
                HTTPStatus.TOO_MANY_REQUESTS,
                "rate_limited",
                f"Too many requests from this address. Try again in {wait_s} s.",
                {"Retry-After": str(wait_s)},
            )
        self._buckets[client] = tokens - 1, now
