"""Numbers, times, dates and answers, as people type them and spreadsheets rewrite them.

Each function raises ValueError with a phrase that completes "<column> is <value>, which ...".
"""

import math
import re
import unicodedata
from datetime import date, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from dateutil import parser as dateutil

from core.network.calendar import DAY_S, HOUR_S, MINUTE_S

YES, NO = ("yes", "y", "true", "1", "是"), ("no", "n", "false", "0", "否")
_SHEET_EPOCH = date(1899, 12, 30)  # spreadsheets count days from here
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d+)?")
_CLOCK = re.compile(
    r"(?:(?P<days>\d) days?,? |(?P<sheet_day>1899-12-3[01]|1900[-/]0?1[-/]0?\d|0?1/0?\d/1900)[ T])?"
    r"(?P<before>上午|下午)? ?(?P<h>\d{1,3})[:：](?P<m>[0-5]\d)(?:[:：](?P<s>[0-5]\d)(?:\.\d+)?)?"
    r"\s?(?P<after>[ap])?(?:\.?m\.?)?",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年](\d\d?)[-/.月](\d\d?)日?|(\d\d)(\d\d)(?:\.0)?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00)?|12:00(:00)? AM)$")


def to_number(text: str, *, decimal_comma: bool = False) -> float:
    """A finite number. Thousands separators and a decimal comma are understood."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if decimal_comma and text.count(",") == 1:
        text = re.sub(r"[. ]", "", text).replace(",", ".")
    elif _THOUSANDS.fullmatch(text):
        text = re.sub(r"[^-\d.]", "", text)
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError("is not a number")
    return number


def plain_id(text: str) -> str:
    """An id without what a spreadsheet adds to a number or drops: 007 and 7.0 are both 7."""
    number = re.fullmatch(r"0*(\d+)(?:\.0+)?", text)
    return number[1] if number else text


def points_could_group(text: str) -> bool:
    """Whether it is like 1.200, which is twelve hundred where the decimal sign is a comma."""
    return re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+", text) is not None


def to_seconds(text: str) -> int:
    """A clock time as seconds on the service day's clock. The hours may pass 24."""
    if re.fullmatch(r"[01][.,]\d{3,}", text):  # a spreadsheet's fraction of a day
        return round(float(text.replace(",", ".")) * DAY_S)
    match = _CLOCK.fullmatch(text)
    if not match:
        raise ValueError("is not a time. Write it as 07:30 or 24:10:00")
    hours = int(match["h"])
    if half := match["before"] or match["after"]:
        hours = hours % 12 + 12 * (half.lower() in ("下午", "p"))
    days = int(match["days"] or 0)
    if match["sheet_day"] and "1899" not in match["sheet_day"]:  # 24:10 comes back as 1 January
        days = max(int(part) for part in re.split("[-/]", match["sheet_day"]) if part != "1900")
    return days * DAY_S + hours * HOUR_S + int(match["m"]) * MINUTE_S + int(match["s"] or 0)


def to_date(text: str, *, day_first: bool | None = None) -> date:
    """A date. `day_first` settles 01/02/2026; without it such a date is refused."""
    text = _MIDNIGHT.sub("", text)
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        evident_order = tells_day_first(text)
        day_first = day_first if evident_order is None else evident_order
        if day_first is None and first != second:
            raise ValueError("could be day or month first. Write it as year-month-day")
        year = int(match[4]) if len(match[4]) == 4 else 2000 + int(match[4])
        parts = [year, second, first] if day_first else [year, first, second]
    elif match := _YEAR_FIRST.fullmatch(text):
        parts = [int(part) for part in match.groups() if part]
    elif re.fullmatch(r"[3-6]\d{4}(\.0)?", text):
        return _SHEET_EPOCH + timedelta(float(text))
    else:
        parts = []
    try:
        if re.fullmatch(r"(?=.*[A-Za-z]{3})(\w+\W+){2}\d{2,4}", text):  # 1-Apr-15, April 1, 2015
            return dateutil.parse(text).date()
        return date(*parts)
    except (ValueError, TypeError, OverflowError):
        raise ValueError("is not a date. Write it as 2026-12-21") from None


def tells_day_first(text: str) -> bool | None:
    """True if a date must be day first (21/12/2026, 1.2.2026), False if month first, or None."""
    match = _YEAR_LAST.fullmatch(_MIDNIGHT.sub("", text))
    if not match:
        return None
    if int(match[1]) > 12 or match[2] == ".":
        return True
    return False if int(match[3]) > 12 else None


def to_time_zone(name: str) -> ZoneInfo:
    """The zone with this IANA name."""
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError("is not a time zone. Use a name such as Asia/Shanghai") from None
