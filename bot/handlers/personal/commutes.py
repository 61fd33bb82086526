"""/commute: a route that is sent each day. It names places, so it is for private chats."""

import asyncio
import math
from dataclasses import replace

from bot.buttons.actions import StaleButtonError
from bot.buttons.fields import number_of
from bot.buttons.trips import unpack
from bot.handlers.context import UpdateContext
from bot.handlers.permissions import person_in_private
from bot.handlers.personal.places import with_saved_ends, with_usual_origin
from bot.handlers.trips.trip import to_query
from bot.notifications.commutes import COMMUTE_NOTICE_S
from bot.parsing.keywords import says
from bot.parsing.message import read_message
from bot.parsing.moments import When, daily_times_s
from bot.parsing.request import KnownEndpoint, Request, UnresolvedName, UnresolvedNameError
from bot.parsing.saved import HOME, WORK
from bot.parsing.schedules import take_days
from bot.parsing.text import tidy
from bot.parsing.words.vocabulary import Keyword
from bot.views.personal.commutes import commute_code, commutes_reply, which_hour
from core.network.calendar import DAY_S, EVERY_DAY, MINUTE_S, RESTDAYS, WORKDAYS
from core.places.location import Location
from core.storage.riders.commutes import MAX_COMMUTES, Commute
from core.storage.riders.ends import to_stored

_USUAL_TRIP_S = 60 * MINUTE_S  # where the day of asking has no train to measure by


async def on_commute(context: UpdateContext) -> None:
    """Adds the commute that follows the command, or stops them all, or lists them."""
    if not (user_id := await person_in_private(context)):
        return
    is_stopping = says(context.text, Keyword.OFF)
    if context.text and not is_stopping:
        await _read_commute(context, user_id)
        return
    commutes = await context.store.commutes.of_rider(user_id)
    for commute in commutes if is_stopping else ():
        await context.store.commutes.remove(commute)
    await context.show(commutes_reply(context.t, context.network, [] if is_stopping else commutes))


async def on_commute_button(context: UpdateContext) -> None:
    """The rider has said which half of the day they meant."""
    packed, days, time_s = context.button(3)
    if days not in (WORKDAYS, RESTDAYS, EVERY_DAY) and not (days and set(days) <= set("0123456")):
        raise StaleButtonError
    request = with_saved_ends(context, unpack(packed, context.network))
    if user_id := await person_in_private(context):
        await _add(context, user_id, request, days, number_of(time_s, 0, 2 * DAY_S))


async def on_uncommute_button(context: UpdateContext) -> None:
    """Removes one commute."""
    (removed,) = context.button(1)
    if user_id := await person_in_private(context):
        kept = []
        for commute in await context.store.commutes.of_rider(user_id):
            if commute_code(commute) == removed:
                await context.store.commutes.remove(commute)
            else:
                kept.append(commute)
        await context.show(commutes_reply(context.t, context.network, kept))


async def _read_commute(context: UpdateContext, user_id: int) -> None:
    t, (text, days) = context.t, take_days(tidy(context.text))
    message = await asyncio.to_thread(read_message, text, context.finder, context.now)
    asked = replace(with_usual_origin(context, message.request), doubts=())
    origin, destination = asked.origin, asked.destination
    for end in (origin, destination):
        if isinstance(end, UnresolvedName):
            raise UnresolvedNameError(end.text, may_be_place=True)
    times_s = daily_times_s(message.time, context.now)
    request = Request(origin, destination, step_free=asked.step_free)
    has_more = message.time.day or asked.onward or replace(asked, **When()._asdict()) != request
    if has_more or not (origin and destination and times_s) or origin is destination:
        await context.say(
            t(
                "A commute takes two stations or places, a time and its days, and no other "
                "options but step-free: /commute home to work 08:10 weekdays."
            )
        )
        return
    request, places = replace(request, arrive_by=asked.arrive_by), context.places
    if len(times_s) > 1 and (destination is places.get(HOME) or origin is places.get(WORK)):
        await context.say(which_hour(t, request, days or WORKDAYS, times_s))
    else:
        await _add(context, user_id, request, days or WORKDAYS, times_s[0])


async def _add(
    context: UpdateContext, user_id: int, request: Request, days: str, time_s: int
) -> None:
    origin, destination, t = request.origin, request.destination, context.t
    if not (isinstance(origin, KnownEndpoint) and isinstance(destination, KnownEndpoint)):
        raise StaleButtonError
    if any(isinstance(end, Location) and not end.position for end in (origin, destination)):
        raise StaleButtonError  # a saved location that has since been removed
    day = await context.realtime.day(context.now)
    # It refuses a place far from every station.
    query = to_query(context, replace(request, time=day.moment(time_s)))
    notice_s = COMMUTE_NOTICE_S
    if request.arrive_by:
        found = (await context.planner.plan(replace(query, not_before=None))).found
        trip_s = max(
            (journey.allowed_s for journey in found.journeys), default=found.walk_s or _USUAL_TRIP_S
        )
        notice_s += math.ceil(trip_s / MINUTE_S) * MINUTE_S
    ends = to_stored(origin), to_stored(destination)
    added = Commute(user_id, *ends, time_s, request.arrive_by, notice_s, days, request.step_free)
    others = [one for one in await context.store.commutes.of_rider(user_id) if one.key != added.key]
    if len(others) >= MAX_COMMUTES:
        await context.say(
            t("You can have at most {n} commutes. Remove one in /commute first.", n=MAX_COMMUTES)
        )
        return
    await context.store.chats.set_language(user_id, t.language)
    await context.store.commutes.save(added)
    await context.show(commutes_reply(t, context.network, [*others, added]))
