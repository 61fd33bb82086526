"""What the bot knows of one station or one place."""

import asyncio
from collections.abc import Callable
from datetime import datetime

from bot.buttons.actions import Action
from bot.buttons.fields import code, named_end_of
from bot.handlers.context import UpdateContext
from bot.parsing.finder import located
from bot.parsing.request import KnownEndpoint, RequestedEndpoint, UnresolvedName
from bot.parsing.words.cues import Cue
from bot.views.reply import Reply
from bot.views.trips.asides import facility_reply
from bot.views.trips.nearby import nearby_reply
from bot.views.trips.questions import which_one
from bot.views.trips.station import station_reply
from core.advice.station_board import platforms
from core.network.infrastructure import Station
from core.network.place import Place
from core.places.endpoint_search import Named
from core.places.location import Location, nearest_station


async def on_station_button(context: UpdateContext) -> None:
    """A station or a place that the rider has picked, or Refresh."""
    named = named_end_of(context.button(1)[0], context.network)
    await context.acknowledge()
    await show_station(context, named, None)


async def show_station(
    context: UpdateContext, end: RequestedEndpoint, moment: datetime | None
) -> None:
    """A station's next trains from that moment or now; a place's stations; or a question."""
    if isinstance(end, Station):
        day = await context.realtime.day(moment or context.now)
        leaving = await asyncio.to_thread(platforms, day, end, moment or context.now)
        await context.show(station_reply(context.t, day, end, leaving, moment or context.now))
    elif isinstance(end, UnresolvedName):
        await context.say(
            await ask_which(context, end.text, lambda found: Action.STATION.data(code(found)))
        )
    elif end and isinstance(location := located(context.network, end), Location):
        reached = location.reached(step_free=context.profile.step_free)
        await context.show(nearby_reply(context.t, context.network, location, reached))
    else:
        await context.say(context.t("Name a station after the command: /station A"))


async def show_topic(context: UpdateContext, topic: Cue, end: KnownEndpoint) -> None:
    """Its toilets, exits or lifts, or its nearest station. A place's are its nearest station's."""
    reached = located(context.network, end)
    if topic == Cue.NEAREST or (topic == Cue.EXIT and isinstance(reached, Location)):
        await show_station(context, end, None)
    else:
        await context.say(
            facility_reply(context.t, context.network, nearest_station(reached), topic)
        )


async def ask_which(
    context: UpdateContext, text: str, data: Callable[[Named], str], *, may_be_place: bool = True
) -> Reply:
    """Offers what fits the text or, if nothing does, the names that resemble it."""
    finder = context.finder

    def choices() -> tuple[list[Named], bool]:
        fitting = finder.find_ends(text).found if may_be_place else finder.find(text).stations
        kinds = (Station, Place) if may_be_place else (Station,)
        offered = [one for one in fitting or finder.ends.suggest(text) if isinstance(one, kinds)]
        return offered, bool(fitting)

    offered, fits = await asyncio.to_thread(choices)
    return which_one(
        context.t, context.network, text, offered, data, fits=fits, may_be_place=may_be_place
    )
