"""When a chat is told of a disruption, of a change in it, and of its end.

The outbox is the only memory: a message's key and content say what its chat was told. So a restart
or another leader carries on from the same place.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from bot.locales import Translator
from bot.notifications.contents import (
    Kind,
    pack_content,
    pack_disruption,
    unpack_content,
    unpack_disruption,
)
from bot.services import Services
from bot.views.disruption_notices import disruption_reply, ended_reply
from bot.views.reply import Reply
from core.crowding.alert_scope import AlertScope
from core.network.calendar import DAY_S, HOUR_S, MINUTE_S
from core.network.disruption import Disruption, by_gravity
from core.realtime.concerns import concerns, each_once
from core.realtime.freshness import CLOCK_SKEW_S, TRIPS_FRESH_S
from core.storage.queues.outbox import OutboxMessage
from core.storage.riders.pauses import Audience
from core.storage.riders.subscriptions import Subscription
from core.timetable.service_day import ServiceDay

MAX_AN_HOUR = 5  # new messages to one audience, of feeds' alerts; as many again of closures
_PREFIX = "disruption:"
_AHEAD_S = HOUR_S  # how long before it starts a chat is told
_REMEMBERED_S = 7 * DAY_S  # after it was last seen
_RELAPSE_S = 30 * MINUTE_S  # one that returns later than this after its end is news again
_END_LATE_S = 6 * HOUR_S  # an edit makes no sound, so a late one does no harm


async def tell_of_disruptions(
    services: Services, day: ServiceDay, subscriptions: Sequence[Subscription], now: int
) -> None:
    """Brings the outbox up to date for the subscriptions that take disruptions."""
    by_audience = defaultdict(list)
    for subscription in subscriptions:
        if subscription.takes_disruptions:
            by_audience[subscription.audience].append(subscription)
    if not by_audience:
        return
    told = defaultdict(list)
    for message in await services.outbox.with_keys_from(_PREFIX):
        told[message.audience].append(message)
    # Taken first: a source that is heard just now must not vouch for a list made without it.
    heard = {name: source.timestamp or 0 for name, source in services.realtime.sources.items()}
    review = _Review(day, await services.realtime.disruptions(), heard, now)
    for audience, wanted in by_audience.items():
        review.follow_up(told[audience])
        review.announce(audience, wanted, told[audience])
    await services.outbox.enqueue(review.new)
    await services.outbox.revise(review.changed, review.renewed)


def compose_disruption(
    services: Services, t: Translator, was_sent: bool, content: Mapping[str, Any]
) -> Reply | None:
    """One that ended before it was sent needs no message."""
    network, disruption = services.network, unpack_disruption(content["disruption"])
    if not (ended := content["ended"]):
        return disruption_reply(t, network, disruption, services.now())
    moment = datetime.fromtimestamp(ended, network.timezone)
    return ended_reply(t, network, disruption, moment) if was_sent else None


class _Review:
    """Compares what audiences were told with what is known at one moment, in Unix seconds."""

    def __init__(
        self, day: ServiceDay, known: Iterable[Disruption], heard: Mapping[str, int], now: int
    ) -> None:
        self._day, self._heard, self._now = day, heard, now
        self._listed = {one.id: one for one in sorted(known, key=by_gravity)}
        self._known = {
            id_: one for id_, one in self._listed.items() if one.is_active(now, float("inf"))
        }
        self._concerning = cache(self._find_concerning)  # many chats have the same subscription
        self._packed = cache(lambda id_: pack_disruption(self._known[id_]))
        self.new: list[OutboxMessage] = []
        self.changed: list[OutboxMessage] = []
        self.renewed: list[OutboxMessage] = []

    def follow_up(self, told: Iterable[OutboxMessage]) -> None:
        """Edits make no sound, so they are made outside a subscription's hours too."""
        now = self._now
        for message in told:
            kind, content = unpack_content(message.content)
            is_known = not self._known.keys().isdisjoint(_ids(kind, content))
            if kind == Kind.DISRUPTION and not self._is_long_over(content):
                id_ = content["disruption"]["id"]
                if is_known and (content["ended"] or content["disruption"] != self._packed(id_)):
                    self.changed.append(self._message(message.audience, message.key, id_))
                    continue
                if not (is_known or content["ended"]) and self._has_ended(id_, content["as_of"]):
                    ended = pack_content(kind, **content | {"ended": now})
                    self.changed.append(message._replace(content=ended, expires=now + _END_LATE_S))
            is_open = is_known and not content.get("ended")
            if is_open and message.expires < now + _REMEMBERED_S - DAY_S:
                self.renewed.append(message._replace(expires=now + _REMEMBERED_S))

    def announce(
        self, audience: Audience, wanted: Iterable[Subscription], told: Sequence[OutboxMessage]
    ) -> None:
        """Those beyond the hour's limit share one message, which only counts them."""
        now, keys = self._now, {message.key for message in told}
        overflow_key = f"{_PREFIX}more:{now // HOUR_S}"
        already, overflow, sent = set(), [], {True: 0, False: 0}  # the last by `is_closure`
        for message in told:
            kind, content = unpack_content(message.content)
            if not self._is_long_over(content):
                already.update(_ids(kind, content))
            if message.key == overflow_key:
                overflow = content["ids"]
            elif kind == Kind.DISRUPTION and message.due > now - HOUR_S:
                sent[content["disruption"]["is_closure"]] += 1
        due = {one.id for subscription in wanted for one in self._due(subscription)} - already
        held_back = []
        for id_ in filter(due.__contains__, self._known if due else ()):
            is_closure = self._known[id_].is_closure
            if sent[is_closure] < MAX_AN_HOUR:
                sent[is_closure] += 1
                self.new.append(self._message(audience, _free_key(id_, keys), id_))
            else:
                held_back.append(id_)
        if held_back:
            more = pack_content(Kind.MORE_DISRUPTIONS, ids=[*overflow, *held_back])
            self.changed.append(
                OutboxMessage(*audience, overflow_key, more, now, now + _REMEMBERED_S)
            )

    def _due(self, subscription: Subscription) -> list[Disruption]:
        """Within its days and hours, those that hold or are about to."""
        day, now = self._day, self._now
        start, end = day.start + subscription.start_s, day.start + subscription.end_s
        if not (start <= now < end and day.is_among(subscription.days)):
            return []
        soon = min(now + _AHEAD_S, end - 1)
        return [one for one in self._concerning(subscription.scope) if one.is_active(now, soon)]

    def _find_concerning(self, scope: AlertScope) -> list[Disruption]:
        """A small thing, such as a lift out of order, is only for those who watch its station."""
        return each_once(
            one
            for one in self._known.values()
            if (one.is_severe or scope.station_id in {own.station_id for own in one.scopes})
            and concerns(self._day.network, one, scope)
        )

    def _has_ended(self, id_: str, as_of: int | None) -> bool:
        """A feed's alert is over only on the word of a fresh message, no older than we told of."""
        if as_of is None or id_ in self._listed:
            return True
        return (
            max(as_of, self._now - TRIPS_FRESH_S) <= self._heard_of(id_) <= self._now + CLOCK_SKEW_S
        )

    def _is_long_over(self, content: Mapping[str, Any]) -> bool:
        return bool(content.get("ended") and self._now - content["ended"] > _RELAPSE_S)

    def _heard_of(self, id_: str) -> int:
        """When its source last spoke; 0 if it has not, to this process."""
        times = (time for name, time in self._heard.items() if id_.startswith(f"{name}:"))
        return min(times, default=0)

    def _message(self, audience: Audience, key: str, id_: str) -> OutboxMessage:
        as_of = None if self._known[id_].is_closure else self._heard_of(id_)
        content = pack_content(
            Kind.DISRUPTION, disruption=self._packed(id_), as_of=as_of, ended=None
        )
        return OutboxMessage(*audience, key, content, self._now, self._now + _REMEMBERED_S)


def _ids(kind: Kind, content: Mapping[str, Any]) -> list[str]:
    return [content["disruption"]["id"]] if kind == Kind.DISRUPTION else content["ids"]


def _free_key(id_: str, taken: set[str]) -> str:
    """The same on every replica. A feed may use an id again, and one may be of any length."""
    key = _PREFIX + hashlib.sha256(id_.encode()).hexdigest()[:16]
    return next(free for n in range(len(taken) + 1) if (free := f"{key}:{n}") not in taken)
