"""A network's stations under each kind of key that a name can be reduced to."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import TypeAlias, TypeVar

from core.network.infrastructure import Station
from core.network.model import Network
from core.places import names
from core.places.scripts import LATIN, script_of, sound_key
from core.places.terms import Term, meanings, numbers, terms, without_station_word

Index: TypeAlias = dict[str, list[Station]]
_Value = TypeVar("_Value")


class NameIndex:
    """Each index is built on first use, so an exact name costs little."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._stations = network.stations.values()
        self.official = index_of(
            (name, station) for station in self._stations for name in _official_names(station)
        )
        self.by_sound = cache(self._by_sound)

    @cached_property
    def _names(self) -> list[tuple[str, Station]]:
        return [
            (name, station)
            for station in self._stations
            for name in (
                *_official_names(station),
                *(alias.name for alias in station.aliases if alias.line_id is None),
            )
        ]

    @cached_property
    def codes(self) -> Index:
        """By the codes on its signs and the ids of its platforms, in capitals."""
        own = ((code, station) for station in self._stations for code in station.codes)
        platforms = ((stop.id, stop.station) for stop in self._network.stops)
        return index_of((code.upper(), station) for code, station in (*own, *platforms))

    @cached_property
    def numbers(self) -> dict[Station, set[str]]:
        """The numbers in each station's names."""
        found: dict[Station, set[str]] = {station: set() for station in self._stations}
        for name, station in self._names:
            found[station] |= numbers(name)
        return found

    @cached_property
    def word_sets(self) -> list[tuple[frozenset[str], list[Station]]]:
        """The entries of `words`, each with its words apart."""
        return [(frozenset(name.split()), stations) for name, stations in self.words.items()]

    @cached_property
    def by_first_letters(self) -> dict[str, list[tuple[list[Term], Station]]]:
        """Each name's words, by their first letters, which an abbreviation keeps."""
        entries = ((terms(name), station) for name, station in self._names)
        return index_of((first_letters(entry[0]), entry) for entry in entries)

    @cached_property
    def scripts(self) -> dict[str, list[tuple[str, Station]]]:
        """The names in each script that can be romanised."""
        by_script: dict[str, list[tuple[str, Station]]] = {}
        for name, station in self._names:
            if script := script_of(name):
                by_script.setdefault(script, []).append((name, station))
        return by_script

    def _by_sound(self, written_in: str, read_as: str) -> Index:
        """The names in one script, by their keys under the spelling rules of another."""
        return index_of(
            (sound_key(form, read_as), station)
            for name, station in self.scripts.get(written_in, [])
            if read_as != LATIN or not name.isascii()
            for form in (name, *without_station_word(name))
        )

    @cached_property
    def compact(self) -> Index:
        """By the letters and digits of an official name."""
        return index_of(
            (names.compact(name), station)
            for name, stations in self.official.items()
            for station in stations
        )

    @cached_property
    def aliases(self) -> Index:
        """By the letters and digits of any name."""
        return index_of((names.compact(name), station) for name, station in self._names)

    @cached_property
    def line_aliases(self) -> Index:
        """By a line's id, a space, and a name that the station has on that line alone."""
        return index_of(
            (f"{alias.line_id} {names.compact(alias.name)}", station)
            for station in self._stations
            for alias in station.aliases
            if alias.line_id
        )

    @cached_property
    def unsuffixed(self) -> Index:
        """By any name without its word for a station."""
        return index_of(
            (names.without_suffix(names.compact(form)), station)
            for name, station in self._names
            for form in (name, *without_station_word(name)[-1:])
        )

    @cached_property
    def words(self) -> Index:
        """By what the words of any name mean, sorted."""
        return index_of((" ".join(meanings(name)), station) for name, station in self._names)

    @cached_property
    def _syllables(self) -> list[tuple[list[str], Station]]:
        given = [
            ([names.compact(part) for part in station.pinyin.split()], station)
            for station in self._stations
            if station.pinyin
        ]
        return given + [
            (names.syllables(name), station)
            for name, station in self._names
            if names.has_han(name) and not (name == station.name and station.pinyin)
        ]

    @cached_property
    def pinyin(self) -> Index:
        """By the likeliest pinyin."""
        return index_of(
            ("".join(parts).replace("v", "u"), station) for parts, station in self._syllables
        )

    @cached_property
    def blurred(self) -> Index:
        """With every reading of a name that has no pinyin given: 长 is chang or zhang."""
        likeliest = [(key, station) for key, found in self.pinyin.items() for station in found]
        others = [
            (reading.replace("v", "u"), station)
            for station in self._stations
            if names.has_han(station.name) and not station.pinyin
            for reading in names.readings(station.name)
        ]
        return index_of((names.blurred(key), station) for key, station in likeliest + others)

    @cached_property
    def initials(self) -> Index:
        """By the first letter of each syllable of the pinyin."""
        return index_of(
            ("".join(part[0] for part in parts), station) for parts, station in self._syllables
        )

    @cached_property
    def names_and_pinyin(self) -> Index:
        """`aliases` and `pinyin` together."""
        indices = (self.aliases, self.pinyin)
        return index_of(
            (key, station)
            for index in indices
            for key, stations in index.items()
            for station in stations
        )


def first_letters(words: Iterable[Term]) -> str:
    """The first letter of each word, as written."""
    return "".join(word.written[0] for word in words)


def index_of(entries: Iterable[tuple[str, _Value]]) -> dict[str, list[_Value]]:
    """The distinct values under each key, in order."""
    index: dict[str, list[_Value]] = {}
    for key, value in entries:
        values = index.setdefault(key, [value])
        if value not in values:
            values.append(value)
    return index


def _official_names(station: Station) -> tuple[str, ...]:
    return station.name, *station.translations.values()
