"""/commute: a route that is sent each day. It names places, so it is for private chats."""

import asyncio
import math

from bot.handlers.context import UpdateContext
from bot.handlers.permissions import person_in_private
from bot.handlers.personal.places import with_usual_origin
from bot.handlers.trips.trip import to_query
from bot.notifications.commutes import COMMUTE_NOTICE_S
from bot.parsing.request import KnownEndpoint, UnresolvedName, UnresolvedNameError
from bot.parsing.schedules import take_days
from bot.parsing.sentence import parse_sentence, tidy
from bot.parsing.times import names_a_day
from bot.views.personal.commutes import commute_code, commutes_reply
from core.network.calendar import MINUTE_S, WORKDAYS, seconds_into_day
from core.routing.preference import Preference
from core.storage.riders.commutes import MAX_COMMUTES, Commute
from core.storage.riders.ends import to_stored

_USUAL_TRIP_S = 60 * MINUTE_S  # where the day of asking has no train to measure by


async def on_commute(context: UpdateContext) -> None:
    """Adds the commute that follows the command, or stops them all, and lists them."""
    if not (user_id := await person_in_private(context)):
        return
    t, store = context.t, context.store
    commutes = await store.commutes.of_rider(user_id)
    if context.text.lower() in ("off", "stop", "取消", "关闭"):
        for commute in commutes:
            await store.commutes.remove(commute)
        commutes = []
    elif context.text:
        if not (added := await _read_commute(context, user_id)):
            await context.say(
                t(
                    "A commute takes two stations or places, a time and its days, and no other "
                    "options but step-free: /commute home to work 08:10 weekdays."
                )
            )
            return
        commutes = [*(commute for commute in commutes if commute.key != added.key), added]
        if len(commutes) > MAX_COMMUTES:
            await context.say(
                t(
                    "You can have at most {n} commutes. Remove one in /commute first.",
                    n=MAX_COMMUTES,
                )
            )
            return
        await store.chats.set_language(user_id, t.language)
        await store.commutes.save(added)
    await context.show(commutes_reply(t, context.network, commutes))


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


async def _read_commute(context: UpdateContext, user_id: int) -> Commute | None:
    text, days = take_days(tidy(context.text))
    request, _ = await asyncio.to_thread(parse_sentence, text, context.finder, context.now)
    request = with_usual_origin(context, request)
    origin, destination = request.origin, request.destination
    for end in (origin, destination):
        if isinstance(end, UnresolvedName):
            raise UnresolvedNameError(end.text, may_be_place=True)
    if (
        not (isinstance(origin, KnownEndpoint) and isinstance(destination, KnownEndpoint))
        or not request.time
        or origin is destination
        or names_a_day(text)
        or request.avoid
        or request.via
        or request.preference != Preference.BALANCED
    ):
        return None
    query = to_query(context, request)  # which refuses a place far from every station
    notice_s = COMMUTE_NOTICE_S
    if request.arrive_by:
        found = (await context.planner.plan(query)).found
        trip_s = max(
            (journey.allowed_s for journey in found.journeys), default=found.walk_s or _USUAL_TRIP_S
        )
        notice_s += math.ceil(trip_s / MINUTE_S) * MINUTE_S
    time_s = seconds_into_day(request.time, context.network.timezone)
    return Commute(
        user_id,
        to_stored(origin),
        to_stored(destination),
        time_s,
        request.arrive_by,
        notice_s,
        days or WORKDAYS,
        request.step_free,
    )
