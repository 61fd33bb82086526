"""All that is held on one person: handing it over, erasing it, and letting it expire."""

from collections.abc import Iterator, Mapping
from typing import Any

import orjson
from sqlalchemy import ColumnElement, Table, or_, select

from core.crowding.alert_record import AlertRecord
from core.crowding.alert_scope import AlertScope
from core.network.calendar import DAY_S, HOUR_S
from core.network.place import Place
from core.riders.weights import Terms
from core.storage import models
from core.storage.database import LONG_WORK_S, Database
from core.storage.riders.button_requests import BUTTON_REQUESTS_KEPT_DAYS
from core.storage.riders.conversations import DRAFT_LIFE_S
from core.storage.riders.ends import StoredEnd, StoredPlace, from_json, from_text, to_json
from core.storage.session import Session
from core.storage.stored_json import in_order

TRIPS_KEPT_DAYS = 30
CHOICES_KEPT_DAYS = 365
UPDATES_KEPT_DAYS = 2  # Telegram may send one again for a day
_LIFETIMES_S = (
    (models.drafts.c.created, DRAFT_LIFE_S),
    (models.reports.c.created, HOUR_S),
    (models.answers.c.created, TRIPS_KEPT_DAYS * DAY_S),
    (models.button_requests.c.created, BUTTON_REQUESTS_KEPT_DAYS * DAY_S),
    (models.choices.c.created, CHOICES_KEPT_DAYS * DAY_S),
    (models.inbox.c.created, UPDATES_KEPT_DAYS * DAY_S),
    (models.pauses.c.until, DAY_S),
    (models.outbox.c.expires, DAY_S),
    (models.episodes.c.ends, DAY_S),
    (models.closures.c.ends, DAY_S),
)


async def held_on(
    session: Session, user_id: int, places: Mapping[str, Place] = {}
) -> dict[str, list[dict[str, Any]]]:
    """Every row of theirs, by table. Records are lists of their fields, without keys.

    `places` gives the names to show beside the ids of places.
    """

    def readable(end: StoredEnd) -> str | dict[str, Any]:
        if isinstance(end, StoredPlace) and end.place in places:
            return {"place": end.place, "name": places[end.place].name}
        return to_json(end)

    held = {
        table.name: [row._asdict() for row in await session.read(select(table).where(is_theirs))]
        for table, is_theirs in _their_rows(user_id)
    }
    for rider in held[models.riders.name]:
        if saved := rider["places"]:
            rider["places"] = {name: readable(from_json(end)) for name, end in saved.items()}
    for trip in (*held[models.commutes.name], *held[models.answers.name]):
        for side in ("origin", "destination"):
            trip[side] = trip[side] and readable(from_text(trip[side]))
    for choice in held[models.choices.name]:
        choice["taken"] = in_order(Terms, choice["taken"])
        choice["passed_over"] = [in_order(Terms, terms) for terms in choice["passed_over"]]
    for subscription in held[models.subscriptions.name]:
        scope = in_order(AlertScope, orjson.loads(subscription["watch"]))
        subscription["watch"] = orjson.dumps(scope).decode()
    for episode in held[models.episodes.name]:
        records = [in_order(AlertRecord, record) for record in orjson.loads(episode["crowds"])]
        episode["crowds"] = orjson.dumps(records).decode()
    return held


async def forget(session: Session, user_id: int) -> None:
    """Deletes every row of theirs."""
    await session.write(*(table.delete().where(theirs) for table, theirs in _their_rows(user_id)))
    await session.scrub()


async def expire(database: Database, now: int) -> int:
    """Deletes what has outlived its use. Returns how many updates that left unanswered."""
    inbox = models.inbox.c
    is_too_old = inbox.created < now - UPDATES_KEPT_DAYS * DAY_S
    unanswered = await database.read(
        select(inbox.update_id).where(is_too_old, inbox.body.is_not(None))
    )
    for column, lifetime_s in _LIFETIMES_S:
        is_old = column < now - lifetime_s
        await database.change(column.table.delete().where(is_old), patience_s=LONG_WORK_S)
    await database.scrub()
    return len(unanswered)


def _their_rows(user_id: int) -> Iterator[tuple[Table, ColumnElement[bool]]]:
    """By column name, so that a new table is covered too. A private chat has its rider's id."""
    for table in models.metadata.sorted_tables:
        keys = [table.c[name] for name in ("user_id", "chat_id") if name in table.c]
        # The inbox only names a chat while its update is being answered.
        if keys and table is not models.inbox:
            yield table, or_(*(key == user_id for key in keys))
