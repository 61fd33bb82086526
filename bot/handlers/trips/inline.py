"""Inline mode: "@bot A to B" in any chat. The last name may be unfinished."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import islice, product

from telegram import InlineQueryResultArticle, InlineQueryResultsButton, InputTextMessageContent
from telegram.constants import ParseMode
from telegram.error import TelegramError

from bot.handlers.context import UpdateContext
from bot.handlers.trips.trip import trip_reply
from bot.parsing.finder import Finder
from bot.parsing.message import read_message
from bot.parsing.request import (
    KnownEndpoint,
    NotUnderstoodError,
    Request,
    RequestedEndpoint,
    TooFarError,
    UnresolvedName,
    UnresolvedNameError,
)
from bot.parsing.unfinished import last_name_starts
from bot.telegram.sending import keyboard
from bot.views.reply import Reply, plain
from bot.views.trips.station import station_reply
from core.advice.station_board import platforms
from core.network.infrastructure import Station
from core.places.completion import complete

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
    if not requests:
        replies = await _station_boards(context, asked.query)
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
    """One for each way to finish the last name or, if it is whole, to read the ends."""
    finder = context.finder
    for start in last_name_starts(text):
        before, begun = text[:start], text[start:].strip()
        if finder.named_ends(begun):
            break
        completed = (
            request
            for named in complete(context.network, begun, _MAX_RESULTS)
            # Two may share a name, so the finder is told which is meant.
            for request in _readings(
                f"{before} {named.name}",
                Finder(finder.ends, {**finder.saved, named.name.casefold(): named}),
                context.now,
            )
            if named in (request.origin, request.destination, request.via)
        )
        if requests := list(islice(completed, _MAX_RESULTS)):
            return requests
    return _readings(text, finder, context.now)


def _readings(text: str, finder: Finder, now: datetime) -> list[Request]:
    try:
        request = read_message(text, finder, now).request
    except (NotUnderstoodError, UnresolvedNameError, TooFarError):
        return []

    def meanings(end: RequestedEndpoint) -> tuple[KnownEndpoint, ...]:
        if isinstance(end, UnresolvedName):
            return finder.find_ends(end.text).found
        return (end,) if end else ()

    pairs = islice(product(meanings(request.origin), meanings(request.destination)), _MAX_RESULTS)
    return [
        replace(request, origin=origin, destination=destination) for origin, destination in pairs
    ]


async def _station_boards(context: UpdateContext, text: str) -> list[Reply]:
    """The next trains at each station whose name begins with the text."""
    found = await asyncio.to_thread(complete, context.network, text, _MAX_RESULTS)
    day, replies = await context.realtime.day(context.now), []
    for station in found:
        if isinstance(station, Station):
            leaving = await asyncio.to_thread(platforms, day, station, context.now)
            replies.append(station_reply(context.t, day, station, leaving, context.now))
    return replies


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
