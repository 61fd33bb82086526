"""Alerts, their all-clear, and the morning digest."""

from datetime import datetime

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.crowding.report import level_buttons
from bot.views.reply import Reply, lines
from bot.views.trips.itinerary import marks, summary
from core.crowding.alert_record import AlertRecord
from core.network.model import Network
from core.routing.journey import Journey
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDay

_MAX_STRETCHES = 6


def alert_reply(
    t: Translator,
    network: Network,
    records: list[AlertRecord],
    calmer: Journey | None,
    now: datetime,
    *,
    is_test: bool = False,
) -> Reply:
    """Where and until when it is crowded, with a calmer route and buttons to report."""
    shown = records[:_MAX_STRETCHES]
    begins, ends = min(record.begins for record in records), max(record.ends for record in records)
    is_on = begins <= now.timestamp()
    until = _clock(network, ends)
    text: list[Html | None] = [
        bold(
            t("Crowded now")
            if is_on
            else t("Crowded from about {time}", time=_clock(network, begins))
        )
    ]
    for record in shown:
        how = t(
            "{percent} full until about {time}",
            percent=words.percent(record.peak),
            time=_clock(network, record.ends),
        )
        text += [
            Html(),
            _where(t, network, record),
            join(" · ", [_stretch(t, network, record), how, _source(t, record)]),
        ]
    text += [
        t.plural("And {n} more stretch.", "And {n} more stretches.", len(records) - len(shown))
        if records != shown
        else None,
        Html(),
        t("Calmer after {end}.", end=until)
        if is_on
        else t("Calmer before {start} or after {end}.", start=_clock(network, begins), end=until),
    ]
    if calmer:
        way = join(" › ", (words.line_name(t, leg.line) for leg in calmer.legs))
        text.append(
            t(
                "Or go {stretch} by {lines}: {summary}.",
                stretch=_stretch(t, network, shown[0]),
                lines=way,
                summary=summary(t, calmer),
            )
        )
    if is_test:
        return Reply(lines(bold(t("This is a test.")), *text))
    first, line = shown[0], network.lines[shown[0].line_id]
    ends_at = network.stations[first.start], network.stations[first.end]
    text.append(t("On {line} there? Say how full it is:", line=words.line_name(t, line)))
    return Reply(lines(*text), level_buttons(t, line, first.direction, ends_at, first.ends))


def all_clear_reply(
    t: Translator, network: Network, records: list[AlertRecord], cleared: int
) -> Reply:
    """Says that the alerted stretches have been calm since `cleared`, a Unix time."""
    places = [
        join(" · ", [_where(t, network, record, "🟢"), _stretch(t, network, record)])
        for record in records[:_MAX_STRETCHES]
    ]
    source = t("Going by typical crowding.")
    if any(record.is_live for record in records):
        source = t("Going by live counts on the trains.")
    elif any(record.is_reported for record in records):
        source = t("Going by reports.")
    return Reply(
        lines(
            bold(t("All clear since about {time}", time=_clock(network, cleared))), *places, source
        )
    )


def digest_reply(
    t: Translator, day: ServiceDay, records: list[AlertRecord], picture: bytes
) -> Reply:
    """The morning's list of the day's crowded spells, as the caption of `picture`."""
    title = bold(t("Crowding today")), join("", [words.typical(t, day.kind), t(".")])
    listed = spell_lines(t, day.network, records) or [
        t("Nothing that you watch is typically crowded today.")
    ]
    return Reply(lines(*title, *listed), picture=picture)


def spell_lines(t: Translator, network: Network, records: list[AlertRecord]) -> list[Html]:
    """A line for each crowded spell, earliest first: its hours, place and peak load."""
    return [
        join(
            " · ",
            [
                f"{_clock(network, record.begins)}–{_clock(network, record.ends)}",
                _where(t, network, record),
                _stretch(t, network, record),
                words.percent(record.peak)
                + marks(
                    [Basis.ESTIMATED] * record.is_estimated + [Basis.REPORTED] * record.is_reported
                ),
            ],
        )
        for record in sorted(records, key=lambda record: record.begins)
    ]


def _source(t: Translator, record: AlertRecord) -> Html:
    if record.is_live:
        return t("counted live on the trains")
    if record.is_reported:
        return t("reported")
    return t("typical, from estimated demand") if record.is_estimated else t("typical")


def _where(t: Translator, network: Network, record: AlertRecord, dot: str = "") -> Html:
    direction_name = words.direction_name(
        t, network.lines[record.line_id], record.direction, network.stations[record.towards]
    )
    return join(" ", [dot or words.dots([record.peak]), direction_name])


def _stretch(t: Translator, network: Network, record: AlertRecord) -> str:
    return words.stretch(t, network.stations[record.start], network.stations[record.end])


def _clock(network: Network, time: int) -> str:
    return words.clock(datetime.fromtimestamp(time, network.timezone))
