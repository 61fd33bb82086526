"""/status: what is known of how the trains are running."""

import asyncio
from collections.abc import Sequence

from bot.handlers.context import UpdateContext
from bot.locales import Html, bold, join
from bot.parsing.scopes import parse_scope
from bot.parsing.text import tidy
from bot.views import words
from bot.views.reply import lines
from bot.views.status import Status, status_text
from core.crowding.alert_scope import AlertScope
from core.network.infrastructure import Line, Station
from core.realtime.concerns import concerns, each_once
from core.realtime.freshness import is_fresh
from core.realtime.punctuality import punctuality
from core.timetable.service_day import Liveness


async def on_status(context: UpdateContext) -> None:
    """The whole network, if nothing is named. Of a stretch, the lines that join its ends."""
    named = await asyncio.to_thread(parse_scope, tidy(context.text), context.finder)
    if named.station and named.end and not named.line:
        at_start, at_end = map(context.network.lines_at, (named.station, named.end))
        joining = [line for line in at_start if line in at_end] or [*at_start, *at_end]
        await context.say(await status_of(context, joining))
    else:
        await show_status(context, named.line, None if named.end else named.station)


async def show_status(context: UpdateContext, line: Line | None, station: Station | None) -> None:
    """Answers with what is known of a line, a station, or with neither the network."""
    if station and line not in context.network.lines_at(station):
        line = None
    await context.say(await status_of(context, [line] if line else [], station))


async def status_of(
    context: UpdateContext, chosen: Sequence[Line], station: Station | None = None
) -> Html:
    """Under a title. With no lines chosen, of all that call at the station or in the network."""
    t, network, now = context.t, context.network, context.now
    station_id = station.id if station else None
    wanted = [AlertScope(line.id, None, station_id) for line in chosen]
    wanted = wanted or [AlertScope(station_id=station_id)]
    disruptions = each_once(
        disruption
        for disruption in await context.realtime.disruptions()
        if any(concerns(network, disruption, scope) for scope in wanted)
    )
    day = await context.realtime.day(now)
    running = await asyncio.to_thread(punctuality, day, day.seconds(now))
    shown = chosen or (network.lines_at(station) if station else network.lines.values())
    status = Status(
        disruptions,
        {line: running[line] for line in shown if line in running},
        _liveness(context, day.liveness),
    )
    names = [words.place_name(t, place) for place in (station, *chosen) if place]
    title = join(" · ", [join(" · ", names) or words.network_name(t, network), words.clock(now)])
    return lines(bold(title), status_text(t, network, status, now))


def _liveness(context: UpdateContext, of_times: Liveness) -> Liveness:
    """Of all the sources, with those that give only alerts."""
    now = context.now.timestamp()
    ages_s = [now - (source.timestamp or 0) for source in context.realtime.sources.values()]
    if of_times == Liveness.STALE or not all(is_fresh(age_s, on_trains=False) for age_s in ages_s):
        return Liveness.STALE
    return Liveness.FRESH if ages_s else Liveness.NONE
