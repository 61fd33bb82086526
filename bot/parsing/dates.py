"""The dates that a rider's words for a day stand for."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import count, islice

import holidays
from dateutil.easter import easter
from dateutil.relativedelta import TH, relativedelta

from bot.parsing.words.vocabulary import DayWords, Holiday

_SATURDAY = 5
_MONTH_AND_DAY = {
    Holiday.NEW_YEAR: (1, 1),
    Holiday.VALENTINE: (2, 14),
    Holiday.MAY_DAY: (5, 1),
    Holiday.NATIONAL_DAY: (10, 1),
    Holiday.HALLOWEEN: (10, 31),
    Holiday.CHRISTMAS_EVE: (12, 24),
    Holiday.CHRISTMAS: (12, 25),
    Holiday.BOXING_DAY: (12, 26),
    Holiday.NEW_YEARS_EVE: (12, 31),
}
# Each by its name among China's public holidays, and the days from the first of that name.
_CHINESE = {
    Holiday.LUNAR_NEW_YEARS_EVE: ("Chinese New Year (Spring Festival)", -1),
    Holiday.LUNAR_NEW_YEAR: ("Chinese New Year (Spring Festival)", 0),
    Holiday.LANTERN: ("Chinese New Year (Spring Festival)", 14),
    Holiday.QINGMING: ("Tomb-Sweeping Day", 0),
    Holiday.DRAGON_BOAT: ("Dragon Boat Festival", 0),
    Holiday.MID_AUTUMN: ("Mid-Autumn Festival", 0),
}
_MONTHS_TO_A_LEAP_DAY = 49


def coming_date(today: date, day: int, month: int | None = None, year: int | None = None) -> date:
    """The first such date from today on, unless the year is given. ValueError if there is none."""
    if year and month:
        return date(year, month, day)
    for first in islice(_months_from(today), _MONTHS_TO_A_LEAP_DAY):
        found = first + timedelta(day - 1)
        if found.month == first.month == (month or first.month) and found >= today:
            return found
    raise ValueError


def date_of(words: DayWords, today: date, *, is_last_night: bool) -> date | None:
    """None if they name no day. A rider still up after midnight has not begun the new one."""
    if words.holiday:
        dates = (_holiday(words.holiday, year) for year in (today.year, today.year + 1))
        return next(day for day in dates if day >= today)
    if words.days_ahead is not None:
        return today + timedelta(max(words.days_ahead - is_last_night, 0))
    weekday = _SATURDAY if words.is_weekend else words.weekday
    if words.weeks_ahead:
        days = 0 if weekday is None else weekday - today.weekday()
        return today + timedelta(weeks=words.weeks_ahead, days=days)
    if weekday is None:
        return None
    is_now = words.is_weekend and today.weekday() >= _SATURDAY
    return today + timedelta(0 if is_now else (weekday - today.weekday()) % 7)


def _months_from(today: date) -> Iterator[date]:
    return (today + relativedelta(months=ahead, day=1) for ahead in count())


@cache
def _holiday(holiday: Holiday, year: int) -> date:
    if holiday in _MONTH_AND_DAY:
        return date(year, *_MONTH_AND_DAY[holiday])
    if holiday == Holiday.EASTER:
        return easter(year)
    if holiday == Holiday.THANKSGIVING:
        return date(year, 11, 1) + relativedelta(weekday=TH(4))
    name, days = _CHINESE[holiday]
    china = holidays.country_holidays("CN", years=year, language="en_US", observed=False)
    return min(china.get_named(name, lookup="exact")) + timedelta(days)
