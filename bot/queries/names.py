"""Finds the station, place or line that an argument names."""

from collections.abc import Sequence

from bot.queries.answer_json import RefusalError
from core.errors import InputError
from core.network.infrastructure import Line, Station
from core.places.endpoint_search import EndpointSearch, Named
from core.places.station_search import StationSearch


def find_station(search: StationSearch, text: str, sought: str = "station") -> Station:
    """The one station that the text names. `sought` is all that it might have named."""
    stations = search.find(text).stations
    if len(stations) == 1:
        return stations[0]
    if stations:
        raise _ambiguous(text, stations)
    raise _unknown(f"No {sought} is called {text[:80]!r}.", search.suggest(text))


def find_named(search: EndpointSearch, text: str) -> Named:
    """The one station or place that the text names."""
    network = search.stations.network
    if text in network.places and text not in network.stations:  # an id may read like another name
        return network.places[text]
    found = search.find(text).found
    if len(found) == 1:
        return found[0]
    if found:
        raise _ambiguous(text, found)
    raise _unknown(
        f"No station or place is called {text[:80]!r}.",
        search.suggest(text),
        "Check the spelling, or give its position as geo:LAT,LON.",
    )


def find_line(search: StationSearch, text: str) -> Line:
    """The line that the text names, or an InputError that lists the network's lines."""
    if line := search.line(text):
        return line
    known = ", ".join(search.network.lines)
    raise InputError(f"No line is called {text[:80]!r}. The lines are {known}.")


def _ambiguous(text: str, found: Sequence[Named]) -> RefusalError:
    choices = ", ".join(f"{named.name} ({named.id})" for named in found)
    message = f"{text[:80]!r} could be {choices}. Give one's name or id."
    return RefusalError("ambiguous_station", message, found)


def _unknown(
    message: str, alike: Sequence[Named], cure: str = "Check the spelling."
) -> RefusalError:
    hint = f"Did you mean {', '.join(named.name for named in alike)}?" if alike else cure
    return RefusalError("unknown_station", f"{message} {hint}", alike)
