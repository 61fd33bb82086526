"""A Reply as calls to Telegram."""

from dataclasses import dataclass
from typing import Any

from telegram import (
    InlineKeyboardButton,
    InlineKeyboardMarkup,
    Message,
    ReplyParameters,
    WebAppInfo,
)
from telegram.constants import ParseMode
from telegram.error import BadRequest, TelegramError

from bot.telegram.client import Client
from bot.telegram.errors import refusal_of
from bot.telegram.rate_limiter import Sender
from bot.views.reply import Button, Reply, plain
from core.storage.riders.pauses import Audience, Refusal

_NOT_EDITABLE = ("to edit", "can't be edited", "message_id_invalid")


@dataclass(frozen=True)
class Address:
    """Where a message goes."""

    chat_id: int
    thread_id: int = 0  # a forum's topic
    direct_topic_id: int | None = None  # in a channel's direct messages: whose they are
    quoted_id: int | None = None  # the message that it replies to

    @property
    def audience(self) -> Audience:
        """The chat and its topic."""
        return Audience(self.chat_id, self.thread_id)


def keyboard(reply: Reply) -> InlineKeyboardMarkup | None:
    """None if the reply has no buttons."""
    rows = [[_key(button) for button in row] for row in reply.buttons if row]
    return InlineKeyboardMarkup(rows) if rows else None


def _key(button: Button) -> InlineKeyboardButton:
    label = plain(button.label)
    if button.is_mini_app:
        return InlineKeyboardButton(label, web_app=WebAppInfo(button.url))
    if button.url:
        return InlineKeyboardButton(label, url=button.url)
    return InlineKeyboardButton(label, callback_data=button.data)


async def send(bot: Client, address: Address, reply: Reply, sender: Sender) -> Message:
    """A chat that allows no pictures, or no files, gets the text alone."""
    options: dict[str, Any] = {
        "parse_mode": ParseMode.HTML,
        "reply_markup": keyboard(reply),
        "message_thread_id": address.thread_id or None,
        "direct_messages_topic_id": address.direct_topic_id,
        "rate_limit_args": sender,
    }
    if address.quoted_id:
        quote = ReplyParameters(address.quoted_id, allow_sending_without_reply=True)
        options["reply_parameters"] = quote
    chat_id, text = address.chat_id, reply.fitted_text
    try:
        if document := reply.document:
            return await bot.send_document(
                chat_id, document.content, caption=text, filename=document.name, **options
            )
        if reply.picture:
            return await bot.send_photo(chat_id, reply.picture, caption=text, **options)
    except TelegramError as error:
        if refusal_of(error) != Refusal.MUTED:
            raise
    return await bot.send_message(chat_id, text, **options)


async def edit(bot: Client, reply: Reply, sender: Sender, **message: Any) -> bool:
    """False if the message is gone or cannot take this text."""
    try:
        await bot.edit_message_text(
            reply.fitted_text,
            parse_mode=ParseMode.HTML,
            reply_markup=keyboard(reply),
            rate_limit_args=sender,
            **message,
        )
    except BadRequest as error:
        reason = error.message.lower()
        if any(words in reason for words in _NOT_EDITABLE):
            return False
        if "not modified" not in reason:
            raise
    return True
