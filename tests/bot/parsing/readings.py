"""A parsed request in one line, for comparing with a table."""

from datetime import datetime
from pathlib import Path

from bot.parsing.message import read_message
from bot.parsing.request import Intent, UnresolvedName
from core import Preference
from tests.timetables import ZONE

MORNING = datetime(2026, 12, 22, 7, 30, 20, tzinfo=ZONE)  # a Tuesday
EVENING = MORNING.replace(hour=18, minute=20, second=0)
_FLAGS = ("arrive_by", "step_free", "walks_little", "wants_a_seat", "is_thrifty")


def table(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def name_of(end):
    return "-" if end is None else "?" if isinstance(end, UnresolvedName) else end.name


def reading(text, finder, now=EVENING):
    request = read_message(text, finder, now).request
    parts = [
        f"{name_of(request.origin)} > {name_of(request.destination)}",
        request.time and f"{request.time:%a%d %H:%M}",
        *(flag for flag in _FLAGS if getattr(request, flag)),
        request.onward and request.onward.name.lower(),
        request.intent != Intent.ROUTE and request.intent.name.lower(),
        request.preference != Preference.BALANCED and request.preference,
        request.via and f"via {request.via.name}",
        request.by_line and f"by {request.by_line.name}",
        request.change_at and f"change at {request.change_at.name}",
        *(f"no change at {station.name}" for station in request.no_change_at),
        *(f"avoid {avoided.name}" for avoided in request.avoid),
        *(f"left out {words}" for words in request.left_out),
        *(f"guessed {doubt}" for doubt in request.doubts),
    ]
    return ", ".join(filter(None, parts))
