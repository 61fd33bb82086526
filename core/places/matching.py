"""The ways to match a text that is not exactly a station's name."""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from core.network.infrastructure import Station
from core.places import names
from core.places.name_index import Index, NameIndex, first_letters
from core.places.scripts import LATIN, script_of, sound_key
from core.places.terms import meanings, numbers, terms, without_station_word
from core.places.vocabulary import COMMON_WORDS, TITLES

_ONE_SLIP_CHARS, _TWO_SLIPS_CHARS = 5, 11  # the shortest names that may have them
_SHORTEST_START_CHARS = 5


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


NO_MATCH = Match((), Fit.NONE)


class Matcher:
    """Tries each way in turn, from the surest. Each takes the text and its compact key."""

    def __init__(self, index: NameIndex) -> None:
        self._index = index

    def match(self, text: str) -> Match:
        """The stations from the first way that finds any with every number that the text has."""
        text = names.simplified(text)
        forms = [(form, _key(form)) for form in (text, *without_station_word(text)[-1:])]
        wanted = numbers(text)
        ways: tuple[tuple[Callable[[str, str], Iterable[Station]], Fit], ...] = (
            (self._by_words, Fit.SOUND),
            (self._by_pinyin, Fit.SOUND),
            (self._by_abbreviation, Fit.SOUND),
            (self._by_romanisation, Fit.SOUND),
            (self._by_part, Fit.PART),
            (self._without_title, Fit.PART),
            (self._by_sound, Fit.SOUND),
            (self._by_acronym, Fit.PART),
            (self._by_romanised_part, Fit.PART),
            (self._by_slip, Fit.SLIP),
        )
        for way, fit in ways:
            for form, key in forms:
                stations = dict.fromkeys(
                    station
                    for station in way(form, key)
                    if not wanted or wanted <= self._index.numbers[station]
                )
                if stations:
                    return Match(tuple(stations), fit)
        return NO_MATCH

    def _by_words(self, text: str, key: str) -> Iterable[Station]:
        typed = meanings(text)
        bare = [word for word in typed if word not in ("station", "metro", "subway")]
        words = self._index.words
        return (words.get(" ".join(typed)) or words.get(" ".join(bare), [])) if typed else []

    def _by_abbreviation(self, text: str, key: str) -> Iterator[Station]:
        """Match word for word, where either side cuts some short with a full stop."""
        typed = terms(text)
        for words, station in self._index.by_first_letters.get(first_letters(typed), []):
            pairs = list(zip(typed, words, strict=True))
            differing = [(one, other) for one, other in pairs if one.meant != other.meant]
            if len(differing) < len(pairs) and all(
                one.abbreviates(other) or other.abbreviates(one) for one, other in differing
            ):
                yield station

    def _without_title(self, text: str, key: str) -> Iterable[Station]:
        """Only before two words or more: General Hospital is not a station called Hospital."""
        typed = terms(text)
        if len(typed) < 3 or typed[0].written not in TITLES:
            return []
        return self._index.words.get(" ".join(sorted(term.meant for term in typed[1:])), [])

    def _by_acronym(self, text: str, key: str) -> Iterable[Station]:
        """Match capitals that each stand for a word: GTB Nagar for Guru Tegh Bahadur Nagar."""
        spelt_out = re.sub(r"\b[A-Z]{2,4}\b", lambda found: ".".join(found[0]) + ".", text)
        if spelt_out == text:
            return []
        if len(key) > 2 and len(terms(spelt_out)) == len(key):  # nothing but the capitals
            return [station for _, station in self._index.by_first_letters.get(key, [])]
        return self._by_abbreviation(spelt_out, key)

    def _romanised(self, text: str) -> Iterator[tuple[str, Index]]:
        """The text's key for each script that it could stand for, and the names to compare."""
        typed_in = script_of(text)
        for written_in in self._index.scripts:
            if typed_in and (typed_in == written_in or LATIN in (typed_in, written_in)):
                read_as = written_in if typed_in == LATIN else typed_in
                if len(key := sound_key(text, read_as)) > 1:
                    yield key, self._index.by_sound(written_in, read_as)

    def _by_romanisation(self, text: str, key: str) -> Iterable[Station]:
        return [found for sound, index in self._romanised(text) for found in index.get(sound, [])]

    def _by_romanised_part(self, text: str, key: str) -> Iterable[Station]:
        return [
            station
            for sound, index in self._romanised(text)
            for name, stations in index.items()
            if len(sound) >= _SHORTEST_START_CHARS
            and (name.startswith(sound) or name.endswith(sound))
            for station in stations
        ]

    def _by_pinyin(self, text: str, key: str) -> Iterable[Station]:
        key = key.replace("v", "u")  # ü is typed either way
        return self._index.pinyin.get(key) or self._index.pinyin.get(
            re.sub("(ditie)?zhan$", "", key), []
        )

    def _by_sound(self, text: str, key: str) -> Iterable[Station]:
        """Match a name typed with wrong characters that sound the same, or nearly the same."""
        readings = names.readings(key) if names.has_han(key) else []
        same = [station for reading in readings for station in self._index.pinyin.get(reading, [])]
        near = (
            self._index.blurred.get(names.blurred(reading), []) for reading in readings or [key]
        )
        return same or [station for stations in near for station in stations]

    def _by_part(self, text: str, key: str) -> Iterable[Station]:
        if names.has_han(key):
            # Within a name, or a name with one character left out: 南京路 for 南京东路.
            return [
                station
                for name, stations in self._index.aliases.items()
                if (len(key) > 1 and key in name)
                or (len(name) - 1 == len(key) > 2 and OSA.distance(key, name) == 1)
                for station in stations
            ]
        every_word = set(meanings(text))
        typed = every_word - {"station"}
        word_sets = self._index.word_sets if typed - COMMON_WORDS and len(key) > 2 else []
        # With "station" first: "Penn Station" is not Pennsylvania Av.
        with_every_word, with_words = (
            [found for words, stations in word_sets if wanted <= words for found in stations]
            for wanted in (every_word, typed)
        )
        starting = (
            station
            for name, stations in self._index.names_and_pinyin.items()
            if len(key) >= _SHORTEST_START_CHARS and name.startswith(key)
            for station in stations
        )
        return with_every_word or with_words or self._index.initials.get(key) or starting

    def _by_slip(self, text: str, key: str) -> Iterable[Station]:
        typed = meanings(text)
        distinctive_chars = sum(len(word) for word in typed if word not in COMMON_WORDS)
        tries = [
            (key, self._index.names_and_pinyin, distinctive_chars),
            (" ".join(typed), self._index.words, distinctive_chars),
            *(
                (sound, index, min(len(sound), distinctive_chars))
                for sound, index in self._romanised(text)
            ),
        ]
        near = [
            (slips, station)
            for wanted, index, chars in tries
            for name, slips, _ in process.extract(
                wanted,
                list(index),
                scorer=OSA.distance,
                score_cutoff=(chars >= _ONE_SLIP_CHARS) + (chars >= _TWO_SLIPS_CHARS),
                limit=None,
            )
            for station in index[name]
        ]
        fewest = min((slips for slips, _ in near), default=0)
        return [station for slips, station in near if slips == fewest]


def _key(text: str) -> str:
    key = names.without_suffix(names.compact(text))
    return key if len(key) > 1 else names.compact(text)  # 火车站 is not a station called 火
