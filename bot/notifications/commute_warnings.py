"""An early warning that a commute's usual route is broken, with the way round."""

import asyncio
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any
from weakref import WeakKeyDictionary

from bot.locales import Translator
from bot.notifications.commutes import commute_trip, leaving_within
from bot.notifications.contents import Kind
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
    for run in await leaving_within(services.store, day, now, _WARNING_S):
        commute = run.commute
        if commute.key not in is_broken:
            trip = await commute_trip(services, commute.user_id, run.content())
            is_broken[commute.key] = bool(trip and await _setback(services, trip[1]))
        if is_broken[commute.key]:
            due.append(run.message(Kind.COMMUTE_WARNING, "warning", now))
    return due


async def compose_commute_warning(
    services: Services, t: Translator, user_id: int, content: Mapping[str, Any]
) -> Reply | None:
    """None if there is no longer anything to warn of."""
    trip = await commute_trip(services, user_id, content)
    if not (trip and (broken := await _setback(services, trip[1]))):
        return None
    (request, query), (usual, setback) = trip, broken
    network, now = services.network, services.now()
    plan = await services.planner.plan(query, shown=Preference.BALANCED)
    due = query.time if query.arrive_by else usual.end
    in_time = await _arriving_by(services, query, due if query.arrive_by else due + _AS_USUAL)
    way_round = plan_reply(t, network, request, plan, now)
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
