"""An end of a trip as it is stored: a station's id, a place's id, or a location's coordinates.

In JSON a station is its bare id, as it always was, and the others are objects. In a text column
they are that JSON. A station whose id begins with a brace becomes an object there too, so no id
can be read as another kind.
"""

import hashlib
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeAlias

import orjson

from core.network.caching import cached_on_first
from core.network.infrastructure import Station, StationId
from core.network.model import Network
from core.network.place import Place
from core.places.location import Location, nearest_station
from core.places.walks import Position, locate, locate_place

_DECIMALS = 4  # of a degree: about 10 m
_KEPT_LOCATIONS = 10_000
_TAG_CHARS = 4  # hexadecimal: enough to tell a rider's locations apart, too few to find one


@dataclass(frozen=True)
class StoredPlace:
    """One of the network's places."""

    place: str  # its id


@dataclass(frozen=True)
class StoredLocation:
    """A location that a rider asked to save."""

    latitude: float
    longitude: float
    name: str = ""  # a venue's

    @classmethod
    def at(cls, position: Position, name: str) -> "StoredLocation":
        """No more exact than a walk needs."""
        return cls(round(position[0], _DECIMALS), round(position[1], _DECIMALS), name)


StoredEnd: TypeAlias = StationId | StoredPlace | StoredLocation


def to_stored(end: Station | Place | Location) -> StoredEnd:
    """A location keeps its coordinates, so this is only for what a rider asks to save."""
    if isinstance(end, Location) and end.position and not end.place:
        return StoredLocation.at(end.position, end.name)
    return _without_coordinates(end)


def recent_end(end: Station | Place | Location) -> str:
    """The text to keep among recent trips. A location becomes its nearest station."""
    return to_text(_without_coordinates(end))


def restore(network: Network, stored: StoredEnd) -> Station | Place | Location | None:
    """The same object each time. None if it is gone, or is now too far from every station."""
    if isinstance(stored, StoredLocation):
        return _located(network, stored)
    if isinstance(stored, StoredPlace):
        place = network.places.get(stored.place)
        return place if place and locate_place(network, place) else None
    return network.stations.get(stored)


def to_json(stored: StoredEnd) -> str | dict[str, Any]:
    """For a JSON column."""
    return stored if isinstance(stored, str) else asdict(stored)


def from_json(value: str | dict[str, Any]) -> StoredEnd:
    """The inverse of `to_json`."""
    if isinstance(value, str):
        return StationId(value)
    if "station" in value:
        return StationId(value["station"])
    return StoredPlace(**value) if "place" in value else StoredLocation(**value)


def to_text(stored: StoredEnd) -> str:
    """For a text column."""
    if not isinstance(stored, str):
        return orjson.dumps(stored).decode()
    return orjson.dumps({"station": stored}).decode() if stored.startswith("{") else stored


def from_text(text: str) -> StoredEnd:
    """The inverse of `to_text`."""
    return from_json(orjson.loads(text) if text.startswith("{") else text)


def tag(stored: StoredEnd) -> str:
    """As `to_text`, without coordinates: for a button or a waiting message to refer to it by."""
    text = to_text(stored)
    if not isinstance(stored, StoredLocation):
        return text
    digest = hashlib.sha256(text.encode()).hexdigest()
    return orjson.dumps({"location": digest[:_TAG_CHARS]}).decode()


def _without_coordinates(end: Station | Place | Location) -> StationId | StoredPlace:
    named = (end.place or nearest_station(end)) if isinstance(end, Location) else end
    return StoredPlace(named.id) if isinstance(named, Place) else named.id


@cached_on_first(_KEPT_LOCATIONS)
def _located(network: Network, stored: StoredLocation) -> Location | None:
    location = locate(network, (stored.latitude, stored.longitude))
    return location and replace(location, name=stored.name)
