"""Messages that are neither text nor a location. The bot says what it cannot do with each."""

import asyncio

from telegram import Message

from bot.handlers.context import UpdateContext
from bot.handlers.text import on_text
from bot.locales import translatable
from bot.parsing.message import read_message
from bot.parsing.request import (
    KnownEndpoint,
    NotUnderstoodError,
    TooFarError,
    UnresolvedNameError,
)

# By the message's fields. The first that fits holds: Telegram sends a GIF as a document too.
_LIMITATIONS = {
    ("voice", "audio"): translatable(
        "I cannot listen to audio. Please type your trip, or use your keyboard's dictation."
    ),
    ("video_note", "video", "story"): translatable(
        "I cannot watch videos. Please type where you are going."
    ),
    ("sticker", "animation", "dice", "game"): translatable(
        "Fun, but I only understand words and locations. Where would you like to go?"
    ),
    ("photo", "paid_media"): translatable(
        "I cannot read pictures. Please type the station or place, or share its location."
    ),
    ("document",): translatable("I cannot open files. Please type your trip."),
    ("contact",): translatable(
        "I do not use contacts. To visit someone, send a place near them, or their location."
    ),
    ("poll", "checklist"): translatable(
        "I cannot take part in polls or lists. Please type your trip."
    ),
}


def limitation(message: Message) -> str | None:
    """What to say of its attachment, in English. None if it has none that the bot knows of."""
    for fields, text in _LIMITATIONS.items():
        if any(getattr(message, field) for field in fields):
            return text
    return None


async def on_attachment(context: UpdateContext) -> None:
    """A caption that names a station or a place is read as if it came alone."""
    message = context.update.effective_message
    is_about_a_trip = await asyncio.to_thread(_names_an_end, context)
    if is_about_a_trip:
        await on_text(context)
    elif message and (text := limitation(message)):
        await context.say(context.t(text))


def _names_an_end(context: UpdateContext) -> bool:
    try:
        request = read_message(context.text, context.finder, context.now).request
    except (NotUnderstoodError, UnresolvedNameError, TooFarError):
        return False
    return any(isinstance(end, KnownEndpoint) for end in (request.origin, request.destination))
