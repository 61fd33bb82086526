"""A sentence to a Request."""

import re
import unicodedata
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from bot.parsing.ends import Reading, best_reading, exact_reading, split_name
from bot.parsing.finder import Finder
from bot.parsing.request import (
    MAX_AVOIDED,
    Fault,
    Intent,
    NotUnderstoodError,
    Request,
    RequestedEndpoint,
    UnresolvedName,
)
from bot.parsing.saved import spelt_out
from bot.parsing.times import take_time
from core.network.model import Line, Station
from core.places.station_search import Fit
from core.routing.preference import Preference

MAX_SENTENCE_CHARS = 300
_MAX_VIA_KEYWORDS = 4  # the via's own, and one within each of the three names


def _words(english: str, chinese: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?<![a-z])(?:with |the )?(?:{english})(?: route| way)?(?![a-z])|(?:尽量|最好"
        rf"|要)?(?:{chinese})(?:一?[点點些])?的?",
        re.IGNORECASE,
    )


_PREFERENCES = {
    Preference.LEAST_CROWDED: _words(
        r"(?:least|less|not|un) ?crowded|(?:no|avoid(?:ing)?(?: the)?) crowd(?:s|ing)?|quiet(?:er"
        r"|est)?|comfort(?:able)?",
        r"(?:不要|不想|别|別|不|避[开開免])太?(?:[拥擁]?[挤擠]|人多)|人最?少|舒[适適服]",
    ),
    Preference.FEWEST_TRANSFERS: _words(
        r"(?:fewest|fewer|least|less|no|without|avoid(?:ing)?) (?:transfer|change)s?|direct",
        r"(?:最?少|不[想要用]?|别|別)[换換][乘车車]|[换換]乘最?少|直[达達]",
    ),
    Preference.FASTEST: _words(
        r"fastest|quickest|asap", r"最快|[尽盡]快|快一?[点點]|[赶趕][时時][间間]"
    ),
}
_INTENTS = {
    Intent.LAST: _words(r"last (?:train|metro)", r"的?末班[车車]?(?:是?[几幾][点點])?"),
    Intent.FIRST: _words(r"first (?:train|metro)", r"的?首班[车車]?(?:是?[几幾][点點])?"),
}
_STEP_FREE = _words(
    r"(?:with |in |using )?(?:a |my )?(?:wheel ?chair|pram|stroller|pushchair|buggy)|step[- ]?free",
    r"[坐推带]?着?(?:轮椅|婴儿车|童车)|无障碍",
)
_AVOID = re.compile(
    r"(?<![a-z])(?:avoid(?:ing)?|without|not via|except|no(?= line))(?![a-z])|避[开開免]"
    r"|[绕繞][开開]|(?:不[要想]?|[别別])[坐走乘]|不途?[经經][过過由]?",
    re.IGNORECASE,
)
_VIA = re.compile(r"(?<![a-z])(?:via|by way of)(?![a-z])|途[经經]|[经經][过過由]?", re.IGNORECASE)
_AND = re.compile(r"\s*(?:,|、|和|与|&|\band\b|\bor\b)\s*", re.IGNORECASE)
_CUT = re.compile(r"(?<=[^\Wa-z\d])|(?<=\w)(?![a-z\d])", re.IGNORECASE)  # where a name could end
# What follows a name and can only have been meant as a time.
_TIME_LIKE = re.compile(
    r"(?:\s(?:at|by|in|on|before|around|next)\s|\s\d|[\d几幾]+[点點月]|[早晚]上|[上中下]午"
    r"|[明昨][天早晚]|yesterday|weekend|[周週]末|下[周週]|\s\w{1,2}[节節]|元旦|国庆|高峰).*",
    re.IGNORECASE,
)


class Sentence(NamedTuple):
    """A parsed request, and whether the rider only gave a single name."""

    request: Request
    is_lone: bool  # one name, in `request.origin`, with nothing to say which end it is


def parse_sentence(text: str, finder: Finder, now: datetime) -> Sentence:
    """Read a trip's ends, time and options. An unclear end is left as an UnresolvedName.

    An unclear via station raises UnresolvedNameError.
    """
    text = tidy(text)
    request = Request()
    # Try exact names before options, or "Sun Valley" would be read as Sunday.
    reading = exact_reading(text, finder)
    if reading is None:
        text, request = _take_options(text, finder, now)
        reading = best_reading(text, finder)
        _refuse_unread_time(reading, finder)
    ends = replace(
        request,
        origin=to_end(reading.origin, finder),
        destination=to_end(reading.destination, finder),
    )
    return Sentence(ends, reading.is_lone)


def tidy(text: str) -> str:
    """Normalise character forms and spaces. Overlong text raises NotUnderstoodError."""
    if len(text) > MAX_SENTENCE_CHARS:
        raise NotUnderstoodError(Fault.TOO_LONG)
    shown = (char if char.isprintable() else " " for char in unicodedata.normalize("NFKC", text))
    return " ".join("".join(shown).replace("’", "'").split())[:MAX_SENTENCE_CHARS]


def to_end(text: str, finder: Finder) -> RequestedEndpoint:
    """The one station that the text names, or else an unresolved name. None for no text."""
    if not text:
        return None
    found = finder.find_ends(text).found
    return found[0] if len(found) == 1 else UnresolvedName(text)


def _take_options(text: str, finder: Finder, now: datetime) -> tuple[str, Request]:
    text, request, after_work = spelt_out(text), Request(), "下班" in text
    for preference, pattern in _PREFERENCES.items():
        if pattern.search(text):
            text, request = pattern.sub(" ", text), replace(request, preference=preference)
    text, step_free = _STEP_FREE.subn(" ", text)
    request = replace(request, step_free=bool(step_free))
    for intent, pattern in _INTENTS.items():
        if pattern.search(text):
            text, request = pattern.sub(" ", text), replace(request, intent=intent)
    text, when = take_time(text, now, after_work=after_work)
    text, avoid = _take_avoided(text, finder)
    text, via = _take_via(text, finder)
    return " ".join(text.split()), replace(request, avoid=avoid, via=via, **when._asdict())


def _take_via(text: str, finder: Finder) -> tuple[str, Station | None]:
    """A keyword may be part of a name, as in 财经大学 or Via Roma, and is then left in."""
    keywords = list(_VIA.finditer(text))[:_MAX_VIA_KEYWORDS]
    if not keywords or min(_end_fits(text, finder), default=Fit.NONE) >= Fit.PART:
        return text, None
    exact_without_trip: list[tuple[str, Station]] = []
    inexact: list[tuple[str, str]] = []  # the trip, and the via's name
    for keyword in keywords:
        before, after = text[: keyword.start()], text[keyword.end() :]
        found, rest = _leading_name(after, finder)
        if len(found) == 1 and isinstance(found[0], Station):
            if _trip_fit(f"{before} {rest}", finder):
                return f"{before} {rest}", found[0]
            exact_without_trip.append((f"{before} {rest}", found[0]))
        name, rest = split_name(after)
        if name and _trip_fit(f"{before} {rest}", finder):
            inexact.append((f"{before} {rest}", name))
    if inexact:
        trip, name = max(inexact, key=lambda split: _trip_fit(split[0], finder))
        return trip, finder.one_station(name)
    # With no via found, the keyword stays in an end, which the rider is then asked about.
    return exact_without_trip[0] if exact_without_trip else (text, None)


def _end_fits(text: str, finder: Finder) -> list[Fit]:
    return [finder.find_ends(name).fit for name in best_reading(text, finder).names]


def _trip_fit(text: str, finder: Finder) -> Fit:
    """That of the poorer end, if the text gives two."""
    fits = _end_fits(text, finder)
    return min(fits) if len(fits) == 2 else Fit.NONE


def _take_avoided(text: str, finder: Finder) -> tuple[str, tuple[Line | Station, ...]]:
    avoided: list[Line | Station] = []
    while keyword := _AVOID.search(text):
        found, rest = _leading_place(text[keyword.end() :], finder)
        if not found:
            raise NotUnderstoodError(Fault.AVOID, rest)
        while found:
            avoided += found
            if len(avoided) > MAX_AVOIDED:
                raise NotUnderstoodError(Fault.AVOID_TOO_MANY)
            joined = _AND.match(rest)
            found, after = _leading_place(rest[joined.end() :], finder) if joined else ([], rest)
            # After a comma, a name with more behind it starts the trip itself.
            if joined and "," in joined[0] and after.strip() and not _AND.match(after):
                break
            rest = after if found else rest
        text = f"{text[: keyword.start()]} {rest}"
    return text, tuple(dict.fromkeys(avoided))


def _leading_place(text: str, finder: Finder) -> tuple[list[Line | Station], str]:
    """As `_leading_name`, or else the stations that the whole text names inexactly."""
    found, rest = _leading_name(text, finder)
    if not found and (stations := finder.find(rest).stations):
        return [*stations], ""
    return found, rest


def _leading_name(text: str, finder: Finder) -> tuple[list[Line | Station], str]:
    """The lines or stations whose exact name the text starts with, and the text after it."""
    text = re.sub(r"^\s*(?:the )?(?:lines (?=\d))?", "", text, flags=re.IGNORECASE)
    for cut in sorted({match.start() for match in _CUT.finditer(text[:80])}, reverse=True):
        if found := finder.search.lines(text[:cut]) or finder.named(text[:cut]):
            return [*found], text[cut:]
    return [], text


def _refuse_unread_time(reading: Reading, finder: Finder) -> None:
    for part in reading.names:
        tail = _TIME_LIKE.search(part)
        if (
            tail
            and finder.find_ends(part).fit <= Fit.SLIP
            and finder.find_ends(part[: tail.start()]).found
        ):
            raise NotUnderstoodError(Fault.TIME, tail[0])
