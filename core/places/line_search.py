"""Finds the line that a person means."""

import re
from collections import Counter
from functools import cached_property

from core.network.infrastructure import Line
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule
from core.places import names
from core.places.line_colours import colour_name
from core.places.name_index import index_of
from core.places.vocabulary import COLOURS, LINE_WORDS

_METRO = 1  # as a route_type
_NUMERALS = "一二三四五六七八九"
_LINE_WORD = "|".join(sorted(map(names.compact, LINE_WORDS), key=len, reverse=True))
_AROUND = re.compile(rf"^(地铁|轨道交通|metro)?({_LINE_WORD}|l(?=\d))?|色?({_LINE_WORD})$")
_LEADING_WORD = re.compile(rf"^\s*(?:{_LINE_WORD})\s+(?=\w)")
# A number or a colour within a longer name: "CPTM L07", "Linha 4 - Amarela".
_NUMBER_WITHIN = re.compile(rf"\b(?:l|(?:{_LINE_WORD}) ?)0*(\d+)\b")


class LineSearch:
    """Looks up lines by name or alias, then by a number or colour, and last by a feed's ids."""

    def __init__(self, network: Network) -> None:
        self._network = network
        lines = [line for line, _ in Counter(stop.line for stop in network.stops).most_common()]
        aliases = [(name, line) for line in lines for name in line.aliases]
        if not isinstance(network.schedule, PublishedSchedule):  # line tables have riders' ids
            aliases = [*((line.id, line) for line in lines), *aliases]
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
        text = names.simplified(text)
        key = _key(text)
        if lines := self._lines.get(key):
            return lines
        is_bare = key == names.compact(text)  # it has no word for a line
        named = self._parts.get(key)
        # Alone, Rosa or 金 is more likely something else, and "red" a level of crowding.
        if not is_bare and (colour := COLOURS.get(key)):
            named = self._parts.get(colour) or self._lines.get(colour) or self._drawn_in(colour)
        if named:
            return named
        # A feed numbers its routes as it likes, so "line 4" does not mean the route_id 4.
        by_key = [] if key.isdecimal() else self._by_id.get(key, [])
        return self._by_id.get(names.compact(text), by_key)

    def _drawn_in(self, colour: str) -> list[Line]:
        """The only line of that colour, or else the only metro line, as riders name those so."""
        fitting = [one for one in self._network.lines.values() if colour_name(one.colour) == colour]
        metros = [line for line in fitting if line.route_type == _METRO]
        return next((lines for lines in (fitting, metros) if len(lines) == 1), [])

    @cached_property
    def _by_id(self) -> dict[str, list[Line]]:
        """By its own ids, and else by those of its routes."""
        network, schedule = self._network, self._network.schedule
        patterns = schedule.patterns() if isinstance(schedule, PublishedSchedule) else ()
        routes = {
            (pattern.route_ids[0], network.stops[pattern.stops[0]].line.id)
            for pattern in patterns
            if pattern.route_ids
        }
        by_route = index_of(
            (names.compact(id_), network.lines[line_id]) for id_, line_id in sorted(routes)
        )
        lines = network.lines.values()
        return by_route | index_of((names.compact(id_), line) for line in lines for id_ in line.ids)


def _key(text: str) -> str:
    # As a word first: without its space, "line A" would read as the Spanish "línea".
    key = _AROUND.sub("", names.compact(_LEADING_WORD.sub("", names.plain(text))))
    if number := re.fullmatch(rf"(?:([{_NUMERALS}])?(十))?([{_NUMERALS}])?", key):
        tens, ones = (_NUMERALS.find(digit or "?") + 1 for digit in (number[1], number[3]))
        return str((tens or 1) * 10 * bool(number[2]) + ones) if key else names.compact(text)
    return key


def _parts(name: str) -> list[str]:
    plain = names.plain(name)
    words = [_key(name), *re.findall(r"[^\W_]+", plain)]
    return [*_NUMBER_WITHIN.findall(plain), *(COLOURS[word] for word in words if word in COLOURS)]
