"""A rider's text, in the forms in which it is read."""

import re
import unicodedata
from typing import NamedTuple

from bot.parsing.request import Fault, NotUnderstoodError
from core.places import names

MAX_MESSAGE_CHARS = 300
_HAN = "\u3400-\u9fff"
# A Chinese character, a number or a clock time, or a word.
_UNIT = re.compile(rf"(?P<character>[{_HAN}])|\d+(?::\d+)*|[^\W\d_{_HAN}]+(?:'[^\W\d_{_HAN}]+)*")

_MAY_HAVE_AN_ACCENT = re.compile(rf"[^\x00-\x7f{_HAN}]")


class Unit(NamedTuple):
    """The least that a name or a phrase can begin or end on."""

    key: str
    start: int
    end: int


def tidy(text: str) -> str:
    """Normalise character forms and spaces. Overlong text raises NotUnderstoodError."""
    if len(text) > MAX_MESSAGE_CHARS:
        raise NotUnderstoodError(Fault.TOO_LONG)
    text = unicodedata.normalize("NFKC", text.replace("\n", "; "))
    if not text.isprintable():
        text = "".join(char if char.isprintable() else " " for char in text)
    return " ".join(text.replace("’", "'").split())[:MAX_MESSAGE_CHARS]


def folded(text: str) -> str:
    """Without case, accents or traditional characters. Each character keeps its position."""
    if len(simplified := names.simplified(text)) == len(text):
        text = simplified
    return _MAY_HAVE_AN_ACCENT.sub(_plain, text).lower()


def units_of(folded_text: str) -> list[Unit]:
    """In order. What lies between them is spaces and symbols."""
    return [
        Unit(match["character"] or _key(match[0]), *match.span())
        for match in _UNIT.finditer(folded_text)
    ]


def _key(word: str) -> str:
    return word.replace("'", "") if word.isascii() else names.compact(word)


def _plain(char: re.Match[str]) -> str:
    base = unicodedata.normalize("NFD", char[0])[0]
    return (base if base.isascii() else char[0]).lower()[0]
