"""Half-finished queries, and which reply answered which message."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import bindparam, func, select

from core.network.calendar import HOUR_S
from core.storage.models import answers, drafts
from core.storage.riders.ends import StoredEnd, from_text
from core.storage.session import Session

DRAFT_LIFE_S = HOUR_S
_DROP_DRAFT = drafts.delete().where(
    drafts.c.chat_id == bindparam("chat"), drafts.c.user_id == bindparam("user")
)


class Exchange(NamedTuple):
    """A message and the bot's reply to it."""

    chat_id: int
    message_id: int
    reply_id: int
    user_id: int | None
    origin: str | None  # if it asked for a trip, as `recent_end` gives it
    destination: str | None
    checksum: int | None  # of the message's text


_EXCHANGES = select(*(answers.c[name] for name in Exchange._fields))


class Conversations:
    """Drafts and exchanges."""

    def __init__(self, session: Session) -> None:
        self._session = session

    async def draft(self, chat_id: int, user_id: int, now: datetime) -> dict[str, Any] | None:
        """The rider's half-finished request in that chat, unless it has expired."""
        column = drafts.c
        is_fresh = column.created > now.timestamp() - DRAFT_LIFE_S
        query = select(column.request).where(
            column.chat_id == chat_id, column.user_id == user_id, is_fresh
        )
        return next((row.request for row in await self._session.read(query)), None)

    async def keep_draft(
        self, chat_id: int, user_id: int, request: dict[str, Any], now: datetime
    ) -> None:
        """A rider has one in each chat."""
        await self._session.put(
            drafts, chat_id=chat_id, user_id=user_id, request=request, created=int(now.timestamp())
        )

    async def drop_draft(self, chat_id: int, user_id: int) -> None:
        """Does nothing if there is none."""
        await self._session.write((_DROP_DRAFT, [{"chat": chat_id, "user": user_id}]))

    async def answer_to(self, chat_id: int, message_id: int) -> Exchange | None:
        """How that message was last answered, if that is still known."""
        query = _EXCHANGES.filter_by(chat_id=chat_id, message_id=message_id)
        return next((Exchange(*row) for row in await self._session.read(query)), None)

    async def is_answer(self, chat_id: int, message_id: int) -> bool:
        """Whether the bot sent that message. In a channel, the message itself does not say."""
        query = _EXCHANGES.filter_by(chat_id=chat_id, reply_id=message_id).limit(1)
        return bool(await self._session.read(query))

    async def keep_answer(self, exchange: Exchange, now: int) -> None:
        """Replaces what was kept of an earlier version of the message."""
        await self._session.put(answers, **exchange._asdict(), created=now)

    async def recent_trips(self, user_id: int, count: int) -> list[tuple[StoredEnd, StoredEnd]]:
        """The latest first, each once."""
        column = answers.c
        query = (
            select(column.origin, column.destination)
            .where(column.user_id == user_id, column.origin.is_not(None))
            .group_by(column.origin, column.destination)
            .order_by(func.max(column.created).desc(), func.max(column.reply_id).desc())
            .limit(count)
        )
        rows = await self._session.read(query)
        return [(from_text(row.origin), from_text(row.destination)) for row in rows]
