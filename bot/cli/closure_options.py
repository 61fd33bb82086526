"""Reads the options of `closures add`: where, when, how slow and why."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from bot.queries.names import find_line, find_station
from bot.queries.times import parse_moment
from core.crowding.tracks import tracks_of
from core.errors import InputError
from core.network.calendar import MINUTE_S
from core.network.disruption import Period, Scope
from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.places.names import has_han
from core.places.station_search import StationSearch
from core.timetable.service_day import ServiceDays

_MAX_DAYS = 366
_MAX_SLOW_MIN = 60
_MAX_REASON_CHARS = 200
_LONGEST_NIGHT = timedelta(hours=16)  # from 23:00, "05:00" is tomorrow's, but "22:00" is a mistake
_CLOCK = re.compile(r"\s*\d\d?:\d\d(:\d\d)?\s*")
_LABELLED = re.compile(r"([a-z]{2}(?:-[A-Za-z]+)?)[:=](.+)")


class Where(NamedTuple):
    """Names as they were typed."""

    stations: Sequence[str]
    line: str | None
    origin: str | None
    destination: str | None
    via: str | None


def scopes_of(days: ServiceDays, where: Where) -> list[Scope]:
    """Without a line, a station or a stretch is closed to all that use it."""
    network, search = days.network, StationSearch(days.network)
    line = find_line(search, where.line) if where.line is not None else None
    if any(name is not None for name in (where.origin, where.destination, where.via)):
        if any(re.search(r"\d:\d\d", name or "") for name in (where.origin, where.destination)):
            raise InputError("--from and --to are stations. Give times as --start and --until.")
        if where.stations or not (where.origin and where.destination):
            raise InputError("A stretch takes both --from and --to, and no --station.")
        ends = find_station(search, where.origin), find_station(search, where.destination)
        return _stretches(days, line, *ends, find_station(search, where.via) if where.via else None)
    if not (where.stations or line):
        raise InputError("Say what to close: --station NAME, --line NAME, or --from A --to B.")
    stations = dict.fromkeys(find_station(search, name) for name in where.stations)
    for station in stations:
        _refuse_if_off(network, line, station)
    line_id = line.id if line else ""
    return [Scope(line_id, station_id=station.id) for station in stations] or [Scope(line_id)]


def periods_of(network: Network, start: str | None, until: str | None, days: int) -> list[Period]:
    """Repeats keep their times by the clock on the wall."""
    now, begins = parse_moment(None, network), parse_moment(start, network)
    if not 1 <= days <= _MAX_DAYS:
        raise InputError(f"--days must be from 1 to {_MAX_DAYS}.")
    if until is None:
        if days > 1:
            raise InputError("--days repeats a span, so give --until too.")
        return [Period(int(begins.timestamp()))]
    ends = _end(network, until, begins)
    if days > 1 and ends - begins >= timedelta(1):
        raise InputError("--days repeats a span of less than a day. Give the first day's end.")
    if ends + timedelta(days - 1) <= now:
        raise InputError(f"It would have ended already, at {ends:%Y-%m-%d %H:%M}. Check --until.")
    return [
        Period(*(int((moment + timedelta(day)).timestamp()) for moment in (begins, ends)))
        for day in range(days)
    ]


def extra_s_of(slow_min: float | None) -> int:
    """0 if it is closed."""
    if slow_min is None:
        return 0
    if not 1 <= slow_min * MINUTE_S <= _MAX_SLOW_MIN * MINUTE_S:
        raise InputError(f"--slow is the minutes added to each hop: over 0, up to {_MAX_SLOW_MIN}.")
    return round(slow_min * MINUTE_S)


def reasons_of(network: Network, typed: Sequence[str]) -> dict[str, str]:
    """By language. Of several, one in Chinese characters needs no label."""
    reasons: dict[str, str] = {}
    for text in filter(None, (" ".join(reason.split()) for reason in typed)):
        if len(text) > _MAX_REASON_CHARS:
            raise InputError(f"Shorten the reason to {_MAX_REASON_CHARS} characters.")
        if labelled := _LABELLED.fullmatch(text):
            language, text = labelled[1].lower(), labelled[2].strip()
        elif typed[1:]:
            language = "zh" if has_han(text) else "en" if network.language == "zh" else ""
        else:
            language = ""
        if reasons.setdefault(language, text) != text:
            raise InputError("Label each reason with its own language, as in --reason en:Flooding.")
    return reasons


def _end(network: Network, until: str, begins: datetime) -> datetime:
    ends = parse_moment(until, network, begins.timestamp)  # so HH:MM is on the day that it begins
    if _CLOCK.fullmatch(until) and ends < begins and ends + timedelta(1) - begins <= _LONGEST_NIGHT:
        ends += timedelta(1)
    if ends <= begins:
        raise InputError(
            f"It would end at {ends:%Y-%m-%d %H:%M}, which is not after its start at "
            f"{begins:%Y-%m-%d %H:%M}. Give --until a later time, with its date if need be."
        )
    return ends


def _stretches(
    days: ServiceDays, line: Line | None, start: Station, end: Station, via: Station | None
) -> list[Scope]:
    """The shortest way on one line, for every line meant that shares that track."""
    if start is end:
        raise InputError("A stretch needs two stations. To close one, give --station.")
    for station in filter(None, (start, end, via)):
        _refuse_if_off(days.network, line, station)
    ways = [
        (track.line, stations[::step])
        for day in days.samples()
        for track in tracks_of(day)
        if line in (None, track.line)
        for step in (1, -1)
        for stops in [track.between(*(start, end)[::step])]
        if (stations := [days.network.stops[stop].station for stop in stops])
        and via in (None, *stations)
    ]
    if not ways:
        raise InputError(
            f"No train {f'of line {line.id} ' if line else ''}runs between {start.name} and "
            f"{end.name}{f' by way of {via.name}' if via else ''}. Close each part by itself."
        )
    shortest = min((way for _, way in ways), key=len)
    sharing = dict.fromkeys(own for own, way in ways if way == shortest)
    if others := dict.fromkeys(own.id for own, _ in ways if own not in sharing):
        choices = ", ".join([*(own.id for own in sharing), *others])
        raise InputError(f"Lines {choices} go different ways between those stations. Give --line.")
    return [Scope(own.id, stretch=tuple(station.id for station in shortest)) for own in sharing]


def _refuse_if_off(network: Network, line: Line | None, station: Station) -> None:
    calling = network.lines_at(station)
    if line and line not in calling:
        its_own = ", ".join(own.id for own in calling) or "none"
        raise InputError(f"{station.name} is not on line {line.id}. Its lines: {its_own}.")
