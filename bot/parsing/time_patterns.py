"""Finds clock times, dates and durations in a text, by each language's patterns."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple, TypeAlias

from bot.parsing.dates import coming_date
from bot.parsing.tokens import Token
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from bot.parsing.words.vocabulary import TimeWords

_Groups: TypeAlias = Mapping[str, str]

# In any language.
_CLOCKS = (
    r"(?P<hour>\d{1,3}):(?P<minute>\d{1,3})(?::\d\d)?",
    r"(?P<hour>[01]?\d|2[0-4])[.;](?P<minute>[0-5]\d)",
)
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)t?",
    r"(?P<either>\d\d?)/(?P<other>\d\d?)(?:/(?P<year>\d{4}|\d\d))?",
    r"(?P<either>\d\d?)[-.](?P<other>\d\d?)[-.](?P<year>\d{4})",
    r"(?P<month>1[0-2])-(?P<day>1[3-9]|[23]\d)",
)
_NOT_IN_A_WORD = "(?<![a-z](?=[a-z]))"
_START = rf"{_NOT_IN_A_WORD}(?<![\d:])"
_END = r"(?![\d:]\d|(?<=\d)\d)"
_YEARS = range(1981, 2100)


class Clock(NamedTuple):
    """A time of day as it was written."""

    hour: int
    minute: int = 0  # below 0 for "ten to"
    half: str = ""  # "a" or "p"
    part: int | None = None  # the usual hour of a part of the day that came with it
    is_digital: bool = False  # as 8:30, which is on the 24-hour clock unless something says not
    is_padded: bool = False  # as 08:30, which is so beyond doubt


def time_tokens(text: str, today: date) -> Iterator[Token]:
    """Every reading, so they may overlap. One that cannot be, such as 25:00, is a BAD_TIME."""
    for language, vocabulary in enumerate(VOCABULARIES):
        is_present = re.search(vocabulary.letters, text) is not None
        number, patterns = _patterns(language, is_present)
        if not (first := number.search(text)):
            continue
        start = max(first.start() - vocabulary.times.lead_chars, 0)
        for cue, pattern, read in patterns:
            for match in pattern.finditer(text, start):
                groups = {name: found for name, found in match.groupdict().items() if found}
                try:
                    value = read(groups, vocabulary.times, today)
                except ValueError:
                    yield Token(Cue.BAD_TIME, *match.span("all"))
                else:
                    yield Token(cue, *match.span("all"), value)


def clock_of_number(digits: str) -> Clock | None:
    """The time that 9, 830 or 0830 would be."""
    hour, minute = (int(digits), 0) if len(digits) <= 2 else (int(digits[:-2]), int(digits[-2:]))
    if len(digits) > 4 or hour > 24 or minute > 59:
        return None
    return Clock(hour, minute, is_digital=len(digits) > 2, is_padded=digits.startswith("0"))


_Reader: TypeAlias = Callable[[_Groups, TimeWords, date], object]


class _Patterns(NamedTuple):
    number: re.Pattern[str]  # every time has one, so the rest are tried only from near the first
    times: list[tuple[Cue, re.Pattern[str], _Reader]]


@cache
def _patterns(language: int, is_present: bool) -> _Patterns:
    """The first language also has those that are in digits alone."""
    words = VOCABULARIES[language].times
    kinds: list[tuple[Cue, Sequence[str], Sequence[str], _Reader]] = [
        (Cue.CLOCK, _CLOCKS, words.clocks, _clock),
        (Cue.DAY, _DATES, words.dates, _date),
        (Cue.DURATION, (), words.durations, _duration),
    ]
    spelt, others = _any_of(words.numbers), _any_of(words.other_numbers)
    times = [
        # In a lookahead, so that it is tried at every start.
        (cue, re.compile(rf"{_START}(?=(?P<all>{filled}){_END})"), read)
        for cue, in_digits, own, read in kinds
        for pattern in (*(in_digits if language == 0 else ()), *(own if is_present else ()))
        for filled in [
            pattern.replace("{n}", r"(?:\d{1,3}|" + f"{others}|{spelt})").replace("{w}", spelt)
        ]
    ]
    return _Patterns(re.compile(rf"\d|{_NOT_IN_A_WORD}(?:{spelt}|{others}(?![a-z]))"), times)


def _any_of(words: Collection[str]) -> str:
    """A pattern. It looks at the first letter before it tries each word, the longest first."""
    initials = "".join(sorted({word[0] for word in words}))
    return f"(?=[{initials}])(?:{'|'.join(sorted(words, key=len, reverse=True))})"


def _number(text: str, words: TimeWords) -> int:
    named = words.numbers.get(text, words.other_numbers.get(text))
    return int(text) if named is None else named


def _clock(groups: _Groups, words: TimeWords, today: date) -> Clock:
    hour, minute, short = (_number(groups.get(n, "0"), words) for n in ("hour", "minute", "short"))
    half, written = groups.get("half", ""), groups.get("minute", "")
    is_digital = re.fullmatch(r"\d+[:.;h][\d:]+", groups["all"]) is not None
    if (
        hour > 24
        or minute > 59
        or (half == "a" and hour > 12)
        or (is_digital and len(written) != 2)
    ):
        raise ValueError
    part = words.parts.get(groups.get("part", ""))
    return Clock(hour, minute - short, half, part, is_digital, groups["hour"].startswith("0"))


def _date(groups: _Groups, words: TimeWords, today: date) -> date:
    """Of the two ways to read 1/2, the sooner."""
    year = int(f"20{groups['year']}"[-4:]) if "year" in groups else None
    if year and year not in _YEARS:
        raise ValueError
    if "either" not in groups:
        month = _number(groups["month"], words) if "month" in groups else None
        return coming_date(today, _number(groups["day"], words), month, year)
    one, other = int(groups["either"]), int(groups["other"])
    orders = [(day, month) for month, day in ((one, other), (other, one)) if 1 <= month <= 12]
    return min(coming_date(today, day, month, year) for day, month in orders)


def _duration(groups: _Groups, words: TimeWords, today: date) -> timedelta:
    amounts = {
        unit: float(text) if "." in text else _number(text, words)
        for unit, text in groups.items()
        if unit in ("weeks", "days", "hours", "minutes")
    }
    return timedelta(**amounts) + timedelta(minutes=30 * ("half" in groups))
