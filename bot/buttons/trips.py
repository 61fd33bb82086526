"""A request as one part of a button's data.

Its fields are joined by dots: origin, destination, time, flags, then the stations and lines of its
wishes. Each of those has a mark before it, except one to avoid.
"""

from collections import defaultdict
from collections.abc import Sequence

from bot.buttons.actions import StaleButtonError
from bot.buttons.ends import pack_end, unpack_end
from bot.buttons.fields import (
    CODE_CHARS,
    code,
    pack_time,
    station_of,
    station_or_line_of,
    unpack_time,
)
from bot.parsing.request import MAX_AVOIDED, Intent, Onward, Request
from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.routing.preference import Preference

_PREFERENCES = {
    "b": Preference.BALANCED,
    "f": Preference.FASTEST,
    "c": Preference.LEAST_CROWDED,
    "t": Preference.FEWEST_TRANSFERS,
}
_LETTERS = {preference: letter for letter, preference in _PREFERENCES.items()}
_FLAGS = {
    "A": "arrive_by",
    "T": "is_rolled_over",
    "N": "is_pinned_now",
    "S": "step_free",
    "W": "walks_little",
    "E": "wants_a_seat",
    "C": "is_thrifty",
    "H": "is_hour_unsure",
}
_VIA, _BY_LINE, _CHANGE_AT, _NO_CHANGE_AT, _AVOID = "^", "+", "*", "!", ""


def pack(request: Request) -> str:
    """An end that is missing or unresolved is left blank."""
    flags = request.intent + _LETTERS[request.preference]
    flags += "".join(flag for flag, field in _FLAGS.items() if getattr(request, field))
    marked: dict[str, Sequence[Station | Line | None]] = {
        _VIA: [request.via],
        _BY_LINE: [request.by_line],
        _CHANGE_AT: [request.change_at],
        _NO_CHANGE_AT: request.no_change_at,
        _AVOID: request.avoid,
    }
    wishes = [mark + code(one) for mark, listed in marked.items() for one in listed if one]
    ends = pack_end(request.origin), pack_end(request.destination)
    return ".".join([*ends, pack_time(request.time), flags + (request.onward or ""), *wishes])


def unpack(text: str, network: Network) -> Request:
    """Raises StaleButtonError if the text is no request on this network."""
    try:
        origin, destination, time, flags, *wishes = text.split(".")
        intent, preference = Intent(flags[0]), _PREFERENCES[flags[1]]
    except (ValueError, KeyError, IndexError):
        raise StaleButtonError from None
    codes = defaultdict(list)
    for wish in wishes:
        codes[wish[:-CODE_CHARS]].append(wish[-CODE_CHARS:])
    via, change_at, no_change_at = (
        tuple(station_of(one, network) for one in codes.pop(mark, [])[:MAX_AVOIDED])
        for mark in (_VIA, _CHANGE_AT, _NO_CHANGE_AT)
    )
    lines, avoid = (
        tuple(station_or_line_of(one, network) for one in codes.pop(mark, [])[:MAX_AVOIDED])
        for mark in (_BY_LINE, _AVOID)
    )
    by_line = next(iter(lines), None)
    if codes or not isinstance(by_line, Line | None):
        raise StaleButtonError
    return Request(
        origin=unpack_end(origin, network) if origin else None,
        destination=unpack_end(destination, network) if destination else None,
        intent=intent,
        time=unpack_time(time, network),
        preference=preference,
        avoid=avoid,
        via=next(iter(via), None),
        by_line=by_line,
        change_at=next(iter(change_at), None),
        no_change_at=no_change_at,
        onward=next((onward for onward in Onward if onward in flags), None),
        **{field: flag in flags for flag, field in _FLAGS.items()},  # type: ignore[arg-type]
    )
