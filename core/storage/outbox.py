"""Messages that the bot sends unasked, and the episodes of crowding behind them."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, case, func, select

from core.storage.database import Database
from core.storage.models import episodes, outbox
from core.storage.replicas import Replicas

Audience: TypeAlias = tuple[int, int]  # a chat, and its topic or 0
NO_MESSAGE = 0  # as a message id: it was sent, but can no longer be edited


class Letter(NamedTuple):
    chat_id: int
    thread_id: int
    key: str  # one message is sent for each key
    content: str  # JSON
    due: int
    expires: int  # too stale to send from then on
    message_id: int | None = None


class Episode(NamedTuple):
    chat_id: int
    thread_id: int
    started: int
    changed: int
    ends: int
    cleared: int | None
    crowds: str  # JSON


class Outbox:
    def __init__(self, database: Database, replicas: Replicas) -> None:
        self._database = database
        self._replicas = replicas

    async def episodes(self) -> dict[Audience, Episode]:
        found = await self._database.read(select(*(episodes.c[name] for name in Episode._fields)))
        return {(row[0], row[1]): Episode(*row) for row in found}

    async def post(
        self, once: Sequence[Letter], news: Sequence[tuple[Episode, Letter | None]] = ()
    ) -> None:
        """`once` are passed over where their key was posted before. A letter of `news` replaces."""
        database = self._database
        revised = [letter for _, letter in news if letter]
        writes = (
            (database.upsert(outbox), [_row(letter) for letter in once]),
            (
                database.upsert(outbox, "content", "is_pending", "expires"),
                [_row(letter) for letter in revised],
            ),
            (
                database.upsert(episodes, *Episode._fields),
                [episode._asdict() for episode, _ in news],
            ),
        )
        if once or news:
            await database.change_all(*writes)

    async def due(self, now: int, count: int) -> list[Letter]:
        """This replica's share. New messages come before edits."""
        column = outbox.c
        query = (
            select(*(column[name] for name in Letter._fields))
            .where(column.is_pending, column.due <= now, column.expires > now, self._is_free())
            .where(self._replicas.share.holds(column.chat_id))
            .order_by(column.message_id.is_not(None), column.due)
        )
        return [Letter(*row) for row in await self._database.read(query.limit(count))]

    async def claim(self, letter: Letter) -> bool:
        """False if another replica has it, or if it has changed since it was read."""
        column = outbox.c
        is_same = column.is_pending & (column.content == letter.content)
        is_same &= column.message_id.is_not_distinct_from(letter.message_id)
        claim = (
            outbox.update()
            .where(_is(letter), is_same, self._is_free())
            .values(claimed_by=self._replicas.id)
        )
        return bool(await self._database.change(claim.returning(column.key)))

    async def mark_sent(self, letter: Letter, message_id: int) -> None:
        has_changed = outbox.c.content != letter.content  # while it was being sent
        values = {
            "message_id": message_id,
            "claimed_by": None,
            "is_pending": case((has_changed, True), else_=False),
        }
        await self._database.change(outbox.update().where(_is(letter)).values(values))

    async def put_back(self, letter: Letter, due: int) -> None:
        await self._database.change(
            outbox.update().where(_is(letter)).values(claimed_by=None, due=due)
        )

    async def depth(self, now: int) -> int:
        query = select(func.count()).where(outbox.c.is_pending, outbox.c.expires > now)
        return int((await self._database.read(query))[0][0])

    def _is_free(self) -> ColumnElement[bool]:
        claimed_by = outbox.c.claimed_by
        return claimed_by.is_(None) | claimed_by.not_in(self._replicas.others())


def _is(letter: Letter) -> ColumnElement[bool]:
    column = outbox.c
    return (
        (column.chat_id == letter.chat_id)
        & (column.thread_id == letter.thread_id)
        & (column.key == letter.key)
    )


def _row(letter: Letter) -> dict[str, object]:
    return letter._asdict() | {"is_pending": True}
