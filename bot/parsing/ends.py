"""Finds the two ends of a trip in a sentence.

A name can hold 到, "to" or a hyphen, so no separator is trusted. Every way to read the sentence
is tried, and the one whose parts best name stations wins.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bot.parsing.finder import Finder
from core.places.names import has_han

_MAX_READINGS = 24  # inexact matching is slow, so only this many readings get it
_EDGE = ' \t\n,.;:!?。、-~>"“”「」'


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_OPENING = _pattern(
    r"^(?:\W*(?:(?:hi|hello|hey|please|pls|show me|tell me|find|what'?s|what is|the|a)\b(?=[ ,!])"
    r"|(?:how (?:do|can|should|would) (?:i|we)|how to|i (?:want|need|have|would like) to"
    r"|i'?d like to|i wanna)\b"
    r"|(?:(?:best )?(?:route|way)|directions|get|go|going|travel|take me|navigate"
    r"|how long)\b(?=.* (?:to|from)\b| (?:to|from)\b)"
    r"|你好|您好|[请請][问問]|[请請]|[帮幫]我(?:查(?:一下)?)?|查(?:一下|[询詢])|我[想要]*(?!在)|想"
    r"|要|怎[么麼样樣]|如何|坐地[铁鐵]))+"
)
_CLOSING = _pattern(
    r"(?:\W*(?:\b(?:please|pls|thanks|thank you|by (?:metro|subway|train))\b"
    r"|[该該应應要]*(?:怎[么麼样樣]|如何|咋)(?:走|去|坐|乘|[换換]乘)?(?:地[铁鐵]|[车車])?"
    r"|的?路[线線]|要?多久|[谢謝]{2}|[呢啊呀吧吗嗎]))+\W*$"
)
_FROM = _pattern(r"^(?:from\b|i'?m at\b|i am at\b|[从從由]|我?在)")
_TO = _pattern(r"^(?:to\b|前往|[到去往至]|-+>|→)")
_FORWARD = _pattern(
    r"\b(?:going |go )?to\b|[-=—]*>|[→➡⇒➔]\ufe0f?|(?:出[发發])?,?(?:怎[么麼]|如何|想"
    r"|要)?(?:坐地[铁鐵])?(?:前往|[到至去往])"
)
_BACKWARD = _pattern(r"\bfrom\b|[从從]|,\s*我在|<-+|←")
_SETTING_OUT = _pattern(r"出[发發]$")
_COMMA = _pattern(r"[,;]")
_WEAK = re.compile(r"\s*[-–—~,;/、]+\s*|\s+")


class Reading(NamedTuple):
    """One way to split a sentence into an origin and a destination. Either may be empty."""

    origin: str = ""
    destination: str = ""
    is_marked: bool = False  # by a word such as "to", rather than a mere gap
    is_lone: bool = False  # one name, in `origin`, with nothing to say which end it is

    @property
    def names(self) -> list[str]:
        """The ends that are not empty, the origin first."""
        return [name for name in (self.origin, self.destination) if name]


def exact_reading(text: str, finder: Finder) -> Reading | None:
    """A reading in which every part is exactly a station's name."""
    for reading in _readings(text):
        if all(finder.named_ends(part) for part in reading.names):
            return reading
    return None


def best_reading(text: str, finder: Finder) -> Reading:
    """The split whose parts best name stations, once greetings and filler words are off."""
    text = text.strip(_EDGE)
    bare = _CLOSING.sub("", _OPENING.sub("", text)).strip(_EDGE)
    if exact := exact_reading(text, finder) or exact_reading(bare, finder):
        return exact

    def merit(reading: Reading) -> tuple[int, ...]:
        matches = [finder.find_ends(part) for part in reading.names]
        fits, is_marked = [match.fit for match in matches], reading.is_marked
        is_one_station = reading.is_lone and len(matches[0].found) == 1
        # Unless a word marks two ends, one name beats two that fit no better.
        return all(fits), is_marked and any(fits), min(fits), is_marked, is_one_station, sum(fits)

    readings = list(_readings(bare))[:_MAX_READINGS]
    return max(readings, key=merit, default=Reading(is_lone=True))


def split_name(text: str) -> tuple[str, str]:
    """The text before the first "to", "from" or comma, and the text from there on."""
    found = (pattern.search(text) for pattern in (_FORWARD, _BACKWARD, _CLOSING, _COMMA))
    end = min((match.start() for match in found if match), default=len(text))
    return text[:end].strip(_EDGE), text[end:]


def _readings(text: str) -> Iterator[Reading]:
    text = text.strip(_EDGE)
    if not text:
        return
    yield Reading(text, is_lone=True)
    for separator, is_backward in ((_FORWARD, False), (_BACKWARD, True)):
        for match in separator.finditer(text):
            left, right = text[: match.start()].strip(_EDGE), text[match.end() :].strip(_EDGE)
            start, end = (right, left) if is_backward else (left, right)
            for origin in dict.fromkeys((_without(_SETTING_OUT, _without(_FROM, start)), start)):
                for destination in dict.fromkeys((_without(_TO, end), end)):
                    if origin or destination:
                        yield Reading(origin, destination, is_marked=True)
    if (origin := _without(_FROM, text)) not in (text, ""):
        yield Reading(_without(_SETTING_OUT, origin) or origin, is_marked=True)
    gaps = [match.span() for match in _WEAK.finditer(text)]
    if has_han(text) and not gaps:
        gaps = [(at, at) for at in range(2, len(text) - 1)]
    for start_at, end_at in gaps:
        if (left := _without(_FROM, text[:start_at])) and (right := text[end_at:].strip(_EDGE)):
            yield Reading(left, right)


def _without(prefix: re.Pattern[str], text: str) -> str:
    return prefix.sub("", text).strip(_EDGE)
