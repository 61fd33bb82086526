"""The place that a command is about: a line, a station or a stretch, and perhaps a direction."""

import re
from typing import NamedTuple

from bot.parsing.finder import Finder
from bot.parsing.keywords import any_of, says
from bot.parsing.message import ends_named
from bot.parsing.request import Fault, NotUnderstoodError
from bot.parsing.words.vocabulary import Keyword
from core.network.infrastructure import Direction, Line, Station
from core.places import names

_TOWARDS = re.compile(
    rf"{any_of(Keyword.TOWARDS)}\s*(.+?)\s*(?:{any_of(Keyword.DIRECTION)}|$)", re.IGNORECASE
)
_BOTH_WAYS = re.compile(any_of(Keyword.BOTH_WAYS), re.IGNORECASE)
_LINE = re.compile(f"{any_of(Keyword.BY_LINE)}?({any_of(Keyword.LINE)})", re.IGNORECASE)
_THRESHOLD = re.compile(
    rf"(?:(?:{any_of(Keyword.OVER)}|>=?|≥)\s*=?\s*)?"
    rf"(?:(?P<percent>\d{{1,4}})\s*%{any_of(Keyword.OR_MORE)}?|(?<![\d:])(?P<share>[01]\.\d+)"
    rf"|(?P<colour>{any_of(Keyword.RED, Keyword.YELLOW)}))",
    re.IGNORECASE,
)
_RED_PERCENT, _YELLOW_PERCENT = 66, 33
THRESHOLD_PERCENTS = range(10, 151)


class NamedScope(NamedTuple):
    """What the text of an alert scope named, before it is matched to the network's tracks."""

    line: Line | None = None
    station: Station | None = None  # a stretch's start
    end: Station | None = None
    towards: Station | None = None
    direction: Direction | None = None  # where a ring's direction was named
    is_both_ways: bool = False


def parse_scope(text: str, finder: Finder) -> NamedScope:
    """Read text such as "line 9 towards B" or "A to B". An unknown name raises an error."""
    text, is_both_ways = _BOTH_WAYS.subn(" ", text)
    towards = None
    if (match := _TOWARDS.search(text)) and text[: match.start()].strip():
        text, towards = text.replace(match[0], " "), finder.one_station(match[1])
    text, direction = _take_ring_direction(" ".join(text.split()), finder)
    named = NamedScope(towards=towards, direction=direction, is_both_ways=bool(is_both_ways))
    if not finder.named(text):
        if line := finder.search.line(text):
            return named._replace(line=line)
        text, line = _take_line(text, finder)
        named = named._replace(line=line)
    origin, destination = (
        finder.one_station(name) if name else None for name in ends_named(text, finder)
    )
    if named.line and destination and not origin:  # "line 9 to Caolu"
        return named._replace(towards=destination)
    return named._replace(station=origin or destination, end=origin and destination)


def take_threshold(text: str, finder: Finder) -> tuple[str, int | None]:
    """The text without its threshold, and the threshold in thousandths of capacity."""
    for match in _THRESHOLD.finditer(text):
        if colour := match["colour"]:
            if finder.search.line(colour):
                continue  # the colour is a line's name here, as in "Red"
            percent = _RED_PERCENT if says(colour, Keyword.RED) else _YELLOW_PERCENT
        else:
            percent = int(match["percent"] or round(100 * float(match["share"])))
        if percent not in THRESHOLD_PERCENTS:
            raise NotUnderstoodError(Fault.THRESHOLD, match[0])
        return text[: match.start()] + " " + text[match.end() :], 10 * percent
    return text, None


def _take_ring_direction(text: str, finder: Finder) -> tuple[str, Direction | None]:
    for line in finder.search.network.lines.values():
        for direction, by_language in enumerate(line.ring_names or ()):
            for name in by_language.values():
                first, *more = map(re.escape, name.split())
                ending = f"(?: {' '.join(more)})?" * bool(more) + (
                    "" if names.has_han(name) else r"\b"
                )
                rest, found = re.subn(first + ending, " ", text, flags=re.IGNORECASE)
                if found:
                    return rest.strip(), direction
    return text, None


def _take_line(text: str, finder: Finder) -> tuple[str, Line | None]:
    match = _LINE.search(text)
    line = finder.search.line(match[1]) if match else None
    if match and line is None:
        raise NotUnderstoodError(Fault.LINE, match[0])
    return (text.replace(match[0], " ").strip(), line) if match else (text, None)
