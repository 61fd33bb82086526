"""The alerts that each chat has asked for."""

from functools import lru_cache
from typing import Any, NamedTuple

import orjson
from sqlalchemy import select

from core.crowding.alert_scope import AlertScope
from core.crowding.profile import step_of
from core.network.calendar import DAY_S, DAY_STARTS_S, EVERY_DAY
from core.storage.models import chats, subscriptions
from core.storage.riders.chats import DEFAULT_DIGEST_S, AlertMode
from core.storage.riders.pauses import Audience, is_paused
from core.storage.session import Session
from core.storage.stored_json import from_stored
from core.timetable.loads import RED_FROM

MAX_SUBSCRIPTIONS = 20  # in one chat
ALL_DAY = (DAY_STARTS_S, DAY_S + DAY_STARTS_S)
_KEPT_SCOPES = 20_000


class Subscription(NamedTuple):
    """One alert that a chat has asked for."""

    chat_id: int
    thread_id: int
    scope: AlertScope
    threshold: int = RED_FROM  # thousandths of capacity
    days: str = EVERY_DAY
    start_s: int = DAY_STARTS_S  # of the service day
    end_s: int = DAY_S + DAY_STARTS_S
    is_paused: bool = False  # by the chat's own choice
    id: int = 0
    takes_crowding: bool = True
    takes_disruptions: bool = False

    @property
    def audience(self) -> Audience:
        """Where its alerts go."""
        return Audience(self.chat_id, self.thread_id)

    @property
    def steps(self) -> range:
        """Its hours, as steps of a day's load profile."""
        return range(step_of(self.start_s), step_of(self.end_s - 1) + 1)

    def as_row(self) -> dict[str, Any]:
        """By column."""
        row = self._asdict()
        row["watch"] = orjson.dumps(row.pop("scope")._asdict()).decode()
        return row


class ActiveSubscription(NamedTuple):
    """A subscription with its chat's settings."""

    subscription: Subscription
    mode: str  # an AlertMode
    digest_s: int


_COLUMNS = [subscriptions.c["watch" if name == "scope" else name] for name in Subscription._fields]


class Subscriptions:
    """Chats' subscriptions."""

    def __init__(self, session: Session) -> None:
        self._session = session

    async def of_chat(self, chat_id: int) -> list[Subscription]:
        """Oldest first, as /alerts numbers them."""
        query = (
            select(*_COLUMNS).where(subscriptions.c.chat_id == chat_id).order_by(subscriptions.c.id)
        )
        return [_subscription(*row) for row in await self._session.read(query)]

    async def active(self, now: int) -> list[ActiveSubscription]:
        """All but those that their chat has paused, and those of chats that refuse messages."""
        column = subscriptions.c
        query = (
            select(chats.c.alert_mode, chats.c.digest_s, *_COLUMNS)
            .outerjoin_from(subscriptions, chats, chats.c.chat_id == column.chat_id)
            .where(~column.is_paused, ~is_paused(column.chat_id, column.thread_id, now))
        )
        return [
            ActiveSubscription(
                _subscription(*row), mode or AlertMode.EVERY, digest_s or DEFAULT_DIGEST_S
            )
            for mode, digest_s, *row in await self._session.read(query)
        ]

    async def save(self, subscription: Subscription) -> Subscription:
        """Adds it and gives it an id, or changes it if it has one."""
        row = subscription.as_row()
        if number := row.pop("id"):
            await self._session.write(subscriptions.update().filter_by(id=number).values(row))
        else:
            number = await self._session.reserve_id(subscriptions, row)
            await self._session.put(subscriptions, id=number, **row)
        return subscription._replace(id=number)

    async def remove(self, subscription: Subscription) -> None:
        """Does nothing if it is gone."""
        await self._session.write(subscriptions.delete().filter_by(id=subscription.id))


def _subscription(chat_id: int, thread_id: int, scope: str, *rest: Any) -> Subscription:
    return Subscription(chat_id, thread_id, _scope(scope), *rest)


@lru_cache(_KEPT_SCOPES)
def _scope(stored: str) -> AlertScope:
    scope = from_stored(AlertScope, orjson.loads(stored))
    return scope._replace(segments=tuple((line, start, end) for line, start, end in scope.segments))
