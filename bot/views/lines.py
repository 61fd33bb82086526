"""A line's stations and hours, and the network's hours."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.reply import MAX_TEXT_CHARS, lines, plain
from core.advice.line_hours import NetworkHours, TerminusHours, Working
from core.crowding.tracks import line_paths
from core.network.calendar import service_date
from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.timetable.service_day import ServiceDay


def line_hours_text(
    t: Translator, day: ServiceDay, line: Line, termini: Sequence[TerminusHours], now: datetime
) -> Html:
    """The first and last trains from each terminus."""
    title = _title(t, words.line_name(t, line), day, now)
    if not termini:
        return lines(title, _no_trains(t, day))
    sections = (
        lines(
            bold(t("From {station}", station=words.station_name(t, terminus.station))),
            *(_working(t, line, terminus, working) for working in terminus.workings),
        )
        for terminus in termini
    )
    return join("\n\n", [title, *sections, _where_to_ask(t, day)])


def network_hours_text(
    t: Translator, day: ServiceDay, hours: NetworkHours | None, now: datetime
) -> Html:
    """When the network opens and closes and, for today, whether it is running."""
    title = _title(t, words.network_name(t, day.network), day, now)
    if hours is None:
        return lines(title, _no_trains(t, day))
    if hours.runs_all_night:
        return lines(title, t("Some lines run all night."), "", _where_to_ask(t, day))
    span = t(
        "The first trains leave at about {first}, and the last finish at about {last}. "
        "Many stations open later and close earlier.",
        first=bold(words.clock(hours.opens)),
        last=bold(words.clock(hours.closes)),
    )
    state = None
    if hours.opens <= now <= hours.closes:
        state = t("Trains are running now, though your station's hours may differ.")
    elif day.date == service_date(now):
        state = t("No trains are running now.")
    return lines(title, span, state, "", _where_to_ask(t, day))


def line_stations_text(t: Translator, day: ServiceDay, line: Line) -> Html:
    """The stations in order, then each branch. Interchanges are named if there is room."""
    network = day.network
    paths = [
        [network.stops[stop].station for stop in path]
        for in_direction in line_paths(day, line).values()
        for path in in_direction
    ]
    if not paths:
        return lines(bold(words.line_name(t, line)), _no_trains(t, day))
    text = _stations(t, network, line, paths, names_changes=True)
    if len(plain(text)) < MAX_TEXT_CHARS:
        return text
    return _stations(t, network, line, paths, names_changes=False)


def _stations(
    t: Translator, network: Network, line: Line, paths: list[list[Station]], *, names_changes: bool
) -> Html:
    def row(station: Station) -> Html:
        linked = (station, *network.linked(station))
        calling = dict.fromkeys(other for near in linked for other in network.lines_at(near))
        others = [words.line_name(t, other) for other in calling if other is not line]
        changes = join(t(", "), others) if others and names_changes else None
        return join(" ", [words.station_name(t, station), "⇄" if others else None, changes])

    main = list(dict.fromkeys(paths[0]))
    written, listed = [*map(row, main)], set(main)
    for path in paths[1:]:
        for is_listed, run in groupby(path, key=set(listed).__contains__):
            if not is_listed:
                branch = list(run)
                junction = _junction(path, branch)
                if junction and path.index(junction) > path.index(branch[0]):
                    branch.reverse()
                heading = (
                    t("Branch from {station}", station=words.station_name(t, junction))
                    if junction
                    else t("Separate section")
                )
                written += [Html(), bold(heading), *map(row, branch)]
                listed.update(branch)
    count = t.plural("{n} station", "{n} stations", len(listed))
    ring = t("ring line") if paths[0][0] is paths[0][-1] else None
    return lines(
        join(" · ", [bold(words.line_name(t, line)), count, ring]),
        Html(f"<i>{t('⇄ marks an interchange.')}</i>") if "⇄" in "".join(written) else None,
        "",
        *written,
    )


def _junction(path: list[Station], branch: list[Station]) -> Station | None:
    """The station next to a branch on a path that runs through it."""
    start = path.index(branch[0])
    beside = path[max(start - 1, 0) : start] + path[start + len(branch) :]
    return next(iter(beside), None)


def _working(t: Translator, line: Line, terminus: TerminusHours, working: Working) -> Html:
    ring = None
    if line.ring_names:
        ring = words.direction_name(t, line, terminus.direction, terminus.station)
    if working.destination is None:
        where = t("full circle")
    elif working.is_short:
        where = t("only as far as {station}", station=words.station_name(t, working.destination))
    else:
        where = t("trains to {station}", station=words.station_name(t, working.destination))
    first, last = words.clock(working.first), words.clock(working.last)
    times = first if first == last else t("First {first} · last {last}", first=first, last=last)
    return join(" · ", [times, ring, where])


def _title(t: Translator, name: str, day: ServiceDay, now: datetime) -> Html:
    return join(" · ", [bold(name), words.day_name(t, day.date, now.date())])


def _no_trains(t: Translator, day: ServiceDay) -> Html:
    return words.outside_timetable(t, day.network, day.date) or t("No train runs that day.")


def _where_to_ask(t: Translator, day: ServiceDay) -> Html:
    estimate = t("Times are estimates.") if day.network.schedule.is_estimate else None
    ask = t("For your own trip, send /first or /last with A to B. For one station, send /station.")
    return Html(f"<i>{join(' ', [estimate, ask])}</i>")
