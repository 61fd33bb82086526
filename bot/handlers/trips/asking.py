"""Gathers a trip's two ends from text, locations and buttons, asking for what is missing."""

import asyncio
from dataclasses import replace

from bot.buttons.actions import Action
from bot.buttons.trips import pack, unpack
from bot.handlers.context import Handler, UpdateContext
from bot.handlers.drafts import drop_draft, keep_draft, load_draft
from bot.handlers.personal.places import (
    recent_trips,
    save_if_awaited,
    shared_location,
    with_saved_ends,
    with_usual_origin,
)
from bot.handlers.trips.station import ask_which, show_station
from bot.handlers.trips.trip import answer_trip
from bot.handlers.welcome import on_help, on_start
from bot.parsing.request import Intent, KnownEndpoint, Request, UnresolvedName
from bot.parsing.sentence import parse_sentence
from bot.parsing.small_talk import SmallTalk, small_talk
from bot.views.personal.places import saved_place_name, trip_buttons
from bot.views.trips.questions import missing_end, with_end
from core.places.location import Location


async def on_cancel(context: UpdateContext) -> None:
    """/cancel drops the question that the bot has asked."""
    await drop_draft(context)
    await context.say(context.t("All right. Send a trip whenever you like."))


_ANSWERS: dict[SmallTalk, Handler] = {
    SmallTalk.GREETING: on_start,
    SmallTalk.HELP: on_help,
    SmallTalk.DONE: on_cancel,
}


def trip_command(intent: Intent) -> Handler:
    """The handler of /route, /first, /last or /when."""

    async def handle(context: UpdateContext) -> None:
        request, is_lone = await asyncio.to_thread(
            parse_sentence, context.text, context.finder, context.now
        )
        if is_lone:  # "/route X" is more often where to than where from
            request = replace(request, origin=None, destination=request.origin)
        await _proceed(
            context, request if intent == Intent.ROUTE else replace(request, intent=intent)
        )

    return handle


async def on_text(context: UpdateContext) -> None:
    """Plain text: a trip, a station, the answer to the bot's question, or small talk."""
    if meaning := small_talk(context.text, context.finder):
        await _ANSWERS[meaning](context)
        return
    request, is_lone = await asyncio.to_thread(
        parse_sentence, context.text, context.finder, context.now
    )
    if is_lone and request.origin and not request.time and await save_if_awaited(context):
        return
    if not (request.origin and request.destination) and (draft := await load_draft(context)):
        await _proceed(context, _completed(draft, request, is_lone))
    elif (
        is_lone
        and request.origin
        and not request.arrive_by
        and request.origin not in context.places.values()
    ):
        await show_station(context, request.origin, request.time)
    elif is_lone:
        await _proceed(context, replace(request, origin=None, destination=request.origin))
    else:
        await _proceed(context, request)


async def on_location(context: UpdateContext) -> None:
    """A shared location or venue is the origin, or the end that a draft or a /save lacks."""
    location = shared_location(context.network, context.update.effective_message)
    if not location or await save_if_awaited(context, location):
        return
    request, draft = Request(location), await load_draft(context)
    await _proceed(context, _completed(draft, request, is_lone=True) if draft else request)


async def on_ask_button(context: UpdateContext) -> None:
    """A trip, as a new message."""
    await _proceed(context, unpack(context.button(1)[0], context.network))


async def on_continue_button(context: UpdateContext) -> None:
    """The rider has picked an end from the bot's question."""
    request = unpack(context.button(1)[0], context.network)
    await context.acknowledge()
    if not (request.origin and request.destination) and (draft := await load_draft(context)):
        request = replace(
            request,
            origin=request.origin or draft.origin,
            destination=request.destination or draft.destination,
        )
    await _proceed(context, request, in_place=True)


async def on_swap_button(context: UpdateContext) -> None:
    """The shared location was meant as the destination."""
    await context.acknowledge()
    draft = await load_draft(context) or Request()
    location = next(
        (end for end in (draft.origin, draft.destination) if isinstance(end, Location)), None
    )
    await _proceed(context, replace(draft, origin=None, destination=location), in_place=True)


def _completed(draft: Request, more: Request, is_lone: bool) -> Request:
    """The draft with what the rider has now added."""
    if is_lone and more.origin:
        ends = [draft.origin, draft.destination]
        unresolved = [side for side, end in enumerate(ends) if isinstance(end, UnresolvedName)]
        ends[unresolved[0] if unresolved else int(draft.origin is not None)] = more.origin
        more = replace(more, origin=ends[0], destination=ends[1])
    elif more.origin or more.destination:  # the rider has passed over our question
        origin, destination = (
            None if isinstance(end, UnresolvedName) else end
            for end in (draft.origin, draft.destination)
        )
        draft = replace(draft, origin=origin, destination=destination)
    added = {name: value for name, value in vars(more).items() if value != getattr(Request, name)}
    return replace(draft, **added)


async def _proceed(context: UpdateContext, request: Request, *, in_place: bool = False) -> None:
    await context.acknowledge()
    request = with_usual_origin(context, with_saved_ends(context, request))
    if isinstance(request.origin, KnownEndpoint) and isinstance(request.destination, KnownEndpoint):
        await answer_trip(context, request, in_place=in_place)
        await drop_draft(context)
        return
    await keep_draft(context, request)
    side, end = "origin", request.origin
    if not isinstance(end, UnresolvedName):
        side, end = "destination", request.destination
    if isinstance(end, UnresolvedName):
        reply = await ask_which(
            context,
            end.text,
            lambda picked: Action.CONTINUE.data(pack(with_end(request, side, picked))),
        )
    else:
        places = context.places if context.is_private else {}
        handy = [(saved_place_name(context.t, name), saved) for name, saved in places.items()]
        reply = missing_end(context.t, request, in_group=not context.is_private, handy=handy)
        if not (request.origin or request.destination) and request.intent == Intent.ROUTE:
            reply = replace(
                reply,
                buttons=trip_buttons(context.t, places, await recent_trips(context))
                or reply.buttons,
            )
    await (context.show(reply) if in_place else context.say(reply))
