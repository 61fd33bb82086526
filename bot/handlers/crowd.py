"""/crowd: a line, a station or the whole network, now or at a given time."""

import asyncio

from bot.alerts.watching import watch_of
from bot.handlers.turn import Turn
from bot.parsing.places import parse_place
from bot.parsing.sentence import tidy
from bot.parsing.times import take_time
from bot.views.crowd import crowd_text
from bot.views.crowding_pictures import line_picture, network_picture
from bot.views.reply import Reply
from bot.views.subscriptions import watch_name
from core.crowding.outlook import Outlook

_STOPS_AROUND = 2


async def on_crowd(turn: Turn) -> None:
    text, when = take_time(tidy(turn.text), turn.now)
    moment = when.time or turn.now
    place = await asyncio.to_thread(parse_place, text, turn.finder)
    day = await turn.services.conditions.day(moment)
    if not day.loads.is_known:
        await turn.say(
            turn.t("There is no crowding data for this network. /report adds what you see.")
        )
        return
    outlook = await asyncio.to_thread(Outlook, day)
    watch = await watch_of(turn.services, outlook, place)
    caption = crowd_text(
        turn.t, outlook, outlook.rows(watch), watch_name(turn.t, outlook, watch), moment, turn.now
    )
    if place.line and not place.station:
        picture = await asyncio.to_thread(line_picture, turn.t, day, place.line, moment)
    else:
        around = {each: None for each in (place.station, place.end) if each}
        for track in outlook.tracks:
            if place.station in track.stations and not place.end:
                at = track.stations.index(place.station)
                around |= dict.fromkeys(track.stations[at : at + _STOPS_AROUND + 1])
        picture = await asyncio.to_thread(network_picture, turn.t, day, moment, list(around))
    await turn.say(Reply(caption, picture=picture))
