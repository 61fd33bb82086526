"""Inline mode: "@bot A to B" in any chat."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from telegram import InlineQueryResultArticle, InlineQueryResultsButton, InputTextMessageContent
from telegram.constants import ParseMode
from telegram.error import TelegramError

from bot.handlers.context import UpdateContext
from bot.handlers.trips.trip import trip_reply
from bot.parsing.request import (
    KnownEndpoint,
    NotUnderstoodError,
    Request,
    RequestedEndpoint,
    TooFarError,
    UnresolvedName,
    UnresolvedNameError,
)
from bot.parsing.sentence import parse_sentence
from bot.telegram.sending import keyboard
from bot.views.reply import Reply, plain

_MAX_RESULTS = 6


async def on_inline_query(context: UpdateContext) -> None:
    """Answers at once, since Telegram waits only seconds for it."""
    asked = context.update.inline_query
    if asked is None:
        return
    requests = await asyncio.to_thread(_requests, context, asked.query)
    replies = []
    for request in requests:
        with suppress(TooFarError):
            replies.append(await trip_reply(context, request))
    hint = (
        None
        if replies
        else InlineQueryResultsButton(
            plain(context.t("Type a trip: A to B")), start_parameter="inline"
        )
    )
    articles = [await _article(context, number, reply) for number, reply in enumerate(replies)]
    with suppress(TelegramError):  # by a second try, the rider would have typed on
        # Never cached: the answer depends on the asker's weights and on the clock.
        await asked.answer(
            articles,
            cache_time=0,
            is_personal=True,
            button=hint,
        )


def _requests(context: UpdateContext, text: str) -> list[Request]:
    """One for each way to read the ends."""
    try:
        request, _ = parse_sentence(text, context.finder, context.now)
    except (NotUnderstoodError, UnresolvedNameError, TooFarError):
        return []

    def meanings(end: RequestedEndpoint) -> tuple[KnownEndpoint, ...]:
        if isinstance(end, UnresolvedName):
            return context.finder.find_ends(end.text).found
        return (end,) if end else ()

    pairs = islice(product(meanings(request.origin), meanings(request.destination)), _MAX_RESULTS)
    return [
        replace(request, origin=origin, destination=destination) for origin, destination in pairs
    ]


async def _article(context: UpdateContext, number: int, reply: Reply) -> InlineQueryResultArticle:
    buttons = [[button for button in row if button.works_inline] for row in reply.buttons]
    reply = await context.with_short_buttons(replace(reply, buttons=buttons))
    title, description = reply.preview
    return InlineQueryResultArticle(
        id=str(number),
        title=title,
        description=description,
        input_message_content=InputTextMessageContent(reply.fitted_text, ParseMode.HTML),
        reply_markup=keyboard(reply),
    )
