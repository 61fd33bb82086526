"""Sends a response. Only this is tried again after a failure; the update's effect is not."""

from contextlib import suppress
from dataclasses import replace

from telegram import Update
from telegram.error import ChatMigrated, TelegramError

from bot.handlers.drafts import keep_last_trip
from bot.handlers.messages import checksum
from bot.handlers.response import Response
from bot.notifications.pausing import pause
from bot.services import Services
from bot.telegram import sending
from bot.telegram.client import Client
from bot.telegram.errors import least_pause_s, refusal_of
from bot.telegram.rate_limiter import Sender
from bot.telegram.updates import message_of, person_id
from bot.views.reply import Reply
from core.retry import retry
from core.storage.database import when_available
from core.storage.riders.conversations import Exchange
from core.storage.riders.store import Store
from core.storage.unit_of_work import UnitOfWork

RETRY_FOR_S = 3600  # an answer later than this is of no use
_TOAST_FOR_S = 10  # about as long as Telegram keeps a press open


async def respond(
    services: Services, bot: Client, update: Update, response: Response
) -> UnitOfWork:
    """Returns the writes that follow from how it went. An error that lasts is raised."""
    aftermath = UnitOfWork(services.database)
    store, toast = Store(aftermath), response.toast
    if not response.toast_if_refused:
        await _answer_press(bot, response, toast)
    if response.reply:
        try:
            reply_id = await _send(services, bot, update, response, response.reply)
        except TelegramError as error:
            if not (refusal := refusal_of(error)):
                raise
            toast, audience = response.toast_if_refused, response.address.audience
            services.metrics.dropped_updates.labels("refused").inc()
            if not response.edits_inline:  # which is in a chat that the bot does not know
                await when_available(lambda: pause(services, store, audience, refusal))
        else:
            if trip := response.last_trip:
                await keep_last_trip(store, response.address.chat_id, trip, services.now())
            if reply_id:
                await store.pauses.resume(response.address.audience)
                await _remember(services, store, update, response, reply_id)
    if response.toast_if_refused:
        await _answer_press(bot, response, toast)
    return aftermath


async def _answer_press(bot: Client, response: Response, toast: str | None) -> None:
    if query_id := response.query_id:
        with suppress(TelegramError):  # the connection has logged it
            await retry(
                lambda: bot.answer_callback_query(query_id, toast),
                least_pause_s,
                for_s=_TOAST_FOR_S if toast else 0,
            )


async def _send(
    services: Services, bot: Client, update: Update, response: Response, reply: Reply
) -> int | None:
    """The id of the message that now holds the reply. One sent in inline mode has none."""
    sender = Sender(person_id(update) or response.address.chat_id)

    async def attempt() -> int | None:
        if response.edits_inline:
            await sending.edit(bot, reply, sender, inline_message_id=response.edits_inline)
            return None
        address, old_id = response.address, None if reply.picture else response.edits
        if old_id and await sending.edit(
            bot, reply, sender, chat_id=address.chat_id, message_id=old_id
        ):
            return old_id
        return (await sending.send(bot, address, reply, sender)).message_id

    try:
        return await retry(attempt, least_pause_s, for_s=RETRY_FOR_S)
    except ChatMigrated as moved:
        old_id, new_id = response.address.chat_id, moved.new_chat_id
        await when_available(lambda: services.store.chats.move(old_id, new_id))
        # Message ids start afresh in the supergroup.
        response.address = replace(response.address, chat_id=new_id, quoted_id=None)
        response.edits, response.is_remembered = None, False
        return await retry(attempt, least_pause_s, for_s=RETRY_FOR_S)


async def _remember(
    services: Services, store: Store, update: Update, response: Response, reply_id: int
) -> None:
    """So that an edit finds its answer, and the trip is among the rider's recent ones."""
    asked = message_of(update)
    if response.is_remembered and (asked or reply_id != response.edits):
        exchange = Exchange(
            chat_id=response.address.chat_id,
            message_id=asked.message_id if asked else reply_id,
            reply_id=reply_id,
            user_id=person_id(update),
            origin=response.origin,
            destination=response.destination,
            checksum=checksum(asked) if asked else None,
        )
        await store.conversations.keep_answer(exchange, services.unix_time())
