"""Every phrase and every name that can be found in a message, by its compact form."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.parsing.text import Unit, folded, units_of
from bot.parsing.tokens import Token
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from bot.parsing.words.vocabulary import phrases
from core.network.caching import cached_on_first
from core.network.infrastructure import Line
from core.places.endpoint_search import EndpointSearch
from core.places.names import compact, has_han
from core.places.vocabulary import COLOURS, LINE_WORDS, LINE_WORDS_AFTER

_Entry: TypeAlias = tuple[Cue, Any]

ALSO_A_NAME = object()  # the value of a cue that is a name too, such as a station called A

_ENDS_A_CLAUSE = re.compile(r"[,;!?。]")
_NAMES_ITS_ENDS = re.compile(r" to | - |[/–<>]")  # as a feed's long name for a line often does
_NAMING = (Cue.NAME, Cue.LINE)
_TWO_WORDS = re.compile(r"^[a-z] | [a-z]$|'(?:d|ll)$")  # that could pass for one
_LEAST_LETTERS = 4  # of a name that is found with no word beside it to say what it is
_LINE_NUMBERS = range(1, 100)  # so that "line 99" is known to be a line, if not which
_LEAST_TO_RESPELL = 7  # letters: a shorter word is one slip from too many others
_RESPELT = {
    *(Cue.DAY, Cue.ARRIVE, Cue.LEAVE, Cue.AVOID, Cue.CHANGE, Cue.FAST, Cue.CALM, Cue.CROWDING),
    *(Cue.STEP_FREE, Cue.LUGGAGE, Cue.TOILET, Cue.LIFT, Cue.NEAREST, Cue.EARLIER, Cue.EVENT),
}


class Lexicon:
    """Finds its entries wherever they stand. Those that it finds may overlap."""

    def __init__(self, entries: dict[str, _Entry]) -> None:
        self._entries, self._keys = entries, sorted(entries)
        self._respelt = [key for key, (cue, _) in entries.items() if cue in _RESPELT]

    def scan(self, text: str, units: Sequence[Unit]) -> Iterator[Token]:
        """`text` has been folded, and `units` are its own."""
        for first, unit in enumerate(units):
            key = ""
            for last in units[first:]:
                key += last.key
                entry = self._entries.get(key)
                if not entry and text.endswith("'s", 0, last.end):  # "dinner's at 8"
                    entry = self._entries.get(key[:-1])
                if entry:
                    cue, value = entry
                    if _may_be_written(cue, key, text[unit.start : last.end]):
                        yield Token(cue, unit.start, last.end, value)
                elif not self._begins_an_entry(key):
                    break

    def respelt(self, text: str, token: Token) -> Token:
        """An unknown word as the cue that it is one slip from, if any: "wheelchiar"."""
        word = text[token.start : token.end]
        if len(word) < _LEAST_TO_RESPELL or self._begins_an_entry(word):  # as part of a name does
            return token
        near = process.extractOne(word, self._respelt, scorer=OSA.distance, score_cutoff=1)
        if not near or near[0][0] != word[0]:
            return token
        cue, value = self._entries[near[0]]
        return token._replace(cue=cue, value=value)

    def _begins_an_entry(self, key: str) -> bool:
        at = bisect_left(self._keys, key)
        return at < len(self._keys) and self._keys[at].startswith(key)


@cached_on_first()
def lexicon_of(ends: EndpointSearch) -> Lexicon:
    """The languages' phrases and a network's names. A name hides an ordinary word, but no cue."""
    words = {key: entry for key, entry in _phrases().items() if key}
    names = dict.fromkeys(map(compact, _names(ends)), (Cue.NAME, None))
    cues = {
        key: (cue, ALSO_A_NAME if key in names and value is None else value)
        for key, (cue, value) in words.items()
        if cue != Cue.FILLER
    }
    return Lexicon(words | dict(_lines(ends)) | names | cues)


def lexicon_of_names(names: Iterable[str]) -> Lexicon:
    """For a rider's own names."""
    return Lexicon(dict.fromkeys((compact(folded(name)) for name in names), (Cue.NAME, None)))


@cache
def symbols() -> dict[str, Cue]:
    """The phrases that have no letter, such as arrows."""
    return {
        phrase: cue
        for vocabulary in VOCABULARIES
        for cue, listed in vocabulary.cues.items()
        for phrase in phrases(listed)
        if not compact(phrase)
    }


@cache
def unknown_lines() -> re.Pattern[str]:
    """What names a line by a letter or a colour. Where the network has it, its own entry wins."""
    return re.compile("|".join(language.lettered_line for language in VOCABULARIES))


def _phrases() -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    for vocabulary in VOCABULARIES:
        for cue, listed in vocabulary.cues.items():
            entries |= dict.fromkeys(map(compact, phrases(listed)), (cue, None))
        for day, listed in vocabulary.times.days.items():
            entries |= dict.fromkeys(map(compact, phrases(listed)), (Cue.DAY, day))
    return entries


@cache
def _phrases_with_gaps() -> frozenset[str]:
    listings = [
        listed
        for vocabulary in VOCABULARIES
        for listed in (*vocabulary.cues.values(), *vocabulary.times.days.values())
    ]
    every = (phrase for listed in listings for phrase in phrases(listed))
    return frozenset(compact(phrase) for phrase in every if " " in phrase or "'" in phrase)


def _may_be_written(cue: Cue, key: str, written: str) -> bool:
    """Gaps count for nothing in "wheel chair", but "C at 8" holds no cat, nor "we'd" a day."""
    if written == key:
        return True
    if _ENDS_A_CLAUSE.search(written):  # only a name in letters may reach across a comma
        return cue == Cue.NAME and not has_han(key)
    return cue in _NAMING or not _TWO_WORDS.search(written) or key in _phrases_with_gaps()


def _names(ends: EndpointSearch) -> Iterator[str]:
    """A feed's name of digits alone would turn every number into a station."""
    stations = ends.stations.network.stations.values()
    written = [
        *(name for name, _ in ends.places.all_names()),
        *(name for station in stations for name in (station.name, *station.translations.values())),
        *(alias.name for station in stations for alias in station.aliases),
        *(station.pinyin for station in stations),
    ]
    prefixes = [word for language in VOCABULARIES for word in phrases(language.name_prefixes)]
    for name in written:
        if any(map(str.isalpha, name)):
            yield name
        for prefix in prefixes:
            rest = name.lower().removeprefix(prefix if has_han(prefix) else f"{prefix} ")
            if len(units_of(rest)) > (3 if has_han(rest) else 1) and rest != name.lower():
                yield rest


def _lines(ends: EndpointSearch) -> Iterator[tuple[str, _Entry]]:
    search = ends.stations
    network = search.network
    in_stations = {
        unit.key
        for station in network.stations.values()
        for name in (station.name, *station.translations.values())
        for unit in units_of(name.lower())
    }
    short: dict[str, list[Line]] = {str(number): [] for number in _LINE_NUMBERS}
    for line in network.lines.values():
        for name in (line.id, line.name, *line.translations.values(), *line.aliases):
            key = compact(name)
            short[key] = search.lines(f"line {name}" if key.isdecimal() else name)
            is_distinct = has_han(key) or sum(map(str.isalpha, key)) >= _LEAST_LETTERS
            if is_distinct and key not in in_stations and not _NAMES_ITS_ENDS.search(name):
                yield key, (Cue.LINE, short[key])
    short |= {word: lines for word in COLOURS if (lines := search.lines(f"line {word}"))}
    for word in filter(str.isascii, LINE_WORDS):  # "linha 4", "L train"
        for name, lines in short.items():
            if lines:
                yield (name + word if word in LINE_WORDS_AFTER else word + name), (Cue.LINE, lines)
    for vocabulary in VOCABULARIES:
        spelt = {word: short.get(str(n), []) for word, n in vocabulary.times.numbers.items()}
        for form in phrases(vocabulary.line_forms):
            for name, lines in (spelt | short).items():
                if name.isdecimal() or len(compact(form)) > 1:  # "L2", but not "Lred"
                    yield compact(form.format(name)), (Cue.LINE, lines)
