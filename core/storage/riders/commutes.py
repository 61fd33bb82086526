"""Trips whose route is sent each day."""

from typing import Any, NamedTuple

from sqlalchemy import Row, select, tuple_

from core.storage.models import commutes
from core.storage.riders.ends import StoredEnd, from_text, tag, to_text
from core.storage.riders.pauses import is_paused
from core.storage.session import Session

MAX_COMMUTES = 6  # for one rider


class Commute(NamedTuple):
    """A trip that a rider makes at the same time on certain days."""

    user_id: int
    origin: StoredEnd
    destination: StoredEnd
    time_s: int  # of the service day
    arrive_by: bool
    notice_s: int  # how long before `time_s` the route is sent
    days: str  # as Calendar.is_among takes them
    step_free: bool = False

    @property
    def key(self) -> tuple[object, ...]:
        """Saving a commute replaces the one with the same."""
        row = _to_row(self)
        return tuple(row[column.name] for column in commutes.primary_key)

    @property
    def tags(self) -> tuple[str, str]:
        """Its two ends, without any coordinates."""
        return tag(self.origin), tag(self.destination)


class Commutes:
    """Riders' commutes."""

    def __init__(self, session: Session) -> None:
        self._session = session

    async def of_rider(self, user_id: int) -> list[Commute]:
        """In no particular order."""
        query = select(commutes).where(commutes.c.user_id == user_id)
        return [_from_row(row) for row in await self._session.read(query)]

    async def to_send_between(self, start_s: int, end_s: int, now: int) -> list[Commute]:
        """By seconds of the service day, whatever their days. Paused riders are left out."""
        sent_s = commutes.c.time_s - commutes.c.notice_s
        query = select(commutes).where(
            sent_s > start_s, sent_s <= end_s, ~is_paused(commutes.c.user_id, 0, now)
        )
        return [_from_row(row) for row in await self._session.read(query)]

    async def save(self, commute: Commute) -> None:
        """Adds it, or replaces the one with its key."""
        await self._session.put(commutes, **_to_row(commute))

    async def remove(self, commute: Commute) -> None:
        """Does nothing if it is gone."""
        is_it = tuple_(*commutes.primary_key) == commute.key
        await self._session.write(commutes.delete().where(is_it))


def _to_row(commute: Commute) -> dict[str, Any]:
    ends = {"origin": to_text(commute.origin), "destination": to_text(commute.destination)}
    return commute._asdict() | ends


def _from_row(row: Row[Any]) -> Commute:
    return Commute(**row._asdict())._replace(
        origin=from_text(row.origin),
        destination=from_text(row.destination),
        step_free=bool(row.step_free),
    )
