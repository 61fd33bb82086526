"""Flood control, as token buckets. Telegram publishes the rates but not the bursts."""

import math

from .errors import too_many_requests

# Messages a second, and the burst allowed.
PER_CHAT = (1, 3)
PER_GROUP = (20 / 60, 20)
OVERALL = (30, 30)


class FloodControl:
    def __init__(self, clock):
        self._clock = clock
        self._full_at = {}

    def admit(self, chat):
        now = self._clock()
        buckets = [(None, OVERALL), (chat.id, PER_CHAT)]
        if chat.type != "private":
            buckets.append((chat.id, PER_GROUP))
        wait, full_at = 0, {}
        for bucket in buckets:
            _, (rate, burst) = bucket
            full_at[bucket] = max(self._full_at.get(bucket, now), now) + 1 / rate
            wait = max(wait, full_at[bucket] - now - burst / rate)
        # Rounded, or the sum of thirty thirtieths refuses the last message of a burst.
        if seconds := math.ceil(round(wait, 4)):
            raise too_many_requests(seconds)
        self._full_at.update(full_at)
