"""The one error handler."""

import logging
import traceback
from contextlib import suppress

from telegram import Update
from telegram.error import BadRequest, Forbidden, TelegramError

from bot import sending
from bot.handlers.turn import Context
from bot.locales import translator
from bot.views.reply import Reply, plain

log = logging.getLogger(__name__)


async def on_error(update: object, context: Context) -> None:
    error = context.error
    if error is None or _cannot_be_heard(error):
        return
    # The frames and the type, but not the error's own text, which may quote the rider.
    frames = "".join(traceback.format_tb(error.__traceback__))
    detail = f": {error.message}" if isinstance(error, TelegramError) else ""
    log.error(
        "A handler failed.\nTraceback (most recent call last):\n%s%s%s",
        frames,
        type(error).__name__,
        detail,
    )
    if isinstance(update, Update):
        await apologise(update, context)


async def apologise(update: Update, context: Context) -> None:
    user, message = update.effective_user, update.effective_message
    sorry = translator(user.language_code if user else None)(
        "Sorry, something went wrong on my side. Please try again."
    )
    with suppress(TelegramError):
        if update.callback_query:
            await update.callback_query.answer(plain(sorry))
    with suppress(TelegramError):
        if message:
            thread_id = message.message_thread_id if message.is_topic_message else None
            await sending.send(
                context.bot, message.chat_id, Reply(sorry), message_thread_id=thread_id
            )


def _cannot_be_heard(error: Exception) -> bool:
    return isinstance(error, Forbidden) or (
        isinstance(error, BadRequest) and sending.is_closed(error)
    )
