"""Reads the time of a query."""

import re
import unicodedata
from collections.abc import Callable
from datetime import datetime, time, timedelta
from time import time as unix_time

from core.errors import InputError
from core.feeds.cells import to_date, to_seconds
from core.network.model import Network

_YEARS = range(1980, 2100)


def parse_moment(
    text: object, network: Network, clock: Callable[[], float] = unix_time
) -> datetime:
    """ISO 8601, in the network's zone unless it names another. A bare HH:MM is today's."""
    zone = network.timezone
    now = datetime.fromtimestamp(int(clock()), zone)
    if text is None:
        return now
    try:
        if not isinstance(text, str):
            raise ValueError
        text = unicodedata.normalize("NFKC", text).strip()
        if ":" in text and len(text) <= len("08:00:00"):
            text = f"{now.date()}T{text.zfill(5)}"
        moment = _date_and_time(text)
        if moment.year not in _YEARS:
            raise ValueError
    except (ValueError, OverflowError):
        raise InputError(
            f"{str(text)[:80]!r} is not a time from 1980 to 2099. Write it as 2026-12-22T08:00."
        ) from None
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def _date_and_time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:  # as a spreadsheet rewrites it: 2026/12/22 8:00
        if not (parts := re.fullmatch(r"(.+?)[ T,]+(\d\d?:.+)", text)):
            raise
        return datetime.combine(to_date(parts[1]), time()) + timedelta(seconds=to_seconds(parts[2]))
