"""Finds the line that a person means."""

import re
from collections import Counter

from core.network.model import Line, Network
from core.places import names
from core.places.name_index import index_of
from core.places.vocabulary import COLOURS, LINE_WORDS

_NUMERALS = "一二三四五六七八九"
_LINE_WORD = "|".join(sorted(map(names.compact, LINE_WORDS), key=len, reverse=True))
_AROUND = re.compile(rf"^(地铁|轨道交通|metro)?({_LINE_WORD}|l(?=\d))?|色?({_LINE_WORD})$")
# A number or a colour within a longer name: "CPTM L07", "Linha 4 - Amarela".
_NUMBER_WITHIN = re.compile(rf"\b(?:l|(?:{_LINE_WORD}) ?)0*(\d+)\b")


class LineSearch:
    """Looks up lines by name, id or alias, and then by the number or the colour in a name."""

    def __init__(self, network: Network) -> None:
        lines = [line for line, _ in Counter(stop.line for stop in network.stops).most_common()]
        aliases = [(name, line) for line in lines for name in (line.id, *line.aliases)]
        official = [
            (name, line) for line in lines for name in (line.name, *line.translations.values())
        ]
        self._lines: dict[str, list[Line]] = {}
        for entries in (aliases, official):
            self._lines |= index_of((_key(name), line) for name, line in entries)
        self._parts = index_of((part, line) for name, line in official for part in _parts(name))

    def find(self, text: str) -> list[Line]:
        """Every line of that name, since agencies may share one. The most stops come first."""
        if lines := self._lines.get(_key(text)):
            return lines
        key = _key(names.simplified(text))
        if lines := self._lines.get(key):
            return lines
        if key in COLOURS and key != COLOURS[key] and key == names.compact(text):
            return []  # without the word for a line, Rosa or 金 is more likely something else
        return self._parts.get(COLOURS.get(key, key), [])


def _key(text: str) -> str:
    key = _AROUND.sub("", names.compact(text))
    if number := re.fullmatch(rf"(?:([{_NUMERALS}])?(十))?([{_NUMERALS}])?", key):
        tens, ones = (_NUMERALS.find(digit or "?") + 1 for digit in (number[1], number[3]))
        return str((tens or 1) * 10 * bool(number[2]) + ones) if key else names.compact(text)
    return key


def _parts(name: str) -> list[str]:
    plain = names.plain(name)
    words = [_key(name), *re.findall(r"[^\W_]+", plain)]
    return [*_NUMBER_WITHIN.findall(plain), *(COLOURS[word] for word in words if word in COLOURS)]
