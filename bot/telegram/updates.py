"""Facts about an update, in the terms that the rest of the bot uses."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from telegram import Chat, Message, Update
from telegram.constants import ChatID

from bot.telegram.client import Client
from bot.telegram.sending import Address

_NOT_PEOPLE = (ChatID.ANONYMOUS_ADMIN, ChatID.FAKE_CHANNEL, ChatID.SERVICE_CHAT)
_COMMAND = re.compile(r"/(?P<name>[A-Za-z0-9_]+)(?:@(?P<bot>[A-Za-z0-9_]+))?")
_MAX_ID = 2**62


class Typed(NamedTuple):
    """A message's text, taken apart."""

    command: str  # in lower case; empty if there is none
    bot: str  # the name after the command's @, if any
    text: str  # what follows

    @classmethod
    def of(cls, text: str) -> "Typed":
        """A command is known by its slash: Telegram marks none that a Chinese character follows."""
        if match := _COMMAND.match(text):
            return cls(match["name"].lower(), match["bot"] or "", text[match.end() :].strip())
        return cls("", "", text.strip())


def spaced(text: str, commands: Collection[str], username: str) -> str:
    """The text with a space after a command that runs into it: /crowd9号线, /lastQibao.

    A small letter is part of the command, or /routes would be /route. A Chinese keyboard's
    slash, and the bot's name at the very end, are put right too.
    """
    text, name = re.sub("^\N{FULLWIDTH SOLIDUS}", "/", text), re.escape(username)
    match = re.match(
        # Every bot's name ends in "bot", so a longer one is another bot's.
        rf"/(?i:{'|'.join(commands)})(?i:@{name}(?![a-z0-9_]*bot))"
        rf"|/(?:{'|'.join(commands)})(?=[A-Z0-9])(?![A-Za-z0-9_]*@)",
        text,
    )
    if match:
        return f"{match[0]} {text[match.end() :].lstrip()}"
    return re.sub(rf"(?is)^(/.+?)\s*@{name}$", r"\1", text)


def id_of(raw: Any) -> int | None:
    """None if this JSON is no update at all."""
    match raw:
        case {"update_id": int(number)} if 0 <= number < _MAX_ID:
            return number
    return None


def parse(raw: Any, bot: Client) -> Update | None:
    """None if the library cannot read it, or if it, its chat or its sender has no usable id."""
    if id_of(raw) is None:
        return None
    try:
        update = Update.de_json(raw, bot)
        ids = [party.id for party in (update.effective_chat, update.effective_user) if party]
    except Exception:  # it has no error of its own for this
        return None
    return update if all(isinstance(id_, int) and abs(id_) < _MAX_ID for id_ in ids) else None


def chat_id_of(update: Update) -> int:
    """An inline query, or a button on an inline message, has no chat; the sender's stands in."""
    party = update.effective_chat or update.effective_user
    return party.id if party else 0


def message_of(update: Update) -> Message | None:
    """What was sent or edited. The message under a pressed button is not that."""
    return None if update.callback_query else update.effective_message


def is_edit(update: Update) -> bool:
    """Telegram also says so after a reaction, with nothing edited."""
    return bool(update.edited_message or update.edited_channel_post)


def person_id(update: Update) -> int | None:
    """None for a channel's post, an anonymous admin and Telegram itself."""
    user, message = update.effective_user, message_of(update)
    speaks_as_chat = message and message.sender_chat
    return None if user is None or speaks_as_chat or user.id in _NOT_PEOPLE else user.id


def address_of(update: Update) -> Address:
    """Where its answer goes. Outside a private chat, an answer quotes its question."""
    message, asked = update.effective_message, message_of(update)
    if not isinstance(message, Message):
        return Address(chat_id_of(update))
    direct_topic = message.direct_messages_topic
    is_in_topic = message.is_topic_message and not direct_topic
    return Address(
        message.chat_id,
        thread_id=(is_in_topic and message.message_thread_id) or 0,
        direct_topic_id=direct_topic.topic_id if direct_topic else None,
        quoted_id=asked.message_id if asked and asked.chat.type != Chat.PRIVATE else None,
    )
