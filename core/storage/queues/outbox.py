"""Messages that the bot sends unasked, and the episodes of crowding behind them."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, case, func, select

from core.storage.database import Database
from core.storage.models import episodes, last_check, outbox, replicas
from core.storage.queues.replicas import Replicas
from core.storage.riders.pauses import Audience, is_paused

NO_MESSAGE = 0  # as a message id: it was sent, but can no longer be edited


class OutboxMessage(NamedTuple):
    """One message, with its later edits. Times are Unix seconds."""

    chat_id: int
    thread_id: int
    key: str  # one message is sent for each key
    content: str  # JSON
    due: int
    expires: int  # too stale to send from then on
    message_id: int | None = None

    @property
    def audience(self) -> Audience:
        """Where it goes."""
        return Audience(self.chat_id, self.thread_id)


class Episode(NamedTuple):
    """One spell of crowding, as one audience was last told of it. Times are Unix seconds."""

    chat_id: int
    thread_id: int
    started: int
    changed: int
    ends: int
    cleared: int | None
    crowds: str  # JSON: its alert records


class Outbox:
    """This replica's view of the messages to send."""

    def __init__(self, database: Database, live: Replicas) -> None:
        self._database = database
        self._replicas = live

    async def episodes(self) -> dict[Audience, Episode]:
        """The latest of each audience."""
        found = await self._database.read(select(*(episodes.c[name] for name in Episode._fields)))
        return {Audience(row.chat_id, row.thread_id): Episode(*row) for row in found}

    async def enqueue(
        self,
        once: Sequence[OutboxMessage],
        news: Sequence[tuple[Episode, OutboxMessage | None]] = (),
    ) -> None:
        """A message of `once` is passed over if its key is known. One of `news` replaces."""
        if once or news:
            upsert = self._database.upsert
            revised = [_row(message) for _, message in news if message]
            await self._database.write(
                (upsert(outbox), [_row(message) for message in once]),
                (upsert(outbox, "content", "is_pending", "expires"), revised),
                (upsert(episodes, *Episode._fields), [episode._asdict() for episode, _ in news]),
            )

    async def with_keys_from(self, prefix: str) -> list[OutboxMessage]:
        """Sent or not, until a day after they expire."""
        query = select(*(outbox.c[name] for name in OutboxMessage._fields))
        found = await self._database.read(query.where(outbox.c.key.startswith(prefix)))
        return [OutboxMessage(*row) for row in found]

    async def revise(
        self, changed: Sequence[OutboxMessage], renewed: Sequence[OutboxMessage]
    ) -> None:
        """`changed` are sent, or edited if they have been. `renewed` only expire later."""
        if changed or renewed:
            upsert = self._database.upsert
            await self._database.write(
                (upsert(outbox, "content", "is_pending", "expires"), list(map(_row, changed))),
                *(outbox.update().where(_is(one)).values(expires=one.expires) for one in renewed),
            )

    async def last_check(self) -> int | None:
        """When any replica last filled it. None if none ever has."""
        found = await self._database.read(select(last_check.c.checked))
        return found[0].checked if found else None

    async def note_check(self, now: int) -> None:
        """All that was due at that time has been put in."""
        await self._database.put(last_check, id=1, checked=now)

    async def due(self, now: int, count: int) -> list[OutboxMessage]:
        """This replica's share. New messages come before edits."""
        column = outbox.c
        query = (
            select(*(column[name] for name in OutboxMessage._fields))
            .where(column.is_pending, column.due <= now, column.expires > now, self._is_free())
            .where(self._replicas.share.holds(column.chat_id))
            .where(~is_paused(column.chat_id, column.thread_id, now))
            .order_by(column.message_id.is_not(None), column.due)
        )
        return [OutboxMessage(*row) for row in await self._database.read(query.limit(count))]

    async def claim(self, message: OutboxMessage) -> bool:
        """False if another replica has it, or if it has changed since it was read."""
        column = outbox.c
        is_same = column.is_pending & (column.content == message.content)
        is_same &= column.message_id.is_not_distinct_from(message.message_id)
        claim = (
            outbox.update()
            .where(_is(message), is_same, self._is_free())
            .values(claimed_by=self._replicas.id)
        )
        return bool(await self._database.change(claim.returning(column.key)))

    async def mark_done(self, message: OutboxMessage, message_id: int | None) -> None:
        """`message_id` is None if there was nothing to send."""
        has_changed = outbox.c.content != message.content  # while it was being sent
        values = {
            "message_id": message_id,
            "claimed_by": None,
            "is_pending": case((has_changed, True), else_=False),
        }
        await self._database.write(outbox.update().where(_is(message)).values(values))

    async def release(self, message: OutboxMessage, due: int) -> None:
        """Gives up the claim, for another try at that time."""
        await self._database.write(
            outbox.update().where(_is(message)).values(claimed_by=None, due=due)
        )

    async def take_expired(self, now: int) -> list[str]:
        """The content of each message that has gone out of date unsent. Each is given once."""
        column = outbox.c
        is_idle = column.claimed_by.is_(None) | column.claimed_by.not_in(select(replicas.c.id))
        give_up = outbox.update().where(column.is_pending, column.expires <= now, is_idle)
        rows = await self._database.change(
            give_up.values(is_pending=False).returning(column.content)
        )
        return [row.content for row in rows]

    async def depth(self, now: int) -> int:
        """How many messages are waiting."""
        query = select(func.count().label("depth")).where(
            outbox.c.is_pending, outbox.c.expires > now
        )
        (row,) = await self._database.read(query)
        return int(row.depth)

    def _is_free(self) -> ColumnElement[bool]:
        claimed_by = outbox.c.claimed_by
        return claimed_by.is_(None) | claimed_by.not_in(self._replicas.others())


def _is(message: OutboxMessage) -> ColumnElement[bool]:
    column = outbox.c
    return (
        (column.chat_id == message.chat_id)
        & (column.thread_id == message.thread_id)
        & (column.key == message.key)
    )


def _row(message: OutboxMessage) -> dict[str, object]:
    return message._asdict() | {"is_pending": True}
