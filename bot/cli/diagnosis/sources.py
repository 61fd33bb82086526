"""The live sources."""

import asyncio
import time
from collections.abc import AsyncIterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from bot.cli.diagnosis.finding import Finding, fault, ok, warning
from bot.cli.live_data import FEW_MATCHED
from bot.settings import Settings
from bot.sources.failure import FetchError
from bot.sources.reading import PATIENCE_S, read
from bot.sources.source import LiveSource
from core.realtime.freshness import is_fresh, timestamp_of
from core.realtime.trip_changes import count_matched
from core.timetable.service_day import ServiceDays
from core.timetable.snapshot import Snapshot

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

_CHECK = "live source"
_KINDS = {"trip_update": "trip update(s)", "vehicle": "vehicle(s)", "alert": "alert(s)"}


async def check_sources(settings: Settings, days: ServiceDays | None) -> AsyncIterator[Finding]:
    """Fetches each once. `days` is None if the network does not load."""
    tries = [asyncio.create_task(_try(settings, one, days)) for one in settings.live_sources()]
    for outcome in tries:
        yield await outcome


async def _try(settings: Settings, source: LiveSource, days: ServiceDays | None) -> Finding:
    try:
        content = (await read(source, settings.proxy_for, PATIENCE_S)).content
    except FetchError as error:
        return fault(_CHECK, f"{source.name}: {error}")
    if isinstance(content, list):
        return ok(_CHECK, f"{source.name}: {len(content)} line(s) not running normally.")
    return _judge(source.name, content, days)


def _judge(name: str, message: "FeedMessage", days: ServiceDays | None) -> Finding:
    counts = {kind: sum(entity.HasField(kind) for entity in message.entity) for kind in _KINDS}
    held = ", ".join(f"{count:,} {_KINDS[kind]}" for kind, count in counts.items() if count)
    now = int(time.time())
    message.header.timestamp = made_at = timestamp_of(message, now)
    age_s = now - made_at
    text, cures = f"{name}: {age_s:,} s old, with {held or 'nothing in it'}.", []
    if not is_fresh(age_s, on_trains=bool(counts["trip_update"] or counts["vehicle"])):
        cures.append(
            "It is not used at that age. Check this machine's clock, or tell its publisher."
        )
    if days and counts["trip_update"]:
        day = Snapshot(days).at(datetime.fromtimestamp(made_at, UTC))
        trips, matched = count_matched(day, message)
        text += f" {matched / max(trips, 1):.0%} of its {trips:,} trip(s) are in the timetable."
        if matched < trips * FEW_MATCHED:
            cures.append(
                "Check that METROBOT_NETWORK is its current feed, and METROBOT_ROUTE_TYPES."
            )
    return (warning if cures else ok)(_CHECK, " ".join([text, *cures]))
