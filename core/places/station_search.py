"""Finds the station or line that a person means."""

import re
from collections.abc import Iterator
from functools import cached_property

from rapidfuzz import fuzz, process

from core.network.infrastructure import Line, Station, StationId
from core.network.model import Network
from core.places import names
from core.places.line_search import LineSearch
from core.places.matching import NO_MATCH, Fit, Match, Matcher
from core.places.name_index import NameIndex
from core.places.terms import without_station_word

__all__ = ["MAX_NAME_CHARS", "MAX_SUGGESTIONS", "Fit", "Match", "StationSearch"]

MAX_NAME_CHARS = 100
MAX_SUGGESTIONS = 5

_LINE = (
    r"(?:(?:l[ií]nea|linha|ligne|linie|line)\s*\w{1,3}\b"
    r"|(?:地铁)?[\d一二三四五六七八九十]{1,3}\s*[号號][线線])"
)
_WITH_LINE = re.compile(
    rf"(?P<before>{_LINE})\W*(?P<rest>\w.*)|(?P<name>.+?)[\s,(（]*(?:on )?(?P<after>{_LINE})[)）]?",
    re.IGNORECASE,
)


class StationSearch:
    """Looks up stations and lines by name, code, romanisation, part of a name or a misspelling."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._index = NameIndex(network)

    def find(self, text: str) -> Match:
        """The stations from the first way of matching that finds any. Exact names come first."""
        text = text.strip()
        if exact := self.called(text):
            return Match(tuple(exact), Fit.NAME)
        if not names.compact(text) or len(text) > MAX_NAME_CHARS:
            return NO_MATCH
        if exact := self.named(text) or self._named_with_line(text):
            return Match(tuple(exact), Fit.NAME)
        return Matcher(self._index).match(text)

    def called(self, text: str) -> list[Station]:
        """The stations whose name is this, to the letter."""
        return self._index.official.get(text, [])

    def named(self, text: str, line: Line | None = None) -> list[Station]:
        """The stations that have or had exactly this name. Only those on `line`, if it has any."""
        for key in _spellings(text):
            stations = self._index.compact.get(key) or self._index.aliases.get(key, [])
            if line:
                stations = [*self._index.line_aliases.get(f"{line.id} {key}", []), *stations]
                stations = [
                    station for station in stations if line in self.network.lines_at(station)
                ] or stations
            if stations:
                return stations
        by_id = self.network.stations.get(StationId(text))
        if by_id:
            return [by_id]
        keys = (names.compact(form) for form in (text, *without_station_word(text)))
        return next(filter(None, map(self._index.unsuffixed.get, keys)), None) or self._coded(text)

    def ever_named(self, text: str) -> list[Station]:
        """As `named`, plus stations that had the name on one line only, as old data may mean."""
        lines = self.network.lines.values()
        key = names.compact(text)
        former = [
            station
            for line in lines
            for station in self._index.line_aliases.get(f"{line.id} {key}", [])
        ]
        return [*self.named(text), *former]

    def suggest(self, text: str) -> list[Station]:
        """The stations with the most similar names, for a text that matches none."""
        key = names.without_suffix(names.compact(names.simplified(text[:MAX_NAME_CHARS])))
        nearest = process.extract(
            key, list(self._index.names_and_pinyin), scorer=fuzz.ratio, limit=15, score_cutoff=30
        )
        stations = dict.fromkeys(
            station for name, _, _ in nearest for station in self._index.names_and_pinyin[name]
        )
        return list(stations)[:MAX_SUGGESTIONS]

    def line(self, text: str) -> Line | None:
        """The line called "9", "Line 9", "九号线", "Pujiang" and so on."""
        return next(iter(self.lines(text)), None)

    def lines(self, text: str) -> list[Line]:
        """Every line of that name, since agencies may share one. The most stops come first."""
        return self._lines.find(text[:MAX_NAME_CHARS])

    @cached_property
    def _lines(self) -> LineSearch:
        return LineSearch(self.network)

    def _coded(self, text: str) -> list[Station]:
        """The stations with this code or platform id. A line of that name comes first."""
        is_word = text.isalpha() and not text.isupper()  # "bay" is not the code BAY
        stations = [] if is_word else self._index.codes.get(text.upper(), [])
        return [] if stations and self.lines(text) else stations

    def _named_with_line(self, text: str) -> list[Station]:
        match = _WITH_LINE.fullmatch(text)
        line = match and self.line(match["before"] or match["after"])
        return self.named(match["rest"] or match["name"], line) if match and line else []


def _spellings(text: str) -> Iterator[str]:
    """Keys for a name, the most literal first. The later ones are seldom needed."""
    key = names.compact(text)
    yield key
    yield key.removesuffix("站")
    key = names.simplified(key)
    yield key
    yield key.removesuffix("站")
    yield names.without_suffix(key)
    yield from map(names.compact, without_station_word(text))
