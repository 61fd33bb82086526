"""Reads a position written as geo:LAT,LON."""

import re
import unicodedata
from itertools import islice

from bot.queries.answer_json import RefusalError
from core.errors import InputError
from core.network.geography import nearest_stations
from core.network.model import Network
from core.places.location import Endpoint
from core.places.walks import MAX_WALK_M, locate

_GEO = re.compile(
    r"geo:\s*([-+]?\d+(?:\.\d+)?)\s*,\s*([-+]?\d+(?:\.\d+)?)(?:[,;?].*)?", re.IGNORECASE
)


def parse_position(text: str) -> tuple[float, float] | None:
    """The latitude and longitude, which may be out of range. None for any other text."""
    numbers = _GEO.fullmatch(text)
    return (float(numbers[1]), float(numbers[2])) if numbers else None


def find_location(network: Network, text: str) -> Endpoint:
    """The location at a position, with its walks to stations. Refused if none is near."""
    position = parse_position(unicodedata.normalize("NFKC", text).strip())
    if not position or abs(position[0]) > 90 or abs(position[1]) > 180:
        raise InputError(
            f"{text[:80]!r} is not a position. Write the latitude first: geo:31.23,121.47."
        )
    if location := locate(network, position):
        return location
    raise too_far(network, position, text[:80])


def too_far(network: Network, position: tuple[float, float], name: str) -> RefusalError:
    """For a position with no station within walking distance."""
    nearby = list(islice(nearest_stations(network, position), 1))
    hint = "This network's stations have no coordinates: give a name."
    if nearby:
        station, distance_m = nearby[0]
        hint = f"The nearest is {station.name}, {distance_m / 1000:,.1f} km away."
    return RefusalError(
        "unknown_station",
        f"No station is within {MAX_WALK_M / 1000:g} km of {name}. {hint}",
        [near.station for near in nearby],
    )
