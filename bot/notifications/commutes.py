"""A commute's route, sent shortly before the rider leaves."""

from datetime import datetime

from bot.locales import Translator
from bot.notifications.contents import Kind, pack_content
from bot.parsing.finder import located
from bot.parsing.request import Request
from bot.services import Services
from bot.telegram.short_buttons import shorten_buttons
from bot.views.reply import Reply
from bot.views.trips.page_button import with_page_button
from bot.views.trips.route import commute_reply
from core.network.calendar import MINUTE_S
from core.routing.preference import Preference
from core.routing.query import Query
from core.storage.queues.outbox import OutboxMessage
from core.storage.riders.commutes import Commute
from core.storage.riders.ends import restore
from core.storage.riders.store import Store
from core.timetable.service_day import ServiceDay

COMMUTE_NOTICE_S = 15 * MINUTE_S  # before leaving; after that, the message is out of date


async def commutes_due(store: Store, day: ServiceDay, now: int) -> list[OutboxMessage]:
    """Those whose time to be sent has come, and whose rider has not left yet."""
    now_s, due = now - day.start, []
    for commute in await store.commutes.to_send_between(now_s - COMMUTE_NOTICE_S, now_s, now):
        if day.is_among(commute.days):
            time = day.start + commute.time_s
            origin, destination = commute.tags
            content = commute_content(Kind.COMMUTE, commute, time)
            key = f"commute:{time}:{origin}:{destination}"
            expires = time - commute.notice_s + COMMUTE_NOTICE_S
            due.append(OutboxMessage(commute.user_id, 0, key, content, now, expires))
    return due


async def compose_commute(
    services: Services,
    t: Translator,
    user_id: int,
    ends: dict[str, str] | list[str],
    time: int,
    arrive_by: bool,
    step_free: bool = False,
) -> Reply | None:
    """The last four are the message's content. None if the commute or an end is gone."""
    if not (trip := await commute_trip(services, user_id, ends, time, arrive_by, step_free)):
        return None
    request, query = trip
    plan = await services.planner.plan(query, shown=Preference.BALANCED)
    reply = commute_reply(t, services.network, request, plan, services.now())
    reply = with_page_button(
        t, reply, services.web_url, plan.found, Preference.BALANCED, is_private=True
    )
    return await shorten_buttons(reply, services.store, user_id, services.unix_time())


def commute_content(kind: Kind, commute: Commute, time: int) -> str:
    """For a message about its trip at that Unix time."""
    origin, destination = commute.tags
    return pack_content(
        kind,
        ends={"origin": origin, "destination": destination},
        time=time,
        arrive_by=commute.arrive_by,
        step_free=commute.step_free,
    )


async def commute_trip(
    services: Services,
    user_id: int,
    ends: dict[str, str] | list[str],
    time: int,
    arrive_by: bool,
    step_free: bool,
) -> tuple[Request, Query] | None:
    """The trip of a message's content. None if the commute or an end is gone."""
    network, store, now = services.network, services.store, services.now()
    # Revision 0004 stored a list.
    tags = (ends["origin"], ends["destination"]) if isinstance(ends, dict) else tuple(ends)
    commutes = await store.commutes.of_rider(user_id)
    if not (commute := next((each for each in commutes if each.tags == tags), None)):
        return None
    origin, destination = restore(network, commute.origin), restore(network, commute.destination)
    if not (origin and destination):
        return None
    moment = datetime.fromtimestamp(time, network.timezone)
    profile = await store.profiles.profile(user_id)
    query = Query(
        located(network, origin),
        located(network, destination),
        moment,
        arrive_by,
        profile.weights,
        not_before=now,
        step_free=step_free or profile.step_free,
    )
    request = Request(origin, destination, time=moment, arrive_by=arrive_by, step_free=step_free)
    return request, query
