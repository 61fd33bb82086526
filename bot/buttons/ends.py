"""An end of a trip as part of a button's data.

A station or a place is its code. A location is its walks, and never its coordinates: each is a
station's code, the seconds in hexadecimal, and perhaps "~" and an exit's code. After "|" come the
step-free walks, and after "=" its name.
"""

import base64

from bot.buttons.actions import StaleButtonError
from bot.buttons.fields import CODE_CHARS, code, named_end_of, number_of, short_hash, station_of
from bot.parsing.request import KnownEndpoint, RequestedEndpoint
from core.network.facilities import Exit, Facilities
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places.location import MAX_WALK_S, Location

_EXIT_CODE_CHARS = 3  # enough to tell one station's exits apart


def pack_end(end: RequestedEndpoint) -> str:
    """Blank if it is missing or unresolved."""
    if isinstance(end, Station | Place):
        return code(end)
    if not isinstance(end, Location):
        return ""
    if end.place:
        return code(end.place)
    walks = "|".join(_pack_walks(location) for location in (end, end.step_free) if location)
    name = base64.urlsafe_b64encode(end.name.encode(errors="replace")).decode()
    return f"{walks}={name}" if name else walks


def unpack_end(text: str, network: Network) -> KnownEndpoint:
    """Raises StaleButtonError if the text is no end on this network."""
    if len(text) <= CODE_CHARS:
        return named_end_of(text, network)
    walks, _, packed_name = text.partition("=")
    usual, _, step_free = walks.partition("|")
    try:
        name = base64.urlsafe_b64decode(packed_name).decode()
    except ValueError:
        raise StaleButtonError from None
    by_lift = Location(*_unpack_walks(step_free, network)) if step_free else None
    return Location(*_unpack_walks(usual, network), name=name, step_free=by_lift)


def _pack_walks(location: Location) -> str:
    exits = {station: f"~{_exit_code(way)}" for station, way in location.exits.items()}
    return ",".join(
        f"{code(station)}{walk_s:x}{exits.get(station, '')}"
        for station, walk_s in location.walks_s.items()
    )


def _unpack_walks(text: str, network: Network) -> tuple[dict[Station, int], dict[Station, Exit]]:
    """An exit that the station no longer has is left out."""
    walks_s: dict[Station, int] = {}
    exits: dict[Station, Exit] = {}
    for walk in text.split(","):
        station = station_of(walk[:CODE_CHARS], network)
        seconds, _, exit_code = walk[CODE_CHARS:].partition("~")
        walks_s[station] = number_of(seconds, 0, MAX_WALK_S, 16)
        known = network.facilities.get(station.id, Facilities()).exits
        if way := next((way for way in known if _exit_code(way) == exit_code), None):
            exits[station] = way
    return walks_s, exits


def _exit_code(way: Exit) -> str:
    return short_hash(way.name)[:_EXIT_CODE_CHARS]
