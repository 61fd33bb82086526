"""/save, and the rider's usual trips. Places are never listed outside a private chat."""

import asyncio
import re
from collections.abc import Mapping
from dataclasses import replace

from bot.buttons.fields import short_hash
from bot.handlers.context import UpdateContext
from bot.handlers.permissions import person_in_private
from bot.parsing.request import Request
from bot.parsing.saved import HOME, MAX_PLACE_NAME_CHARS, WORK, place_key
from bot.parsing.sentence import tidy
from bot.views.personal.places import places_reply
from core.network.model import Station, StationId
from core.storage.riders.profiles import MAX_PLACES

_NAME_AND_STATION = re.compile(r"(家|公司|\S+?)[\s:=]+(.+)|(家|公司)(.+)")
_RECENT_TRIPS = 4


async def on_save(context: UpdateContext) -> None:
    """Saves the place that follows the command, if any, and lists them all."""
    if not (user_id := await person_in_private(context)):
        return
    t, places = context.t, context.profile.places
    if named := _NAME_AND_STATION.fullmatch(tidy(context.text)):
        name = place_key(named[1] or named[3])
        if len(name) > MAX_PLACE_NAME_CHARS or context.services.search.named(name):
            await context.say(
                t(
                    "Give the place a name of up to {n} characters that no station has.",
                    n=MAX_PLACE_NAME_CHARS,
                )
            )
            return
        if name not in places and len(places) >= MAX_PLACES:
            await context.say(
                t("You can save at most {n} places. Remove one in /save first.", n=MAX_PLACES)
            )
            return
        station = await asyncio.to_thread(context.finder.one_station, named[2] or named[4])
        await _set_places(context, user_id, {**places, name: station.id})
    await _show_places(context)


async def on_unsave_button(context: UpdateContext) -> None:
    """Removes one place."""
    (removed,) = context.button(1)
    if user_id := await person_in_private(context):
        places = context.profile.places.items()
        kept = {name: station_id for name, station_id in places if short_hash(name) != removed}
        await _set_places(context, user_id, kept)
        await _show_places(context)


def with_usual_origin(context: UpdateContext, request: Request) -> Request:
    """Going home starts at work, and going to work at home. A group is not shown that."""
    home, work = context.places.get(HOME), context.places.get(WORK)
    is_usual = context.is_private and home and work and request.destination in (home, work)
    if request.origin or not is_usual:
        return request
    return replace(request, origin=work if request.destination is home else home)


async def recent_trips(context: UpdateContext) -> list[tuple[Station, Station]]:
    """The latest first. Outside a private chat there are none."""
    if not (context.is_private and context.user_id):
        return []
    stations = context.network.stations
    trips = await context.store.conversations.recent_trips(context.user_id, _RECENT_TRIPS)
    return [
        (stations[origin], stations[destination])
        for origin, destination in trips
        if origin in stations and destination in stations
    ]


async def _set_places(
    context: UpdateContext, user_id: int, places: Mapping[str, StationId]
) -> None:
    await context.store.profiles.set_places(user_id, places)
    context.profile = replace(context.profile, places=places)


async def _show_places(context: UpdateContext) -> None:
    await context.show(places_reply(context.t, context.places, await recent_trips(context)))
