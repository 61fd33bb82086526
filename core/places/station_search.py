"""Finds the station or line that a person means."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, TypeAlias, TypeVar

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from core.network.model import Line, Network, Station, StationId
from core.places import names

MAX_NAME_CHARS = 100
MAX_SUGGESTIONS = 5

_Index: TypeAlias = dict[str, list[Station]]
_Place = TypeVar("_Place", Station, Line)
_NUMERALS = "一二三四五六七八九"
_LINE = r"(?:line\s*\w{1,3}\b|(?:地铁)?[\d一二三四五六七八九十]{1,3}\s*[号號][线線])"
_WITH_LINE = re.compile(
    rf"(?P<before>{_LINE})\W*(?P<rest>\w.*)|(?P<name>.+?)[\s,(（]*(?:on )?(?P<after>{_LINE})[)）]?",
    re.IGNORECASE,
)


class Fit(IntEnum):
    """How well a text names a station."""

    NONE = 0
    SLIP = 1  # with a typo
    PART = 2  # part of the name, or its initials
    SOUND = 3  # the same sound or the same words
    NAME = 4  # one of its names


class Match(NamedTuple):
    """The stations that a text may mean, and how well it names them."""

    stations: tuple[Station, ...]  # more than one: ask which
    fit: Fit


_NO_MATCH = Match((), Fit.NONE)


class StationSearch:
    """Looks up stations and lines by name, pinyin, part of a name or a misspelling.

    Each way of matching builds its index on first use, so an exact name costs little.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self._official = _index(
            (name, station) for station in self._stations for name in _official_names(station)
        )

    def find(self, text: str) -> Match:
        """The stations from the first way of matching that finds any. Exact names come first."""
        text = text.strip()
        if exact := self.called(text):
            return Match(tuple(exact), Fit.NAME)
        if not names.compact(text) or len(text) > MAX_NAME_CHARS:
            return _NO_MATCH
        if exact := self.named(text) or self._named_with_line(text):
            return Match(tuple(exact), Fit.NAME)
        text = names.simplified(text)
        key = names.without_suffix(names.compact(text))
        key = key if len(key) > 1 else names.compact(text)  # 火车站 is not a station called 火
        matchers: tuple[tuple[Callable[[str, str], Iterable[Station]], Fit], ...] = (
            (self._by_words, Fit.SOUND),
            (self._by_pinyin, Fit.SOUND),
            (self._by_part, Fit.PART),
            (self._by_sound, Fit.SOUND),
            (self._by_slip, Fit.SLIP),
        )
        for matcher, fit in matchers:
            if stations := tuple(dict.fromkeys(matcher(text, key))):
                return Match(stations, fit)
        return _NO_MATCH

    def called(self, text: str) -> list[Station]:
        """The stations whose name is this, to the letter."""
        return self._official.get(text, [])

    def named(self, text: str, line: Line | None = None) -> list[Station]:
        """The stations that have or had exactly this name. Only those on `line`, if it has any."""
        for key in _spellings(text):
            stations = self._compact.get(key) or self._aliases.get(key, [])
            if line:
                stations = [*self._line_aliases.get(f"{line.id} {key}", []), *stations]
                stations = [
                    station for station in stations if line in self.network.lines_at(station)
                ] or stations
            if stations:
                return stations
        by_id = self.network.stations.get(StationId(text))
        return [by_id] if by_id else self._unsuffixed.get(names.compact(text), [])

    def ever_named(self, text: str) -> list[Station]:
        """As `named`, plus stations that had the name on one line only, as old data may mean."""
        lines = self.network.lines.values()
        key = names.compact(text)
        former = [
            station for line in lines for station in self._line_aliases.get(f"{line.id} {key}", [])
        ]
        return [*self.named(text), *former]

    def suggest(self, text: str) -> list[Station]:
        """The stations with the most similar names, for a text that matches none."""
        key = names.without_suffix(names.compact(names.simplified(text[:MAX_NAME_CHARS])))
        nearest = process.extract(
            key, list(self._names_and_pinyin), scorer=fuzz.ratio, limit=15, score_cutoff=30
        )
        stations = dict.fromkeys(
            station for name, _, _ in nearest for station in self._names_and_pinyin[name]
        )
        return list(stations)[:MAX_SUGGESTIONS]

    def line(self, text: str) -> Line | None:
        """The line called "9", "Line 9", "九号线", "Pujiang" and so on."""
        return next(iter(self.lines(text)), None)

    def lines(self, text: str) -> list[Line]:
        """Every line of that name, since agencies may share one. The most stops come first."""
        text = text[:MAX_NAME_CHARS]
        return self._lines.get(_line_key(text)) or self._lines.get(
            _line_key(names.simplified(text)), []
        )

    def _named_with_line(self, text: str) -> list[Station]:
        match = _WITH_LINE.fullmatch(text)
        line = match and self.line(match["before"] or match["after"])
        return self.named(match["rest"] or match["name"], line) if match and line else []

    def _by_words(self, text: str, key: str) -> Iterable[Station]:
        typed = names.words(text)
        bare = [word for word in typed if word not in ("station", "metro", "subway")]
        return self._words.get(" ".join(typed)) or self._words.get(" ".join(bare), [])

    def _by_pinyin(self, text: str, key: str) -> Iterable[Station]:
        key = key.replace("v", "u")  # ü is typed either way
        return self._pinyin.get(key) or self._pinyin.get(re.sub("(ditie)?zhan$", "", key), [])

    def _by_sound(self, text: str, key: str) -> Iterable[Station]:
        """Match a name typed with wrong characters that sound the same, or nearly the same."""
        readings = names.readings(key) if names.has_han(key) else []
        same = [station for reading in readings for station in self._pinyin.get(reading, [])]
        near = (self._blurred.get(names.blurred(reading), []) for reading in readings or [key])
        return same or [station for stations in near for station in stations]

    def _by_part(self, text: str, key: str) -> Iterable[Station]:
        if names.has_han(key):
            # Within a name, or a name with one character left out: 南京路 for 南京东路.
            return [
                station
                for name, stations in self._aliases.items()
                if (len(key) > 1 and key in name)
                or (len(name) - 1 == len(key) > 2 and OSA.distance(key, name) == 1)
                for station in stations
            ]
        typed = set(names.words(text)) - {"station"}
        with_words = [
            station
            for name, stations in self._words.items()
            if typed - names.COMMON_WORDS and len(key) > 2 and typed <= set(name.split())
            for station in stations
        ]
        starting = (
            station
            for name, stations in self._names_and_pinyin.items()
            if len(key) > 4 and name.startswith(key)
            for station in stations
        )
        return with_words or self._initials.get(key) or starting

    def _by_slip(self, text: str, key: str) -> Iterable[Station]:
        distinctive_chars = sum(
            len(word) for word in names.words(text) if word not in names.COMMON_WORDS
        )
        slips_allowed = (distinctive_chars >= 5) + (distinctive_chars >= 11)
        typed = " ".join(names.words(text))
        near = [
            (slips, station)
            for wanted, index in ((key, self._names_and_pinyin), (typed, self._words))
            for name, slips, _ in process.extract(
                wanted, list(index), scorer=OSA.distance, score_cutoff=slips_allowed, limit=None
            )
            for station in index[name]
        ]
        fewest = min((slips for slips, _ in near), default=0)
        return [station for slips, station in near if slips == fewest]

    @property
    def _stations(self) -> Iterable[Station]:
        return self.network.stations.values()

    def _all_names(self) -> Iterator[tuple[str, Station]]:
        for station in self._stations:
            aliases = [alias.name for alias in station.aliases if alias.line_id is None]
            yield from ((name, station) for name in (*_official_names(station), *aliases))

    @cached_property
    def _compact(self) -> _Index:
        return _index(
            (names.compact(name), station)
            for name, stations in self._official.items()
            for station in stations
        )

    @cached_property
    def _aliases(self) -> _Index:
        return _index((names.compact(name), station) for name, station in self._all_names())

    @cached_property
    def _line_aliases(self) -> _Index:
        return _index(
            (f"{alias.line_id} {names.compact(alias.name)}", station)
            for station in self._stations
            for alias in station.aliases
            if alias.line_id
        )

    @cached_property
    def _unsuffixed(self) -> _Index:
        return _index(
            (names.without_suffix(names.compact(name)), station)
            for name, station in self._all_names()
        )

    @cached_property
    def _words(self) -> _Index:
        return _index((" ".join(names.words(name)), station) for name, station in self._all_names())

    @cached_property
    def _syllables(self) -> list[tuple[list[str], Station]]:
        given = [
            ([names.compact(part) for part in station.pinyin.split()], station)
            for station in self._stations
            if station.pinyin
        ]
        return given + [
            (names.syllables(name), station)
            for name, station in self._all_names()
            if names.has_han(name) and not (name == station.name and station.pinyin)
        ]

    @cached_property
    def _pinyin(self) -> _Index:
        return _index(
            ("".join(parts).replace("v", "u"), station) for parts, station in self._syllables
        )

    @cached_property
    def _blurred(self) -> _Index:
        """With every reading of a name that has no pinyin given: 长 is chang or zhang."""
        likeliest = [(key, station) for key, found in self._pinyin.items() for station in found]
        others = [
            (reading.replace("v", "u"), station)
            for station in self._stations
            if names.has_han(station.name) and not station.pinyin
            for reading in names.readings(station.name)
        ]
        return _index((names.blurred(key), station) for key, station in likeliest + others)

    @cached_property
    def _initials(self) -> _Index:
        return _index(
            ("".join(part[0] for part in parts), station) for parts, station in self._syllables
        )

    @cached_property
    def _names_and_pinyin(self) -> _Index:
        indices = (self._aliases, self._pinyin)
        return _index(
            (key, station)
            for index in indices
            for key, stations in index.items()
            for station in stations
        )

    @cached_property
    def _lines(self) -> dict[str, list[Line]]:
        lines = [
            line for line, _ in Counter(stop.line for stop in self.network.stops).most_common()
        ]
        aliases = ((name, line) for line in lines for name in (line.id, *line.aliases))
        official = (
            (name, line) for line in lines for name in (line.name, *line.translations.values())
        )
        by_alias, by_name = (
            _index((_line_key(name), line) for name, line in entries)
            for entries in (aliases, official)
        )
        return by_alias | by_name


def _official_names(station: Station) -> tuple[str, ...]:
    return station.name, *station.translations.values()


def _spellings(text: str) -> Iterator[str]:
    """Keys for a name, the most literal first. The later ones are seldom needed."""
    key = names.compact(text)
    yield key
    yield key.removesuffix("站")
    key = names.simplified(key)
    yield key
    yield key.removesuffix("站")
    yield names.without_suffix(key)


def _line_key(text: str) -> str:
    key = re.sub(
        r"^(地铁|轨道交通|metro)?(line|l(?=\d))?|(号?线|line|train)$", "", names.compact(text)
    )
    if number := re.fullmatch(rf"(?:([{_NUMERALS}])?(十))?([{_NUMERALS}])?", key):
        tens, ones = (_NUMERALS.find(digit or "?") + 1 for digit in (number[1], number[3]))
        return str((tens or 1) * 10 * bool(number[2]) + ones) if key else names.compact(text)
    return key


def _index(entries: Iterable[tuple[str, _Place]]) -> dict[str, list[_Place]]:
    index: dict[str, list[_Place]] = {}
    for key, place in entries:
        if place not in index.setdefault(key, []):
            index[key].append(place)
    return index
