"""A commute's route, sent shortly before the rider leaves."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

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


class CommuteRun(NamedTuple):
    """A commute on one day."""

    commute: Commute
    time: int  # Unix, at which the rider leaves or arrives

    def content(self) -> dict[str, Any]:
        """What a message about it holds, for `commute_trip`."""
        origin, destination = self.commute.tags
        return {
            "ends": {"origin": origin, "destination": destination},
            "time": self.time,
            "arrive_by": self.commute.arrive_by,
            "step_free": self.commute.step_free,
        }

    def message(self, kind: Kind, key_prefix: str, now: int) -> OutboxMessage:
        """It expires when the rider leaves."""
        commute, content = self.commute, pack_content(kind, **self.content())
        key = ":".join([key_prefix, str(self.time), *commute.tags])
        leaves = self.time - commute.notice_s + COMMUTE_NOTICE_S
        return OutboxMessage(commute.user_id, 0, key, content, now, leaves)


async def leaving_within(store: Store, day: ServiceDay, now: int, span_s: int) -> list[CommuteRun]:
    """The day's commutes whose rider has not left yet, and will within that time."""
    sent_s = now - day.start - COMMUTE_NOTICE_S  # when its route was sent, if the rider leaves now
    return [
        CommuteRun(commute, day.start + commute.time_s)
        for commute in await store.commutes.to_send_between(sent_s, sent_s + span_s, now)
        if day.is_among(commute.days)
    ]


async def commutes_due(store: Store, day: ServiceDay, now: int) -> list[OutboxMessage]:
    """Those whose time to be sent has come, and whose rider has not left yet."""
    runs = await leaving_within(store, day, now, COMMUTE_NOTICE_S)
    return [run.message(Kind.COMMUTE, "commute", now) for run in runs]


async def compose_commute(
    services: Services, t: Translator, user_id: int, content: Mapping[str, Any]
) -> Reply | None:
    """None if the commute or an end is gone."""
    if not (trip := await commute_trip(services, user_id, content)):
        return None
    request, query = trip
    plan = await services.planner.plan(query, shown=Preference.BALANCED)
    reply = commute_reply(t, services.network, request, plan, services.now())
    reply = with_page_button(
        t, reply, services.web_url, plan.found, Preference.BALANCED, is_private=True
    )
    return await shorten_buttons(reply, services.store, user_id, services.unix_time())


async def commute_trip(
    services: Services, user_id: int, content: Mapping[str, Any]
) -> tuple[Request, Query] | None:
    """The trip of a message's content. None if the commute or an end is gone."""
    network, store, now = services.network, services.store, services.now()
    # Earlier versions stored the ends as a list, and no `step_free`.
    ends, arrive_by, step_free = (
        content["ends"],
        content["arrive_by"],
        content.get("step_free", False),
    )
    tags = (ends["origin"], ends["destination"]) if isinstance(ends, dict) else tuple(ends)
    commutes = await store.commutes.of_rider(user_id)
    if not (commute := next((own for own in commutes if own.tags == tags), None)):
        return None
    origin, destination = restore(network, commute.origin), restore(network, commute.destination)
    if not (origin and destination):
        return None
    moment = datetime.fromtimestamp(content["time"], network.timezone)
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
