"""Finds the place that a person means. An unknown place matches nothing, not a look-alike."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

from rapidfuzz import process
from rapidfuzz.distance import OSA

from core.network.model import Network
from core.network.place import Place
from core.places import names
from core.places.name_index import index_of
from core.places.place_names import (
    NameKeys,
    distinctive,
    initials,
    is_district,
    sounds,
    without_branch,
)
from core.places.station_search import MAX_NAME_CHARS, Fit

_Index: TypeAlias = dict[str, list[Place]]
_MAX_SHARING_A_PART = 6  # a part that more places have is not distinctive
_MIN_PART_CHARS = 3
_MIN_HOMOPHONE_CHARS = 4
_MIN_SLIP_LETTERS = 8  # shorter names, such as Huashan and Huishan, differ by one letter
_INITIALS_LETTERS = range(4, 9)  # fewer are too often a word, and nobody types more
_INSTITUTION = re.compile("(?:医院|大学)(?=..)")  # before a campus's name
_INSTITUTION_WORDS, _CAMPUS_WORDS = {"hospital", "university"}, {"campus", "branch"}
_HAN_DISTRICT = re.compile("(?<![校院园景小社])区$")


class PlaceMatch(NamedTuple):
    """The places that a text may mean, and how well it names them."""

    places: tuple[Place, ...]  # more than one: ask which
    fit: Fit


class PlaceSearch:
    """Looks up a network's places by name. Several come in the table's order, the main one first.

    Each way of matching builds its index on first use, so an exact name costs little.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self._keys = NameKeys([network.name, *network.translations.values()])

    def all_names(self) -> Iterator[tuple[str, Place]]:
        """Every name, translation and everyday name as it is written, each with its place."""
        for place in self.network.places.values():
            for name in (place.name, *place.translations.values(), *place.aliases):
                yield name, place

    def named(self, text: str) -> list[Place]:
        """The places with exactly this name or everyday name."""
        text = text.strip()
        if len(text) > MAX_NAME_CHARS or not self.network.places:
            return []
        found = self._exact.get(self._keys.key(text))
        return list(found or self._exact.get(self._keys.key(self._simplified(text)), []))

    def find(self, text: str) -> PlaceMatch:
        """As `named`, but the name may also be in pinyin, partial or slightly misspelt."""
        if exact := self.named(text):
            return PlaceMatch(tuple(exact), Fit.NAME)
        if self.network.places and len(text) <= MAX_NAME_CHARS:
            text = self._simplified(text.strip())
            for matcher, fit in self._matchers(text):
                if places := tuple(dict.fromkeys(matcher(text))):
                    return PlaceMatch(places, fit)
        return PlaceMatch((), Fit.NONE)

    def _matchers(self, text: str) -> list[tuple[Callable[[str], Iterable[Place]], Fit]]:
        if names.has_han(text):
            return [
                (self._by_characters, Fit.PART),
                (self._by_campus, Fit.PART),
                (self._by_homophone, Fit.SOUND),
            ]
        return [
            (self._by_words, Fit.SOUND),
            (self._by_pinyin, Fit.SOUND),
            (self._by_phrase, Fit.PART),
            (self._by_campus, Fit.PART),
            (self._by_initials, Fit.PART),
            (self._by_slip, Fit.SLIP),
        ]

    def _simplified(self, text: str) -> str:
        """The converter is slow to load, and needless if the names hold every character."""
        return text if self._characters.issuperset(text) else names.simplified(text)

    def _by_words(self, text: str) -> Iterable[Place]:
        unspaced = self._keys.key(text).removeprefix("the")
        return self._words.get(self._words_key(text)) or self._exact.get(unspaced, [])

    def _by_pinyin(self, text: str) -> Iterable[Place]:
        key = self._keys.key(text).replace("v", "u")
        return self._pinyin.get(key) or self._pinyin.get(names.compact(text), [])

    def _by_initials(self, text: str) -> Iterable[Place]:
        return self._initials.get(text.lower(), [])

    def _by_homophone(self, text: str) -> Iterable[Place]:
        """The only slip allowed in Chinese: one character tells 宝山区 from 金山区."""
        key = self._keys.key(text)
        if len(key) < _MIN_HOMOPHONE_CHARS:
            return []
        return [
            place
            for sound in sounds(key)
            for place in self._blurred.get(names.blurred(sound), [])
            if any(OSA.distance(key, own) == 1 for own in self._keys_of[place])
        ]

    def _by_characters(self, text: str) -> Iterable[Place]:
        """The start of a name, or a run within it that is not just its branch."""
        key = self._keys.key(text)
        if len(key) < _MIN_PART_CHARS or len(self._keys.distinctive_han(text)) < 2:
            return []
        wants_district = _HAN_DISTRICT.search(key)  # 宝山区 is not 宝山区仁和医院
        return _if_few(
            place
            for whole, main, place in self._han_names
            if whole.startswith(key) or (len(key) > _MIN_PART_CHARS and key in main)
            if not wants_district or is_district(place) or whole.endswith(key)
        )

    def _by_campus(self, text: str) -> Iterable[Place]:
        """A campus without the word for its institution: 瑞金北院, "Renji East"."""
        if names.has_han(text):
            return self._campuses.get(self._keys.key(text), [])
        return self._campuses.get(_phrase(sorted(set(self._keys.words(text)) - _CAMPUS_WORDS)), [])

    def _by_phrase(self, text: str) -> Iterable[Place]:
        """Two or more words in a row, on the same terms."""
        words = self._keys.words(text)
        if len(words) < 2 or not any(word.isalpha() for word in distinctive(words)):
            return []
        phrase = _phrase(words)
        return _if_few(
            place
            for whole, main, place in self._phrases
            if whole.startswith(phrase) or phrase in main
        )

    def _by_slip(self, text: str) -> Iterator[Place]:
        """One letter wrong in a long name, or in the word for its kind. Never in a number."""
        key, typed = self._keys.key(text), self._keys.words(text)
        if not distinctive(typed):
            return
        near = process.extract(key, self._latin_keys, scorer=OSA.distance, score_cutoff=1)
        for found, _, _ in near:
            wanted = distinctive(self._keys.words(self._latin_names[found]))
            is_long = len("".join(wanted)) >= _MIN_SLIP_LETTERS
            is_in_kind = len(key) >= _MIN_SLIP_LETTERS and set(wanted) <= set(typed)
            if (is_long or is_in_kind) and re.findall(r"\d+", key) == re.findall(r"\d+", found):
                yield from self._exact[found]

    def _words_key(self, text: str) -> str:
        """The words in any order. A name with no distinctive word needs its city too."""
        words = self._keys.words(text)
        city = len(names.words(text)) > len(words) and not distinctive(words)
        return " ".join(sorted(words)) + "+" * city

    @cached_property
    def _keyed(self) -> list[tuple[str, str, Place]]:
        keyed = ((self._keys.key(name), name, place) for name, place in self.all_names())
        return [entry for entry in keyed if entry[0]]

    @cached_property
    def _exact(self) -> _Index:
        return index_of((key, place) for key, _, place in self._keyed)

    @cached_property
    def _keys_of(self) -> dict[Place, list[str]]:
        keys: dict[Place, list[str]] = {}
        for key, _, place in self._keyed:
            keys.setdefault(place, []).append(key)
        return keys

    @cached_property
    def _characters(self) -> frozenset[str]:
        return frozenset("".join(self._exact))

    @cached_property
    def _han_names(self) -> list[tuple[str, str, Place]]:
        return [
            (key, self._keys.key(without_branch(name)), place)
            for key, name, place in self._keyed
            if names.has_han(key)
        ]

    @cached_property
    def _latin_names(self) -> dict[str, str]:
        return {key: name for key, name, _ in self._keyed if not names.has_han(key)}

    @cached_property
    def _latin_keys(self) -> list[str]:
        return list(self._latin_names)

    @cached_property
    def _words(self) -> _Index:
        return index_of(
            (self._words_key(name), place)
            for key, name, place in self._keyed
            if not names.has_han(key) and self._keys.words(name)
        )

    @cached_property
    def _phrases(self) -> list[tuple[str, str, Place]]:
        words = self._keys.words
        return [
            (_phrase(words(name)), _phrase(words(without_branch(name))), place)
            for key, name, place in self._keyed
            if not names.has_han(key)
        ]

    @cached_property
    def _campuses(self) -> _Index:
        entries = []
        for key, name, place in self._keyed:
            if _INSTITUTION.search(key):
                entries.append((_INSTITUTION.sub("", key), place))
            elif _INSTITUTION_WORDS.intersection(self._keys.words(name)[1:-1]):
                words = set(self._keys.words(name)) - _INSTITUTION_WORDS - _CAMPUS_WORDS
                if len(words) > 1 and distinctive(words):
                    entries.append((_phrase(sorted(words)), place))
        return index_of(entries)

    @cached_property
    def _blurred(self) -> _Index:
        return index_of(
            (names.blurred(sound), place)
            for sound, places in self._pinyin.items()
            for place in places
        )

    @cached_property
    def _initials(self) -> _Index:
        return index_of(
            (letters, place)
            for key, _, place in self._han_names
            if len(key) in _INITIALS_LETTERS
            for letters in initials(key)
        )

    @cached_property
    def _pinyin(self) -> _Index:
        return index_of(
            (sound, place) for key, _, place in self._han_names for sound in sounds(key)
        )


def _phrase(words: Iterable[str]) -> str:
    """With a space at each end, so that only whole words match."""
    return f" {' '.join(words)} "


def _if_few(places: Iterable[Place]) -> list[Place]:
    found = list(dict.fromkeys(places))
    return found if len(found) <= _MAX_SHARING_A_PART else []
