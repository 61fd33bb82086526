"""/crowd: a line, a station or the whole network, now or at a given time."""

import asyncio
from datetime import datetime

from bot.handlers.context import UpdateContext
from bot.handlers.crowding.scopes import scope_of
from bot.parsing.message import take_time
from bot.parsing.moments import when
from bot.parsing.scopes import NamedScope, parse_scope
from bot.parsing.text import tidy
from bot.views.crowding.crowd import crowd_text
from bot.views.crowding.subscriptions import scope_name
from bot.views.pictures.crowding import line_picture, network_picture
from bot.views.reply import Reply
from core.crowding.forecast import CrowdingForecast

_STOPS_AROUND = 2


async def on_crowd(context: UpdateContext) -> None:
    """A picture with a caption. The whole network, if nothing is named."""
    text, said = await asyncio.to_thread(take_time, tidy(context.text), context.finder, context.now)
    moment = when(said, context.now).time or context.now
    named = await asyncio.to_thread(parse_scope, text, context.finder)
    await show_crowding(context, named, moment)


async def show_crowding(context: UpdateContext, named: NamedScope, moment: datetime) -> None:
    """Answers with the crowding of what was named, at that moment."""
    day = await context.realtime.day(moment)
    if not day.loads.is_known:
        await context.say(
            context.t("There is no crowding data for this network. /report adds what you see.")
        )
        return
    forecast = await context.services.draw(CrowdingForecast, day)
    scope = await scope_of(context.planner, forecast, named)
    caption = crowd_text(
        context.t,
        forecast,
        forecast.rows(scope),
        scope_name(context.t, forecast, scope),
        moment,
        context.now,
        context.planner.loads_provenance,
        is_trip=bool(named.end),
    )
    if named.line and not named.station:
        picture = await context.services.draw(line_picture, context.t, day, named.line, moment)
    else:
        asked = [station for station in (named.station, named.end) if station]
        around = dict.fromkeys(asked)
        for track in forecast.tracks:
            if named.station in track.stations and not named.end:
                at = track.stations.index(named.station)
                around |= dict.fromkeys(track.stations[at : at + _STOPS_AROUND + 1])
        picture = await context.services.draw(
            network_picture, context.t, day, moment, list(around), marked=asked
        )
    await context.say(Reply(caption, picture=picture))
