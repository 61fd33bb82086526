"""Which handler a message or a channel's post goes to, if any."""

import zlib
from collections.abc import Mapping
from datetime import timedelta
from typing import NamedTuple

from telegram import Chat, Message
from telegram.ext import filters

from bot.handlers import attachments, membership, welcome
from bot.handlers.context import Handler, UpdateContext
from bot.handlers.text import on_text
from bot.handlers.trips import asking
from bot.telegram.menus import MenuEntry
from bot.telegram.updates import Typed, is_edit, spaced

_EDITABLE_FOR = timedelta(hours=48)  # Telegram's own limit in most chats


class Command(NamedTuple):
    """All that is declared of a command."""

    handler: Handler
    menu: MenuEntry | None = None
    runs_on_edit: bool = False  # only for a command that changes nothing


async def handle_message(
    context: UpdateContext, message: Message, commands: Mapping[str, Command]
) -> None:
    """A message that is not meant for the bot is passed over."""
    context.typed = spaced(_words_of(message), commands, context.bot.username)
    command = await _command_for(context, message, commands)
    if command is None:
        return
    if is_edit(context.update):
        answered = await context.store.conversations.answer_to(message.chat_id, message.message_id)
        if not (command.runs_on_edit and _has_changed(message, answered and answered.checksum)):
            return
        context.response.edits = answered.reply_id if answered else None
    await command.handler(context)


def checksum(message: Message) -> int:
    """Of its text or caption."""
    return zlib.crc32(_words_of(message).encode(errors="replace"))


def _words_of(message: Message) -> str:
    return message.text or message.caption or ""


async def _command_for(
    context: UpdateContext, message: Message, commands: Mapping[str, Command]
) -> Command | None:
    if message.migrate_to_chat_id or message.migrate_from_chat_id:
        return Command(membership.on_migration)
    if message.forum_topic_reopened:
        return Command(membership.on_topic_reopened)
    if message.is_automatic_forward or message.via_bot:
        return None
    typed = Typed.of(context.typed)
    if typed.command in commands and typed.bot.lower() in ("", context.bot.username.lower()):
        return commands[typed.command]
    if context.is_private or await _replies_to_the_bot(context, message):
        if message.text and not typed.command:
            return Command(on_text, runs_on_edit=True)
        if message.location:  # a live location is edited at every move
            return Command(asking.on_location)
        if attachments.limitation(message) and not typed.command:
            return Command(attachments.on_attachment, runs_on_edit=bool(message.caption))
    if context.is_private and not filters.StatusUpdate.ALL.check_update(context.update):
        return Command(welcome.on_anything_else)
    return None


async def _replies_to_the_bot(context: UpdateContext, message: Message) -> bool:
    if not (replied := message.reply_to_message):
        return False
    if message.chat.type == Chat.CHANNEL:  # its posts name no sender
        return await context.store.conversations.is_answer(message.chat_id, replied.message_id)
    return replied.from_user is not None and replied.from_user.id == context.bot.id


def _has_changed(message: Message, answered_checksum: int | None) -> bool:
    """Where the answered text is no longer known, only a recent edit counts."""
    if answered_checksum is not None:
        return checksum(message) != answered_checksum
    return message.edit_date is not None and message.edit_date - message.date < _EDITABLE_FOR
