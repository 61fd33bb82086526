"""A station: its lines, next trains, first and last trains, and facilities."""

from dataclasses import replace
from datetime import datetime

from bot.buttons.actions import Action
from bot.buttons.fields import code
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold, join, translatable
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.facilities import exits, lifts, toilets
from bot.views.trips.itinerary import marks, sources
from bot.views.trips.live import LIVE_MARK, alerts_in_detail, lateness
from core.advice.station_alerts import alerts_at, is_closed
from core.advice.station_board import Departure, PlatformBoard
from core.network.disruption import Disruption, Effect, in_order
from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDay

_STEP_FREE = {
    True: translatable("♿ Step-free from street to platform"),
    False: translatable("Not step-free"),
    None: translatable("Step-free access not known"),
}
_PARTLY = translatable("Only partly step-free")


def station_reply(
    t: Translator, day: ServiceDay, station: Station, platforms: list[PlatformBoard], now: datetime
) -> Reply:
    """The departure board of every platform, with buttons to start or end a trip here."""
    calling = join(t(", "), (words.line_name(t, line) for line in day.network.lines_at(station)))
    text: list[Html] = [bold(words.signed_name(t, station)), calling]
    if is_shut := is_closed(day, station, now):
        text.append(bold(t("⛔ This station is closed.")))
    text += _step_free(t, day.network, station)
    alerts = _alerts(day, station, platforms, now)
    text += filter(None, [alerts_in_detail(t, day.network, alerts, now)])
    for platform in platforms:
        text += [Html(), *_platform(t, day, platform)]
    if not (platforms or is_shut):
        text.append(
            words.outside_timetable(t, day.network, day.date) or t("No train calls here today.")
        )
    coming = [departure for platform in platforms for departure in platform.coming]
    buttons = [
        Button(t("From here"), Action.ASK.data(pack(Request(origin=station)))),
        Button(t("To here"), Action.ASK.data(pack(Request(destination=station)))),
        Button(t("Refresh"), Action.STATION.data(code(station))),
    ]
    kind = day.kind if day.loads.is_known else None
    note = sources(
        t,
        kind,
        {departure.basis for departure in coming} or {Basis.NONE},
        is_estimate=day.network.schedule.is_estimate,
        liveness=day.liveness,
        are_live=[departure.delay_s is not None for departure in _shown(platforms)],
    )
    sections = (view(t, day.network, station) for view in (exits, toilets, lifts))
    return Reply(join("\n\n", [lines(*text), note if platforms else None, *sections]), [buttons])


def _alerts(
    day: ServiceDay, station: Station, platforms: list[PlatformBoard], now: datetime
) -> tuple[Disruption, ...]:
    """With the closures still to come that may be why a last train is early."""
    lasts = sorted({board.last.time for board in platforms if board.last.time > now})
    at_last = (one for time in lasts for one in alerts_at(day, station, time))
    closures = (one for one in at_last if one.effect == Effect.CLOSED)
    return in_order([*alerts_at(day, station, now), *closures])


def _shown(platforms: list[PlatformBoard]) -> list[Departure]:
    return [one for board in platforms for one in (*board.coming, board.first, board.last)]


def _live(t: Translator, departure: Departure) -> Html | None:
    if departure.delay_s is None:
        return None
    note = t("extra train") if departure.is_added else lateness(t, departure.delay_s)
    return join(" ", [LIVE_MARK, note])


def _step_free(t: Translator, network: Network, station: Station) -> list[Html]:
    """Between the street and the trains, by line where they differ. Nothing if it is not known."""
    known = network.step_free
    by_answer: dict[str, list[Line]] = {}
    for line in network.lines_at(station):
        stops = (stop for stop in network.stops_at[station] if network.stops[stop].line is line)
        ways = {way.get(stop) for stop in stops for way in (known.entering, known.leaving)}
        if len(ways) == 1:
            answer = _STEP_FREE[ways.pop()]
        else:
            answer = _PARTLY if False in ways else _STEP_FREE[None]
        by_answer.setdefault(answer, []).append(line)
    if len(by_answer) == 1:
        return [t(answer) for answer in by_answer if answer != _STEP_FREE[None]]
    return [
        t(
            "{what}: {where}",
            what=t(answer),
            where=join(t(", "), (words.line_name(t, line) for line in calling)),
        )
        for answer, calling in by_answer.items()
    ]


def _platform(t: Translator, day: ServiceDay, platform: PlatformBoard) -> list[Html]:
    network = day.network
    # The signs over a ring's platform give its direction, even while trains are turned back.
    usual = platform.usual
    signed = replace(usual, is_turned_back=False) if platform.line.ring_names else usual

    def train(departure: Departure, *, with_load: bool = False) -> Html:
        towards = network.headsign(departure.pattern).text(t.language)
        is_usual = towards == network.headsign(signed).text(t.language)
        crowding = None
        if with_load and departure.basis != Basis.NONE:
            crowding = words.dots([departure.load]) + marks([departure.basis])
        return join(
            " ",
            [
                words.clock(departure.time),
                crowding,
                _live(t, departure),
                None if is_usual else t("(to {station})", station=towards),
            ],
        )

    line, towards = (
        bold(words.line_name(t, platform.line)),
        words.towards(t, network, signed),
    )
    coming = join(t(", "), (train(departure, with_load=True) for departure in platform.coming))
    return [
        join(" ", [line, towards])
        if platform.line.ring_names
        else t("{line} towards {station}", line=line, station=towards),
        t("Next: {trains}", trains=coming) if coming else t("No train is due."),
        t("First {first} · last {last}", first=train(platform.first), last=train(platform.last)),
    ]
