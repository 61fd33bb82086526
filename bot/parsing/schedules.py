"""Takes recurring days and hours out of a sentence: "weekdays 7-9", "周一到周五"."""

import re

from bot.parsing.request import Fault, NotUnderstoodError
from core.network.calendar import (
    DAY_S,
    DAY_STARTS_S,
    EVERY_DAY,
    HOUR_S,
    MINUTE_S,
    RESTDAYS,
    WORKDAYS,
)

WEEKDAYS_EN = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAYS_ZH = "一二三四五六日"
_WORDS = {
    WORKDAYS: r"(?:on |every )?(?:week|work|working )days?|每?个?工作日|平日",
    RESTDAYS: r"(?:on |at |every )?weekends?|[周週]末|休息日",
    EVERY_DAY: r"daily|every ?day|每[天日]",
}
_WEEKDAY = (
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?(?![a-z])|(?:[周週]"
    r"|星期)[一二三四五六日天])"
)
_WEEKDAYS = re.compile(
    rf"(?<![a-z])(?:on |every |每)?{_WEEKDAY}(?:\s*(?:[-~,、到至和]|to|and)?\s*{_WEEKDAY})*",
    re.IGNORECASE,
)
_CLOCK = r"(早上?|上午|下午|傍晚|晚上?)? ?(\d\d?)(?::(\d\d)|[点點](半)?)? ?(?:([ap])m)?"
_HOURS = re.compile(
    rf"(?<![\d:])(?:from |between )?{_CLOCK}\s*(?:[-–~到至]|to|and)\s*{_CLOCK}(?![\d:号號])",
    re.IGNORECASE,
)


def take_days(text: str) -> tuple[str, str | None]:
    """The text without its days, and the days in the form that Calendar.is_among takes."""
    for days, words in _WORDS.items():
        rest, found = re.subn(rf"(?<![a-z])(?:{words})(?![a-z])", " ", text, flags=re.IGNORECASE)
        if found:
            return rest, days
    match = _WEEKDAYS.search(text)
    if not match:
        return text, None
    numbers: list[int] = []
    for joiner, name in re.findall(rf"([-~到至]|to)?\s*({_WEEKDAY})", match[0], re.IGNORECASE):
        is_english = name.isascii()
        number = (
            WEEKDAYS_EN.index(name[:3].lower())
            if is_english
            else WEEKDAYS_ZH.index(name[-1].replace("天", "日"))
        )
        while joiner and numbers and numbers[-1] != number:
            numbers.append((numbers[-1] + 1) % 7)
        numbers.append(number)
    listed = "".join(map(str, sorted(set(numbers))))
    return text.replace(match[0], " "), {"01234": WORKDAYS, "0123456": EVERY_DAY}.get(
        listed, listed
    )


def take_hours(text: str) -> tuple[str, tuple[int, int] | None]:
    """The text without its hours, and their start and end in seconds of the service day."""
    match = _HOURS.search(text)
    if not match:
        return text, None
    times_s, is_late = [], False
    for part, hour, minute, half, meridiem in (match.groups()[:5], match.groups()[5:]):
        is_late = part[0] in "下傍晚" if part else is_late  # 下午5点到7点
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
