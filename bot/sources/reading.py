"""Fetches one live source, and hands what it said to a city."""

import io
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from bot.sources.failure import Cause, FetchError
from bot.sources.fetch import fetch
from bot.sources.source import LiveSource, ProxyFor
from bot.sources.threads import apart
from core.city_in_use import City
from core.errors import InputError
from core.feeds.gtfs_realtime import MAX_MESSAGE_BYTES, decode
from core.feeds.source import MB
from core.realtime.shanghai_status import LineStatus, read_status_page, status_notices

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

PATIENCE_S = 20
_MAX_PAGE_BYTES = MB
_JSON = "application/json"
_PROTOBUF = f"application/x-protobuf, application/octet-stream, {_JSON};q=0.5, */*;q=0.1"


class Reading(NamedTuple):
    """What a source said. It refers to no network, so it outlives a change of timetable."""

    content: "FeedMessage | list[LineStatus]"
    conditions: Mapping[str, str] = {}  # the headers that ask whether there is a newer one


async def read(
    source: LiveSource, proxy_for: ProxyFor, patience_s: float, last: Reading | None = None
) -> Reading:
    """`last` itself, if nothing has changed. Raises FetchError."""
    body, is_page = io.BytesIO(), source.is_status_page
    conditions = await fetch(
        source.url,
        body.write,
        proxy_for=proxy_for,
        max_bytes=_MAX_PAGE_BYTES if is_page else MAX_MESSAGE_BYTES,
        patience_s=patience_s,
        accept=_JSON if is_page else _PROTOBUF,
        method="POST" if is_page else "GET",
        headers=source.headers,
        conditions=last.conditions if last and not is_page else {},
    )
    if last and conditions is None:
        return last
    try:
        content = await apart(lambda: (read_status_page if is_page else decode)(body.getvalue()))
    except InputError as error:
        raise FetchError(Cause.UNREADABLE, str(error)) from None
    return Reading(content, conditions or {})


async def hand_over(city: City, source: LiveSource, reading: Reading) -> None:
    """Returns once the city's answers heed it."""
    realtime, content = city.planner.realtime, reading.content
    if isinstance(content, list):
        await realtime.announce(source.name, status_notices(city.network, source.name, content))
    else:
        await realtime.take(source.name, content)
