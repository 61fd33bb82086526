"""Stations and places by name, with a rider's own names for them."""

from collections.abc import Mapping
from typing import NamedTuple

from bot.parsing.request import KnownEndpoint, TooFarError, UnresolvedNameError
from bot.parsing.saved import HOME, WORK, place_key
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.place import Place
from core.places.endpoint_search import EndpointSearch
from core.places.location import Endpoint, nearest_station
from core.places.station_search import Fit, Match
from core.places.walks import locate_place


class EndMatch(NamedTuple):
    """The ends of a trip that a text may mean, and how well it names them."""

    found: tuple[KnownEndpoint, ...]  # more than one: ask which
    fit: Fit


class Finder:
    """A saved name comes before the network's. `saved` is by lower-case name."""

    def __init__(self, ends: EndpointSearch, saved: Mapping[str, KnownEndpoint] = {}) -> None:
        self.ends, self.search, self.saved = ends, ends.stations, saved

    @property
    def own_names(self) -> list[str]:
        """The saved names, without those for home and work, which every rider has."""
        return [name for name in self.saved if name not in (HOME, WORK)]

    def named(self, text: str) -> list[Station]:
        """The stations with exactly this name. A saved place stands for its nearest station."""
        if saved := self.saved.get(place_key(text)):
            return [nearest_station(located(self.search.network, saved))]
        return self.search.named(text)

    def find(self, text: str) -> Match:
        """As `named`, but a station's name may also be partial or misspelt."""
        if self._is_personal(text):
            return Match(tuple(self.named(text)), Fit.NAME)
        return self.search.find(text)

    def named_ends(self, text: str) -> list[KnownEndpoint]:
        """The stations or places with exactly this name."""
        saved = self.saved.get(place_key(text))
        return [saved] if saved else [*self.ends.named(text)]

    def find_ends(self, text: str) -> EndMatch:
        """As `named_ends`, but a name may also be partial or misspelt."""
        if self._is_personal(text):
            return EndMatch(tuple(self.named_ends(text)), Fit.NAME)
        return EndMatch(*self.ends.find(text))

    def one_station(self, text: str) -> Station:
        """The station that the text names. None, or several, raise UnresolvedNameError."""
        stations = self.find(text).stations
        if len(stations) != 1:
            raise UnresolvedNameError(text)
        return stations[0]

    def one_end(self, text: str) -> KnownEndpoint:
        """The same for a station or a place."""
        found = self.find_ends(text).found
        if len(found) != 1:
            raise UnresolvedNameError(text, may_be_place=True)
        return found[0]

    def _is_personal(self, text: str) -> bool:
        """Home and work are never taken for a misspelt name, even if they are not saved."""
        key = place_key(text)
        return key in self.saved or key in (HOME, WORK)


def located(network: Network, end: KnownEndpoint) -> Endpoint:
    """The end as a query takes it. A place far from every station raises TooFarError."""
    if not isinstance(end, Place):
        return end
    if location := locate_place(network, end):
        return location
    raise TooFarError(end.position)
