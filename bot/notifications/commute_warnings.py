"""An early warning that a commute's usual route is broken, with the way round."""

import asyncio
from dataclasses import replace
from datetime import datetime, timedelta
from weakref import WeakKeyDictionary

from bot.locales import Translator
from bot.notifications.commutes import COMMUTE_NOTICE_S, commute_content, commute_trip
from bot.notifications.contents import Kind, unpack_content
from bot.services import Services
from bot.telegram.short_buttons import shorten_buttons
from bot.views.disruption_notices import commute_warning_reply
from bot.views.reply import Reply
from bot.views.trips.route import plan_reply
from core.network.calendar import HOUR_S, MINUTE_S
from core.realtime.setback import Setback, setback_of
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.storage.queues.outbox import OutboxMessage
from core.timetable.service_day import ServiceDay

_WARNING_S = HOUR_S  # before leaving
_AS_USUAL = timedelta(seconds=MINUTE_S / 2 - 1)  # arrivals are shown to the nearest minute
# The commutes already tried on a day. Whenever anything live changes, the day is a new one.
_tried: WeakKeyDictionary[ServiceDay, dict[tuple[object, ...], bool]] = WeakKeyDictionary()


async def warnings_due(services: Services, now: int) -> list[OutboxMessage]:
    """For each commute within the hour whose usual route is broken. The outbox takes it once."""
    day = await services.realtime.day(services.now())
    if day.timetable is (await services.realtime.snapshot()).typical.on(day.date).timetable:
        return []
    is_broken, due = _tried.setdefault(day, {}), []
    sent_s = now - day.start - COMMUTE_NOTICE_S  # when its route was sent, if the rider leaves now
    for commute in await services.store.commutes.to_send_between(sent_s, sent_s + _WARNING_S, now):
        if not day.is_among(commute.days):
            continue
        time = day.start + commute.time_s
        content = commute_content(Kind.COMMUTE_WARNING, commute, time)
        if commute.key not in is_broken:
            trip = await commute_trip(services, commute.user_id, **unpack_content(content)[1])
            is_broken[commute.key] = bool(trip and await _setback(services, trip[1]))
        if is_broken[commute.key]:
            key = ":".join(["warning", str(time), *commute.tags])
            leaves = time - commute.notice_s + COMMUTE_NOTICE_S
            due.append(OutboxMessage(commute.user_id, 0, key, content, now, leaves))
    return due


async def compose_commute_warning(
    services: Services,
    t: Translator,
    user_id: int,
    ends: dict[str, str],
    time: int,
    arrive_by: bool,
    step_free: bool,
) -> Reply | None:
    """The last four are the message's content. None if there is no longer anything to warn of."""
    trip = await commute_trip(services, user_id, ends, time, arrive_by, step_free)
    if not (trip and (broken := await _setback(services, trip[1]))):
        return None
    (request, query), (usual, setback) = trip, broken
    network, now = services.network, services.now()
    plan = await services.planner.plan(query, shown=Preference.BALANCED)
    arrival = query.time if arrive_by else usual.end + _AS_USUAL
    in_time = await _arriving_by(services, query, arrival)
    way_round = plan_reply(t, network, request, plan, now)
    due = query.time if arrive_by else usual.end
    reply = commute_warning_reply(t, network, setback, due, in_time, way_round, now)
    return await shorten_buttons(reply, services.store, user_id, services.unix_time())


async def _setback(services: Services, query: Query) -> tuple[Journey, Setback] | None:
    """The usual journey, and what is wrong with it today."""
    if not (usual := await services.planner.usual_journey(replace(query, not_before=None))):
        return None
    setback = await asyncio.to_thread(setback_of, await services.realtime.day(query.time), usual)
    return (usual, setback) if setback else None


async def _arriving_by(services: Services, query: Query, time: datetime) -> Journey | None:
    plan = await services.planner.plan(replace(query, time=time, arrive_by=True))
    return plan.found.winners.get(Preference.BALANCED)
