"""Sends what is due in the outbox.

A message is claimed, sent, then marked. If the process dies or the connection breaks between the
last two, nobody can know whether it arrived. It is then sent again: twice is better than never.
"""

import asyncio
import logging
import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

from telegram.error import ChatMigrated, InvalidToken

from bot.locales import translator
from bot.logs import log_failure
from bot.notifications.alerts import compose_alert
from bot.notifications.commute_warnings import compose_commute_warning
from bot.notifications.commutes import compose_commute
from bot.notifications.contents import Kind, unpack_content
from bot.notifications.digests import compose_digest
from bot.notifications.disruptions import compose_disruption
from bot.notifications.pausing import pause
from bot.services import Services
from bot.telegram import sending
from bot.telegram.client import Client
from bot.telegram.errors import least_pause_s, refusal_of
from bot.telegram.rate_limiter import BACKGROUND, RateLimiter
from bot.views.disruption_notices import overflow_reply
from bot.views.reply import Reply
from core.storage.database import when_available
from core.storage.queues.outbox import NO_MESSAGE, OutboxMessage

log = logging.getLogger(__name__)

_MESSAGES_A_ROUND = 200
_SENDERS = 4  # also the most messages that one crash can repeat
_RETRY_S = 10


class Delivery:
    """This replica's share of the outbox."""

    def __init__(self, services: Services, bot: Client, limiter: RateLimiter) -> None:
        self._services, self._bot, self._limiter = services, bot, limiter
        self._outbox, self._store = services.outbox, services.store
        self._is_stopping = False
        self._sending = asyncio.Lock()

    async def send_all_due(self) -> None:
        """Returns when nothing more can be sent just now."""
        async with self._sending:
            while not self._is_stopping and await self._send_round():
                pass

    async def stop(self) -> None:
        """Starts on no more, and waits until those on their way have been marked."""
        self._is_stopping = True
        await self._sending.acquire()

    async def count_expired(self) -> None:
        """Logs and counts the messages that have gone out of date unsent."""
        expired = await self._outbox.take_expired(self._services.unix_time())
        for kind, count in Counter(unpack_content(content)[0] for content in expired).items():
            self._services.metrics.dropped_messages.labels(kind, "expired").inc(count)
            log.warning("%d %s message(s) expired before they could be sent.", count, kind)

    async def _send_round(self) -> bool:
        """At most one message for each chat. False if there was none."""
        due = await self._outbox.due(self._services.unix_time(), _MESSAGES_A_ROUND)
        first_of_chat = {message.chat_id: message for message in reversed(due)}
        ready = [
            message
            for message in due
            if first_of_chat[message.chat_id] is message
            and self._limiter.chat_wait_s(message.chat_id, BACKGROUND) <= 0
        ]
        shared = iter(ready)
        senders = (self._send_from(shared) for _ in range(_SENDERS))
        for outcome in await asyncio.gather(*senders, return_exceptions=True):
            if isinstance(outcome, BaseException):
                raise outcome
        return bool(ready)

    async def _send_from(self, messages: Iterator[OutboxMessage]) -> None:
        for message in messages:
            if self._is_stopping:
                return
            await self._limiter.background_slot()  # before the claim, to keep the doubt short
            if await self._outbox.claim(message):
                await self._deliver(message)

    async def _deliver(self, message: OutboxMessage) -> None:
        try:
            message_id = await self._send(message)
        except Exception as error:  # one bad message must not hold up the rest
            await when_available(partial(self._failed, message, error))
        else:
            await when_available(lambda: self._outbox.mark_done(message, message_id))

    async def _failed(self, message: OutboxMessage, error: Exception) -> None:
        services, now = self._services, self._services.clock()
        if isinstance(error, ChatMigrated):
            await self._outbox.release(message, int(now))
            await self._store.chats.move(message.chat_id, error.new_chat_id)
        elif refusal := refusal_of(error):
            await pause(services, self._store, message.audience, refusal)
            await self._outbox.release(message, int(now) + _RETRY_S)
        elif (pause_s := least_pause_s(error)) is not None or isinstance(error, InvalidToken):
            await self._outbox.release(message, math.ceil(now + (pause_s or _RETRY_S)))
        else:
            kind, _ = unpack_content(message.content)
            await self._outbox.mark_done(message, message.message_id or NO_MESSAGE)
            log_failure(log, f"A message could not be sent ({kind})", error)
            services.metrics.dropped_messages.labels(kind, "failed").inc()

    async def _send(self, message: OutboxMessage) -> int | None:
        """The id of its Telegram message, or None if none has been sent."""
        reply = None if message.message_id == NO_MESSAGE else await self._compose(message)
        if reply is None:
            return message.message_id
        if message_id := message.message_id:
            # If it was deleted, the chat did not want it: nothing is sent in its place.
            await sending.edit(
                self._bot, reply, BACKGROUND, chat_id=message.chat_id, message_id=message_id
            )
            return message_id
        address = sending.Address(message.chat_id, message.thread_id)
        return (await sending.send(self._bot, address, reply, BACKGROUND)).message_id

    async def _compose(self, message: OutboxMessage) -> Reply | None:
        """In the chat's language and with fresh routes. None if there is nothing left to say."""
        services, (kind, fields) = self._services.on_one_city(), unpack_content(message.content)
        t = translator((await self._store.chats.settings(message.chat_id)).alert_language)
        if kind == Kind.COMMUTE:
            return await compose_commute(services, t, message.chat_id, fields)
        if kind == Kind.COMMUTE_WARNING:
            return await compose_commute_warning(services, t, message.chat_id, fields)
        is_of_crowding = kind in (Kind.ALERT, Kind.DIGEST)
        subscriptions = [
            subscription
            for subscription in await self._store.subscriptions.of_chat(message.chat_id)
            if subscription.audience == message.audience
            and not subscription.is_paused
            and (subscription.takes_crowding if is_of_crowding else subscription.takes_disruptions)
        ]
        if not subscriptions:
            return None
        if kind == Kind.DISRUPTION:
            return compose_disruption(services, t, message.message_id is not None, fields)
        if kind == Kind.MORE_DISRUPTIONS:
            return overflow_reply(t, len(fields["ids"]))
        if kind == Kind.DIGEST:
            return await compose_digest(services, t, subscriptions)
        return await compose_alert(services, t, message.message_id is not None, **fields)
