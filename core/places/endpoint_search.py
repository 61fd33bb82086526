"""Finds the end of a trip that a person means: a station, or a place."""

import re
from functools import cached_property
from typing import NamedTuple, TypeAlias

from rapidfuzz import fuzz, process

from core.network.model import Station
from core.network.place import Place
from core.places import names
from core.places.place_search import PlaceSearch
from core.places.station_search import MAX_NAME_CHARS, MAX_SUGGESTIONS, Fit, StationSearch

Named: TypeAlias = Station | Place

_DISTRICT = "district"  # the kind of place
_LEAST_LIKENESS = 66  # of 100: two characters of three
# What kind of thing a name is for. Two names are not alike for sharing one of these.
_KIND = re.compile(
    r"hospital|clinic|hotel|hostel|restaurant|cafe|school|college|university|museum|gallery|mall"
    r"|plaza|tower|building|apartments?|store|market|church|bank|zoo"
    r"|医院|诊所|酒店|宾馆|饭店|餐厅|咖啡|[中小大]学|学[校院]|[博美][物术]馆|商场|大[厦楼]|小区|公寓"
    r"|超市|教堂|银行|公司"
)
_GENERIC = re.compile(rf"{_KIND.pattern}|shanghai|上海市?|road$|street$|park$|square$|公园|广场")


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
            return EndpointMatch(stations, fit)
        # "Hongqiao" is a district, but more often means a station that is named for it.
        is_shared = fit == Fit.PART and _are_districts(places.found)
        return EndpointMatch((*stations, *places.found), places.fit) if is_shared else places

    def suggest(self, text: str) -> list[Named]:
        """Those whose names resemble a text that matches none. Often there are none."""
        key = names.without_suffix(names.compact(names.simplified(text[:MAX_NAME_CHARS])))
        kinds = set(_KIND.findall(key))
        alike = process.extract(
            _GENERIC.sub("", key),
            self._distinctive_parts,
            scorer=fuzz.ratio,
            score_cutoff=_LEAST_LIKENESS,
            limit=3 * MAX_SUGGESTIONS,
        )
        # A hotel that we do not know is not a hospital or a road that sounds like it.
        found = (named for _, _, (name, named) in alike if kinds <= set(_KIND.findall(name)))
        return list(dict.fromkeys(found))[:MAX_SUGGESTIONS]

    @cached_property
    def _distinctive_parts(self) -> dict[tuple[str, Named], str]:
        network = self.stations.network
        spellings: list[tuple[str, Named]] = [
            (name, station)
            for station in network.stations.values()
            for name in (*_own_names(station), station.pinyin, *(a.name for a in station.aliases))
        ]
        spellings += [
            (name, place)
            for place in network.places.values()
            for name in (*_own_names(place), *place.aliases)
        ]
        keys = ((names.without_suffix(names.compact(name)), named) for name, named in spellings)
        return {(key, named): part for key, named in keys if (part := _GENERIC.sub("", key))}


def _are_districts(found: tuple[Named, ...]) -> bool:
    return all(isinstance(one, Place) and one.kind == _DISTRICT for one in found)


def _own_names(named: Named) -> tuple[str, ...]:
    return named.name, *named.translations.values()


def _is_own_name(text: str, station: Station) -> bool:
    if text in (station.id, *_own_names(station)):
        return True
    key = names.without_suffix(names.compact(names.simplified(text)))
    return any(key == names.without_suffix(names.compact(name)) for name in _own_names(station))
