"""What the bot can tell about a line or the whole network: its map, hours and stations."""

import asyncio
from datetime import datetime

from bot.handlers.context import UpdateContext
from bot.locales import bold
from bot.telegram.updates import Typed
from bot.views import words
from bot.views.lines import line_hours_text, line_stations_text, network_hours_text
from bot.views.pictures.system_map import system_map
from bot.views.reply import Document, Reply, lines
from core.advice.line_hours import line_hours, network_hours
from core.crowding.tracks import line_paths
from core.network.infrastructure import Line


async def on_map(context: UpdateContext) -> None:
    """/map: the network, or the line that is named."""
    line = context.services.search.line(context.text)
    is_unread = line is None and Typed.of(context.typed).command and context.text.strip()
    await show_map(context, line, unread=context.text if is_unread else "")


async def show_map(context: UpdateContext, line: Line | None, *, unread: str = "") -> None:
    """The network goes as a file: Telegram would shrink a photo until its names were lost."""
    t = context.t
    picture = await context.services.draw(system_map, t, context.network, line)
    if line:
        await context.say(Reply(bold(words.line_name(t, line)), picture=picture))
        return
    caption = lines(
        bold(words.network_name(t, context.network)),
        t("I know no line called “{text}”, so here they all are.", text=words.echo(unread))
        if unread
        else None,
        t("Open the map and zoom in to read the names. For one line, add its name after /map."),
    )
    await context.say(Reply(caption, document=Document("metro-map.png", picture)))


async def show_hours(context: UpdateContext, line: Line | None, moment: datetime) -> None:
    """A line's first and last trains on that moment's service day, or the network's for None."""
    day = await context.realtime.day(moment)
    if line:
        termini = await asyncio.to_thread(line_hours, day, line, line_paths(day, line))
        await context.say(line_hours_text(context.t, day, line, termini, context.now))
    else:
        await context.say(network_hours_text(context.t, day, network_hours(day), context.now))


async def show_line(context: UpdateContext, line: Line) -> None:
    """A line's stations in order, with their interchanges."""
    day = await context.realtime.day(context.now)
    await context.say(line_stations_text(context.t, day, line))
