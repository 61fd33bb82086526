"""Finds the end of a trip that a person means: a station, or a place."""

from typing import NamedTuple, TypeAlias

from rapidfuzz import fuzz

from core.network.infrastructure import Station
from core.network.place import Place
from core.places import names
from core.places.place_names import is_district
from core.places.place_search import PlaceSearch
from core.places.station_search import MAX_NAME_CHARS, Fit, StationSearch
from core.places.suggestions import Suggestions

Named: TypeAlias = Station | Place


class EndpointMatch(NamedTuple):
    """The stations or places that a text may mean, and how well it names them."""

    found: tuple[Named, ...]  # more than one: ask which
    fit: Fit


_NO_MATCH = EndpointMatch((), Fit.NONE)


class EndpointSearch:
    """A station's own name comes first, then a place's names, then a station's other names."""

    def __init__(self, stations: StationSearch) -> None:
        self.stations = stations
        self.places = PlaceSearch(stations.network)
        self._suggestions = Suggestions(stations.network)

    def named(self, text: str) -> list[Named]:
        """Those with exactly this name or id."""
        if official := self.stations.called(text):
            return [*official]
        stations = self.stations.named(text)
        if any(_is_own_name(text, station) for station in stations):
            return [*stations]
        by_id = self.stations.network.places.get(text)
        places: list[Named] = [*(self.places.named(text) or ([by_id] if by_id else []))]
        return places or [*stations]

    def find(self, text: str) -> EndpointMatch:
        """As `named`, but a name may also be partial or misspelt. A station wins a tie."""
        if len(text) > MAX_NAME_CHARS:
            return _NO_MATCH
        exact = tuple(self.named(text.strip()))
        if exact and not _are_districts(exact):
            return EndpointMatch(exact, Fit.NAME)
        stations, fit = self.stations.find(text)
        places = EndpointMatch(exact, Fit.NAME)
        if not exact:
            places = EndpointMatch(*self.places.find(text)) if fit < Fit.SOUND else _NO_MATCH
        if places.fit <= fit and not exact:
            meant = self._meant(text, stations[0]) if len(stations) == 1 else stations
            return EndpointMatch(tuple(meant), fit)
        # "Hongqiao" is a district, but more often means a station that is named for it.
        is_shared = fit == Fit.PART and _are_districts(places.found)
        return EndpointMatch((*stations, *places.found), places.fit) if is_shared else places

    def suggest(self, text: str) -> list[Named]:
        """Those whose names resemble a text that matches none. Often there are none."""
        return self._suggestions.like(text)

    def _meant(self, text: str, station: Station) -> list[Named]:
        """The station, unless the text is likest a name that it only borrows from a place."""
        if names.words(text) in map(names.words, _own_names(station)):
            return [station]  # without loading pinyin
        borrowed = {alias.name: self.places.named(alias.name) for alias in station.aliases}
        if not any(borrowed.values()):
            return [station]
        typed = _romanised(text)
        likest = max(
            (*_own_names(station), *borrowed), key=lambda name: fuzz.ratio(typed, _romanised(name))
        )
        return [*borrowed.get(likest, [])] or [station]


def _romanised(text: str) -> str:
    return "".join(names.syllables(text)) if names.has_han(text) else names.compact(text)


def _are_districts(found: tuple[Named, ...]) -> bool:
    return all(isinstance(one, Place) and is_district(one) for one in found)


def _own_names(named: Named) -> tuple[str, ...]:
    return named.name, *named.translations.values()


def _is_own_name(text: str, station: Station) -> bool:
    if text in (station.id, *_own_names(station)):
        return True
    key = names.without_suffix(names.compact(names.simplified(text)))
    return any(key == names.without_suffix(names.compact(name)) for name in _own_names(station))
