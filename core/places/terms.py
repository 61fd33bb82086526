"""A station's name as words, however they are abbreviated, and the numbers among them."""

import re
from typing import NamedTuple

from core.places import names
from core.places.vocabulary import (
    ENDINGS,
    LETTER_NUMERALS,
    NUMBERS,
    PARTICLES,
    SAME_WORDS,
    STATION_WORDS,
)

_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|ro|do|to|o)\b")
_CONTRACTION = re.compile(r"\b(пр|б)-([тр])\b")  # пр-т
_WORD = re.compile(r"(\d+|[^\W\d_]+)(\.?)")
_ENDING = re.compile(rf"(?<=\w{{4}})(?:{'|'.join(ENDINGS)})$")
_STATION_KEYS = frozenset(map(names.compact, STATION_WORDS))


class Term(NamedTuple):
    """A word of a name."""

    written: str
    meant: str  # the same for each of its forms: Mt and Mount, or II, 2nd and Second
    has_full_stop: bool

    def abbreviates(self, other: "Term") -> bool:
        """Whether it has a full stop and could be short for the other: Gral. for General."""
        letters = iter(other.written)
        return (
            self.has_full_stop
            and self.written.isalpha()
            and all(letter in letters for letter in self.written)
        )


def terms(text: str) -> list[Term]:
    """The name's words in order, without such as "of" and "de"."""
    found: list[Term] = []
    for word, stop in _WORD.findall(_CONTRACTION.sub(r"\1\2", _ORDINAL.sub("", names.plain(text)))):
        if word.isdecimal():
            meant = word.lstrip("0") or "0"
        elif word in LETTER_NUMERALS and found and found[-1].meant != "avenue":  # not Avenue X
            meant = LETTER_NUMERALS[word]
        else:
            meant = NUMBERS.get(word) or SAME_WORDS.get(word) or _ENDING.sub(_in_full, word)
        if word not in PARTICLES:
            found.append(Term(word, meant, bool(stop)))
    return found


def meanings(text: str) -> list[str]:
    """What the words mean, sorted: "Nanjing E. Rd" is east, nanjing and road."""
    return sorted(term.meant for term in terms(text))


def numbers(text: str) -> set[str]:
    """The numbers in a name, whether it has them as digits, words or Roman numerals."""
    return {term.meant for term in terms(text) if term.meant.isdecimal()}


def without_station_word(text: str) -> list[str]:
    """The name with less and less around it: "gare de Bercy" gives "de Bercy", then "Bercy"."""
    words = text.split()
    shorter: list[str] = []
    while len(words) > 1:
        first = names.compact(words[0])
        if names.compact(words[-1]) in _STATION_KEYS:
            words = words[:-1]
        elif first in _STATION_KEYS or (shorter and first in PARTICLES):
            words = words[1:]
        else:
            break
        shorter.append(" ".join(words))
    return shorter


def _in_full(ending: re.Match[str]) -> str:
    return ENDINGS[ending[0]]
