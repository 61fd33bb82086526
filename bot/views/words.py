"""Names, times and crowding, as every view writes them."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from babel.dates import format_date, get_day_names

from bot.locales import Html, Translator, escape, join, translatable
from core.network.calendar import EVERY_DAY, HOUR_S, MINUTE_S, RESTDAYS, WORKDAYS, DayKind
from core.network.infrastructure import Direction, Line, Station
from core.network.model import Network
from core.network.place import Place
from core.network.trains import Pattern
from core.places.location import Location, nearest_station
from core.places.names import has_han
from core.timetable.loads import FULL, Band

DOTS = {Band.GREEN: "🟢", Band.YELLOW: "🟡", Band.RED: "🔴"}
_MAX_DOTS = 6
_MAX_NAME_CHARS = 90
_MAX_ECHO_CHARS = 40
_WORD_FOR_LINE = re.compile(r"^line\s+|\s+line$|(?<=\d)[号號][线線]$", re.IGNORECASE)
_DAYS = {
    EVERY_DAY: translatable("every day"),
    WORKDAYS: translatable("working days"),
    RESTDAYS: translatable("days off"),
}
_TYPICAL = {
    DayKind.WORKDAY: translatable("Typical weekday crowding"),
    DayKind.FRIDAY: translatable("Typical Friday crowding"),
    DayKind.SATURDAY: translatable("Typical Saturday crowding"),
    DayKind.SUNDAY: translatable("Typical Sunday crowding"),
    DayKind.WEEKEND: translatable("Typical weekend crowding"),
    DayKind.HOLIDAY: translatable("Typical holiday crowding"),
}


def station_name(t: Translator, station: Station | Place) -> str:
    """In the reader's language where there is a translation, and cut if very long."""
    return cut(station.translations.get(t.language, station.name), _MAX_NAME_CHARS)


def network_name(t: Translator, network: Network) -> str:
    """In the reader's language where there is a translation."""
    return network.translations.get(t.language, network.name)


def signed_name(t: Translator, station: Station | Place) -> str:
    """With the name on the signs, where the reader's language has another."""
    return with_sign(station_name(t, station), station.name)


def own_name(t: Translator, end: Station | Place | Location) -> str | None:
    """That of an end of a trip. None for a location that has none."""
    if not isinstance(end, Location):
        return station_name(t, end)
    return station_name(t, end.place) if end.place else cut(end.name, _MAX_NAME_CHARS) or None


def end_name(t: Translator, end: Station | Place | Location) -> Html:
    """Its own name, or for a nameless location the station that it is near."""
    if isinstance(end, Location) and not own_name(t, end):
        return t("near {station}", station=station_name(t, nearest_station(end)))
    return escape(own_name(t, end))


def towards(t: Translator, network: Network, pattern: Pattern) -> str:
    """The train's headsign in the reader's language, then as the signs have it."""
    headsign = network.headsign(pattern)
    return with_sign(headsign.text(t.language), headsign.name)


def line_name(t: Translator, line: Line) -> Html:
    """In the reader's language. A bare number or letter becomes "Line 7"."""
    name = cut(line.translations.get(t.language, line.name), _MAX_NAME_CHARS)
    is_bare = len(name) <= 3 and not has_han(name)  # feeds name lines "7" or "A"
    return t("Line {number}", number=name) if is_bare else escape(name)


def short_line_name(t: Translator, line: Line) -> str:
    """For a button or a badge: "2", "Pujiang", "机场线". Plain text, and never the line's id."""
    name = _WORD_FOR_LINE.sub("", line.translations.get(t.language, line.name))
    if name.endswith("线"):
        name = min([name, *(alias for alias in line.aliases if alias.endswith("线"))], key=len)
    return cut(name, _MAX_NAME_CHARS)


def direction_name(t: Translator, line: Line, direction: Direction, terminus: Station) -> Html:
    """ "Line 9 towards Caolu", or on a ring the line and its direction's own name."""
    if line.ring_names:
        names = line.ring_names[direction]
        return join(" ", [line_name(t, line), names.get(t.language) or next(iter(names.values()))])
    return t("{line} towards {station}", line=line_name(t, line), station=station_name(t, terminus))


def stretch(t: Translator, start: Station, end: Station) -> str:
    """Two stations as "A → B"."""
    return f"{station_name(t, start)} → {station_name(t, end)}"


def days(t: Translator, chosen: str) -> Html:
    """Recurring days in words. `chosen` is in the form that Calendar.is_among takes."""
    if chosen in _DAYS:
        return t(_DAYS[chosen])
    return join(
        t(", "),
        (get_day_names("abbreviated", locale=t.language)[int(weekday)] for weekday in chosen),
    )


def day_clock(time_s: int) -> str:
    """Seconds of the service day as HH:MM, where 24:10 reads 00:10."""
    return f"{time_s // HOUR_S % 24:02}:{time_s // MINUTE_S % 60:02}"


def place_name(t: Translator, place: Station | Line) -> Html:
    """The name of a station or of a line, safe to put in HTML."""
    return line_name(t, place) if isinstance(place, Line) else escape(station_name(t, place))


def echo(text: str) -> str:
    """A rider's own words, short enough to quote."""
    return cut(" ".join(text.split()), _MAX_ECHO_CHARS)


def clock(moment: datetime) -> str:
    """HH:MM in the moment's own time zone, with the seconds dropped."""
    return f"{moment.hour:02}:{moment.minute:02}"


def arrival_clock(moment: datetime) -> str:
    """To the nearest minute. A departure is rounded down instead, so that it is not missed."""
    return clock(moment + timedelta(seconds=MINUTE_S / 2))


def in_minutes(seconds: float) -> int:
    """To the nearest whole minute. Half a minute rounds up."""
    return int(seconds / MINUTE_S + 0.5)


def minutes(t: Translator, seconds: float) -> Html:
    """A duration as "12 min", to the nearest minute."""
    return t("{n} min", n=in_minutes(seconds))


def walk(t: Translator, seconds: float) -> Html:
    """No walk takes less than a minute."""
    return minutes(t, max(seconds, MINUTE_S))


def day_name(t: Translator, day: date, today: date) -> Html:
    """The date, marked if it is today or tomorrow. One half a year away shows its year."""
    written = format_date(day, t("EEE d MMM"), locale=t.language)
    if day == today:
        return t("today, {date}", date=written)
    if (day - today).days == 1:
        return t("tomorrow, {date}", date=written)
    return escape(written if abs((day - today).days) < 180 else day.isoformat())


def outside_timetable(t: Translator, network: Network, day: date) -> Html | None:
    """A note of the dates that the timetable covers, or None if `day` is among them."""
    first, last = network.schedule.coverage or (day, day)
    if first <= day <= last:
        return None
    return t("The timetable only covers {first} to {last}.", first=first, last=last)


def percent(load: float) -> str:
    """A load in thousandths of capacity as "85%"."""
    return f"{round(100 * load / FULL)}%"


def dots(loads: Sequence[int]) -> str:
    """One for each segment. On a long ride each stands for several, and shows the worst."""
    count = min(len(loads), _MAX_DOTS)
    groups = (loads[n * len(loads) // count : (n + 1) * len(loads) // count] for n in range(count))
    return "".join(DOTS[Band.of(max(group))] for group in groups)


def typical(t: Translator, kind: DayKind) -> Html:
    """The label that says which kind of day the typical loads are from."""
    return t(_TYPICAL[kind])


def with_sign(name: str, on_signs: str) -> str:
    """`name`, followed by the name on the signs unless it already starts with that."""
    on_signs = cut(on_signs, _MAX_NAME_CHARS)
    return on_signs if name.startswith(on_signs.rstrip("…")) else f"{name} {on_signs}"


def cut(text: str, limit: int) -> str:
    """To that many characters, with an ellipsis."""
    return text if len(text) <= limit else text[: limit - 1] + "…"
