"""A request as one part of a button's data.

Its fields are joined by dots: origin, destination, time, flags, then any via and avoided places.
"""

from bot.buttons.actions import StaleButtonError
from bot.buttons.ends import pack_end, unpack_end
from bot.buttons.fields import code, pack_time, station_of, station_or_line_of, unpack_time
from bot.parsing.request import MAX_AVOIDED, Intent, Request
from core.network.model import Network
from core.routing.preference import Preference

_PREFERENCES = {
    "b": Preference.BALANCED,
    "f": Preference.FASTEST,
    "c": Preference.LEAST_CROWDED,
    "t": Preference.FEWEST_TRANSFERS,
}
_LETTERS = {preference: letter for letter, preference in _PREFERENCES.items()}
_VIA = "^"


def pack(request: Request) -> str:
    """An end that is missing or unresolved is left blank."""
    flags = request.intent + _LETTERS[request.preference]
    flags += "A" * request.arrive_by + "T" * request.is_rolled_over + "N" * request.is_pinned_now
    flags += "S" * request.step_free
    ends = pack_end(request.origin), pack_end(request.destination)
    via = [_VIA + code(request.via)] if request.via else []
    return ".".join([*ends, pack_time(request.time), flags, *via, *map(code, request.avoid)])


def unpack(text: str, network: Network) -> Request:
    """Raises StaleButtonError if the text is no request on this network."""
    try:
        origin, destination, time, flags, *places = text.split(".")
        intent, preference = Intent(flags[0]), _PREFERENCES[flags[1]]
    except (ValueError, KeyError, IndexError):
        raise StaleButtonError from None
    via = places.pop(0).removeprefix(_VIA) if places and places[0].startswith(_VIA) else None
    return Request(
        origin=unpack_end(origin, network) if origin else None,
        destination=unpack_end(destination, network) if destination else None,
        intent=intent,
        time=unpack_time(time, network),
        arrive_by="A" in flags,
        is_rolled_over="T" in flags,
        is_pinned_now="N" in flags,
        preference=preference,
        avoid=tuple(station_or_line_of(place, network) for place in places[:MAX_AVOIDED]),
        via=station_of(via, network) if via else None,
        step_free="S" in flags,
    )
