"""What the bot can tell about a line or the whole network: its map, hours and stations."""

import asyncio
from datetime import datetime

from bot.handlers.context import UpdateContext
from bot.views.lines import line_hours_text, line_stations_text, network_hours_text
from bot.views.pictures.crowding import network_picture
from bot.views.reply import Reply
from core.advice.line_hours import line_hours, network_hours
from core.network.model import Line


async def on_map(context: UpdateContext) -> None:
    """/map: the network."""
    day = await context.realtime.day(context.now)
    picture = await context.services.draw(network_picture, context.t, day, context.now)
    await context.say(Reply(context.t("Network map"), picture=picture))


async def show_hours(context: UpdateContext, line: Line | None, moment: datetime) -> None:
    """A line's first and last trains on that moment's service day, or the network's for None."""
    day = await context.realtime.day(moment)
    if line:
        termini = await asyncio.to_thread(line_hours, day, line)
        await context.say(line_hours_text(context.t, day, line, termini, context.now))
    else:
        await context.say(network_hours_text(context.t, day, network_hours(day), context.now))


async def show_line(context: UpdateContext, line: Line) -> None:
    """A line's stations in order, with their interchanges."""
    day = await context.realtime.day(context.now)
    await context.say(line_stations_text(context.t, day, line))
