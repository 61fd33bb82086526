"""Takes recurring days and hours out of a sentence: "weekdays 7-9", "周一到周五"."""

import re

from bot.parsing.keywords import any_of, says
from bot.parsing.request import Fault, NotUnderstoodError
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.vocabulary import Keyword
from core.network.calendar import (
    DAY_S,
    DAY_STARTS_S,
    EVERY_DAY,
    HOUR_S,
    MINUTE_S,
    RESTDAYS,
    WORKDAYS,
)

_KINDS_OF_DAY = {
    WORKDAYS: Keyword.WORKDAYS,
    RESTDAYS: Keyword.RESTDAYS,
    EVERY_DAY: Keyword.EVERY_DAY,
}
# A pattern for each day, from Monday.
_NAMES = ["|".join(one.commands.weekdays[day] for one in VOCABULARIES) for day in range(7)]
_WEEKDAY = f"(?:{'|'.join(_NAMES)})"
_UNTIL = f"(?:[-–~]|{any_of(Keyword.UNTIL)})"
_JOINER = f"(?:,|{_UNTIL}|{any_of(Keyword.AND)})"
_WEEKDAYS = re.compile(
    rf"(?<![a-z]){any_of(Keyword.EACH)}?{_WEEKDAY}(?:\s*{_JOINER}?\s*{_WEEKDAY})*", re.IGNORECASE
)
# Its groups: the part of the day, the hour, the minute, "half past", and a or p.
_CLOCK = (
    rf"({any_of(Keyword.BEFORE_NOON, Keyword.AFTER_NOON)})? ?(\d\d?)"
    rf"(?::(\d\d)|{any_of(Keyword.O_CLOCK)}({any_of(Keyword.HALF_PAST)})?)? ?(?:([ap])m)?"
)
_HOURS = re.compile(
    rf"(?<![\d:]){any_of(Keyword.FROM)}?{_CLOCK}\s*(?:{_UNTIL}|{any_of(Keyword.AND)})\s*{_CLOCK}"
    rf"(?![\d:]|{any_of(Keyword.AFTER_A_NUMBER)})",
    re.IGNORECASE,
)


def take_days(text: str) -> tuple[str, str | None]:
    """The text without its days, and the days in the form that Calendar.is_among takes."""
    for days, keyword in _KINDS_OF_DAY.items():
        words = rf"(?<![a-z]){any_of(Keyword.EACH)}?{any_of(keyword)}(?![a-z])"
        rest, found = re.subn(words, " ", text, flags=re.IGNORECASE)
        if found:
            return rest, days
    match = _WEEKDAYS.search(text)
    if not match:
        return text, None
    numbers: list[int] = []
    for until, name in re.findall(rf"({_UNTIL})?\s*({_WEEKDAY})", match[0], re.IGNORECASE):
        number = next(day for day in range(7) if re.fullmatch(_NAMES[day], name, re.IGNORECASE))
        while until and numbers and numbers[-1] != number:
            numbers.append((numbers[-1] + 1) % 7)
        numbers.append(number)
    listed = "".join(map(str, sorted(set(numbers))))
    days = {"01234": WORKDAYS, "0123456": EVERY_DAY}.get(listed, listed)
    return text.replace(match[0], " "), days


def take_hours(text: str) -> tuple[str, tuple[int, int] | None]:
    """The text without its hours, and their start and end in seconds of the service day."""
    match = _HOURS.search(text)
    if not match:
        return text, None
    times_s, is_late = [], False
    for part, hour, minute, half, meridiem in (match.groups()[:5], match.groups()[5:]):
        is_late = says(part, Keyword.AFTER_NOON) if part else is_late  # 下午5点到7点
        if int(hour) > 24 or int(minute or 0) > 59:
            raise NotUnderstoodError(Fault.HOURS, match[0])
        hours = int(hour) % 12 + 12 * (meridiem.lower() == "p") if meridiem else int(hour)
        hours += 12 * (is_late and hours < 12)
        times_s.append(hours * HOUR_S + int(minute or 30 * bool(half)) * MINUTE_S)
    start_s, end_s = times_s
    if (match[10] or "").lower() == "p" and not match[5] and start_s + DAY_S // 2 < end_s:
        start_s += DAY_S // 2  # "5-7pm"
    if end_s <= DAY_STARTS_S:
        start_s, end_s = start_s + DAY_S * (start_s < end_s), end_s + DAY_S
    start_s = max(start_s, DAY_STARTS_S)
    if end_s <= start_s:
        raise NotUnderstoodError(Fault.HOURS, match[0])
    return text.replace(match[0], " "), (start_s, end_s)
