"""/when: departures compared, as text and as a chart."""

from datetime import datetime

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold, join
from bot.parsing.request import Request
from bot.views import words
from bot.views.pictures.canvas import BAND_COLOURS, FAINT_INK, INK, RULE, Canvas, ink_on, shortened
from bot.views.pictures.network_map import draw_legend
from bot.views.reply import Button, Reply, lines, plain
from bot.views.trips.itinerary import journey_sources
from bot.views.trips.live import LIVE_MARK, alerts_note, lateness
from bot.views.trips.route import day_note
from bot.views.trips.route_buttons import leaving_at
from bot.views.trips.title import title
from core.advice.departures import Departures
from core.network.calendar import MINUTE_S
from core.network.model import Network
from core.routing.journey import Journey
from core.routing.query import Query
from core.timetable.loads import Band, Basis

_WIDTH, _HEADER, _ROW, _FOOTER = 1080, 170, 54, 90
_BARS_LEFT, _BARS_RIGHT = 190, 920
_CHANCE_WAIT_MIN = 2  # on an estimated timetable, a difference this small is luck


def departures_reply(
    t: Translator,
    network: Network,
    request: Request,
    query: Query,
    found: Departures,
    now: datetime,
) -> Reply:
    """Advice on when to leave, with every third departure listed and all of them charted."""
    asked, better = found.asked, found.better
    step = found.options.index(asked)
    listed = [
        journey
        for at, journey in enumerate(found.options)
        if (at - step) % 3 == 0 or journey is better
    ]
    text = lines(
        title(t, query, asked),
        day_note(t, request, asked, now),
        _advice(t, asked, better),
        "",
        *(_row(t, journey, is_asked=journey is asked) for journey in listed),
        "",
        alerts_note(t, network, [asked, *filter(None, [better])], now),
        journey_sources(t, asked, *listed),
    )
    buttons = [
        Button(
            t("Route at {time}", time=words.clock(journey.start)),
            Action.ASK.data(pack(leaving_at(request, journey.start))),
            works_inline=True,
        )
        for journey in (better, asked)
        if journey
    ]
    return Reply(text, [buttons], _chart(t, found, plain(title(t, query, asked))))


def _advice(t: Translator, asked: Journey, better: Journey | None) -> Html:
    if not asked.has_loads or (asked.has_neutral_loads and better is None):
        return t("Without crowding data, I can only compare times.")
    if better is None:
        return t("No time near {time} is much calmer.", time=words.clock(asked.start))
    took, takes = words.in_minutes(asked.duration_s), words.in_minutes(better.duration_s)
    if abs(takes - took) <= (_CHANCE_WAIT_MIN if asked.is_estimate else 0):
        length = t("about as quick")
    else:
        length = t("{n} min instead of {was}", n=takes, was=took)
    return t(
        "Leave at about {time} instead of {was}: {length}, {gain}.",
        time=bold(words.clock(better.start)),
        was=words.clock(asked.start),
        length=length,
        gain=_gain(t, asked, better),
    )


def _gain(t: Translator, asked: Journey, better: Journey) -> Html:
    was, packed = words.in_minutes(asked.red_s), words.in_minutes(better.red_s)
    if packed >= was:
        share = 1 - better.exposure / asked.exposure
        return t("about {percent}% less crowded", percent=5 * max(round(20 * share), 1))
    if not packed:
        return t("and you should miss the worst crowds")
    return t("about {n} min on crowded trains instead of {was}", n=packed, was=was)


def _row(t: Translator, journey: Journey, *, is_asked: bool) -> Html:
    loads = [hop.load for hop in journey.hops if hop.basis != Basis.NONE]
    red = (
        t("crowded for about {time}", time=words.minutes(t, max(journey.red_s, MINUTE_S)))
        if journey.red_s
        else None
    )
    time = join(" ", [words.clock(journey.start), words.dots([max(loads)]) if loads else None])
    delays_s = (delay_s for leg in journey.legs for delay_s in (leg.arrival_delay_s, leg.delay_s))
    worst_s = max((delay_s for delay_s in delays_s if delay_s is not None), key=abs, default=None)
    live = None if worst_s is None else join(" ", [LIVE_MARK, lateness(t, worst_s)])
    row = join(" · ", [time, words.minutes(t, journey.duration_s), red, live])
    return bold(row) if is_asked else row


def _chart(t: Translator, found: Departures, caption: str) -> bytes:
    """A bar for each departure: its minutes in red, yellow and green, then those off the train."""
    height = _HEADER + len(found.options) * _ROW + _FOOTER
    canvas = Canvas(_WIDTH, height)
    canvas.text((40, 44), shortened(caption, 38, _WIDTH - 80), 38)
    canvas.text(
        (40, 96),
        plain(t("Minutes by crowding, for each time of leaving. Grey: waiting and walking.")),
        26,
        FAINT_INK,
    )
    key = [
        t("▶ the time you asked for"),
        t("★ a calmer time") if found.better else None,
        t("Times are estimates.") if found.asked.is_estimate else None,
    ]
    canvas.text((40, 136), plain(join(" · ", key)), 26, FAINT_INK)
    scale = (_BARS_RIGHT - _BARS_LEFT) / max(
        max(journey.duration_s for journey in found.options), 1
    )
    for row, journey in enumerate(found.options):
        top = _HEADER + row * _ROW
        middle = top + _ROW / 2
        mark = "★" if journey is found.better else "▶" if journey is found.asked else ""
        canvas.text((40, middle), mark, 28)
        canvas.text(
            (_BARS_LEFT - 16, middle),
            words.clock(journey.start),
            32,
            INK if mark else FAINT_INK,
            "rm",
        )
        canvas.box(
            (_BARS_LEFT, top + 6, _BARS_LEFT + scale * journey.duration_s, top + _ROW - 6), RULE
        )
        hops = [hop for hop in journey.hops if hop.basis != Basis.NONE]
        left = float(_BARS_LEFT)
        for band in reversed(Band):
            seconds = sum(hop.seconds for hop in hops if hop.band == band)
            if seconds:
                canvas.box(
                    (left, top + 6, left + scale * seconds, top + _ROW - 6), BAND_COLOURS[band]
                )
            if scale * seconds > 40:
                canvas.text(
                    (left + scale * seconds / 2, middle),
                    str(words.in_minutes(seconds)),
                    26,
                    ink_on(BAND_COLOURS[band]),
                    "mm",
                )
            left += scale * seconds
        canvas.text(
            (_BARS_LEFT + scale * journey.duration_s + 14, middle),
            plain(words.minutes(t, journey.duration_s)),
            28,
            FAINT_INK,
        )
    if found.asked.has_loads:
        draw_legend(canvas, t, height - 75, _WIDTH)
    return canvas.png()
