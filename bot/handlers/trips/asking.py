"""Gathers a trip's two ends from commands, locations and buttons, asking for what is missing."""

import asyncio
from dataclasses import replace

from bot.buttons.actions import Action
from bot.buttons.trips import pack, unpack
from bot.handlers.context import Handler, UpdateContext
from bot.handlers.drafts import drop_draft, keep_draft, recall
from bot.handlers.personal.places import (
    recent_trips,
    save_if_awaited,
    shared_location,
    with_saved_ends,
    with_usual_origin,
)
from bot.handlers.trips.asides import add_asides
from bot.handlers.trips.station import ask_which, show_station, show_topic
from bot.handlers.trips.trip import answer_trip
from bot.locales import Html
from bot.parsing.follow_ups import completed
from bot.parsing.message import Message, read_message
from bot.parsing.request import (
    Intent,
    KnownEndpoint,
    PartlyUnderstoodError,
    Request,
    TooFarError,
    UnresolvedName,
)
from bot.views import words
from bot.views.personal.places import saved_place_name, trip_buttons
from bot.views.reply import Reply
from bot.views.trips.questions import missing_end, too_far, with_end
from core.places.location import Location


async def message_in(context: UpdateContext) -> Message:
    """What the rider typed, after the command. If a part cannot be read, the rest is kept."""
    try:
        return await asyncio.to_thread(read_message, context.text, context.finder, context.now)
    except PartlyUnderstoodError as error:
        if error.rest.origin or error.rest.destination:
            await keep_draft(context, error.rest)
        raise


async def on_cancel(context: UpdateContext) -> None:
    """/cancel drops the question that the bot has asked."""
    await drop_draft(context)
    await context.say(context.t("All right. Send a trip whenever you like."))


async def on_station(context: UpdateContext) -> None:
    """/station."""
    request = (await message_in(context)).request
    named = request.origin or request.destination or (context.text and UnresolvedName(context.text))
    await show_station(context, named or None, request.time)


def trip_command(intent: Intent) -> Handler:
    """The handler of /route, /first, /last or /when."""

    async def handle(context: UpdateContext) -> None:
        message = await message_in(context)
        request = (
            message.request if intent == Intent.ROUTE else replace(message.request, intent=intent)
        )
        is_saved = request.origin in context.places.values()
        if message.is_lone and intent in (Intent.FIRST, Intent.LAST) and not is_saved:
            await show_station(context, request.origin, request.time)  # with its first and last
        elif message.is_lone:  # "/route X" is more often where to than where from
            await proceed(context, replace(request, origin=None, destination=request.origin))
        else:
            await proceed(context, request)

    return handle


async def on_location(context: UpdateContext) -> None:
    """A shared location or venue is the origin, or else what the bot has just asked for."""
    location = shared_location(context.network, context.update.effective_message)
    if not location or await save_if_awaited(context, location):
        return
    request, (draft, _, topic) = Request(location), await recall(context)
    if topic:
        await drop_draft(context)
        await show_topic(context, topic, location)
    else:
        await proceed(context, completed(draft, request, is_lone=True) if draft else request)


async def on_ask_button(context: UpdateContext) -> None:
    """A trip, as a new message."""
    await proceed(context, unpack(context.button(1)[0], context.network))


async def on_continue_button(context: UpdateContext) -> None:
    """The rider has picked an end from the bot's question."""
    request = unpack(context.button(1)[0], context.network)
    await context.acknowledge()
    if draft := (await recall(context)).draft:
        request = replace(
            request,
            origin=request.origin or draft.origin,
            destination=request.destination or draft.destination,
            left_out=draft.left_out,
            asides=draft.asides,
            doubts=draft.doubts,
        )
    await proceed(context, request, in_place=True)


async def on_swap_button(context: UpdateContext) -> None:
    """The shared location was meant as the destination."""
    await context.acknowledge()
    draft = (await recall(context)).draft or Request()
    location = next(
        (end for end in (draft.origin, draft.destination) if isinstance(end, Location)), None
    )
    await proceed(context, replace(draft, origin=None, destination=location), in_place=True)


async def proceed(
    context: UpdateContext, request: Request, *, in_place: bool = False, last: Request | None = None
) -> None:
    """Answers a trip, or asks for an end. The ends of the `last` trip are then on offer."""
    await context.acknowledge()
    request = with_usual_origin(context, with_saved_ends(context, request))
    if isinstance(request.origin, KnownEndpoint) and isinstance(request.destination, KnownEndpoint):
        try:
            await answer_trip(context, request, in_place=in_place)
        except TooFarError as error:
            question = too_far(context.t, context.network, error.position, request)
        else:
            await add_asides(context, request)
            return
    else:
        await keep_draft(context, request)
        question = await _question(context, request, last)
    await (context.show(question) if in_place else context.say(question))


async def _question(context: UpdateContext, request: Request, last: Request | None) -> Reply:
    side = "origin" if isinstance(request.origin, UnresolvedName) else "destination"
    if isinstance(unclear := getattr(request, side), UnresolvedName):
        return await ask_which(
            context,
            unclear.text,
            lambda picked: Action.CONTINUE.data(pack(with_end(request, side, picked))),
        )
    t, places = context.t, context.places if context.is_private else {}
    handy: dict[KnownEndpoint, Html] = {
        end: saved_place_name(t, name) for name, end in places.items()
    }
    for end in (last.origin, last.destination) if last else ():
        if isinstance(end, KnownEndpoint):
            handy.setdefault(end, words.end_name(t, end))
    reply = missing_end(t, request, in_group=not context.is_private, handy=handy)
    if request == Request() and (trips := trip_buttons(t, places, await recent_trips(context))):
        return replace(reply, buttons=trips)
    return reply
