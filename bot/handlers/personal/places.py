"""/save, and the rider's usual trips. Places are never listed outside a private chat."""

import asyncio
import re
from collections.abc import Mapping
from dataclasses import replace

from telegram import Message

from bot.buttons.ends import pack_end
from bot.buttons.fields import short_hash
from bot.handlers.context import UpdateContext
from bot.handlers.drafts import drop_draft, keep_command, waiting_command
from bot.handlers.permissions import person_in_private
from bot.parsing.finder import located
from bot.parsing.keywords import any_of
from bot.parsing.request import KnownEndpoint, Request, RequestedEndpoint, TooFarError
from bot.parsing.saved import HOME, MAX_PLACE_NAME_CHARS, WORK, place_key
from bot.parsing.text import tidy
from bot.parsing.words.vocabulary import Keyword
from bot.telegram.updates import is_edit, message_of
from bot.views.personal.places import places_reply, where_is
from core.network.model import Network
from core.places.location import Location
from core.places.station_search import MAX_NAME_CHARS
from core.places.walks import locate
from core.storage.riders.ends import StoredEnd, restore, to_stored
from core.storage.riders.profiles import MAX_PLACES

_NAME_AND_END = re.compile(rf"(\S+?)[\s:=]+(.+)|({any_of(Keyword.SAVED_NAME)})(.+)")
_RECENT_TRIPS = 4


async def on_save(context: UpdateContext) -> None:
    """Saves what follows the name, or the location replied to, or else asks. Alone, it lists."""
    if not await person_in_private(context):
        return
    name, where = _name_and_end(context.text)
    message = message_of(context.update)
    if not name:
        await _show_places(context)
    elif not await _may_save(context, name):
        return
    elif where:
        await _save(context, name, await asyncio.to_thread(context.finder.one_end, where))
    elif location := shared_location(context.network, message and message.reply_to_message):
        await _save(context, name, location)
    else:
        await keep_command(context, "")
        await context.say(where_is(context.t, name))


async def save_if_awaited(context: UpdateContext, location: Location | None = None) -> bool:
    """Gives the location, or else the message's text, to a /save that waits. False if none does."""
    if not context.is_private or is_edit(context.update):
        return False
    waiting = await waiting_command(context)
    if not waiting or waiting.command != "save":
        return False
    name, _ = _name_and_end(waiting.text)
    if location is None:
        context.typed = f"/save {name} {context.text}"  # so that a question can run it again
        await on_save(context)
    elif await _may_save(context, name):
        await _save(context, name, location)
    return True


async def on_unsave_button(context: UpdateContext) -> None:
    """Removes one place."""
    (removed,) = context.button(1)
    if await person_in_private(context):
        places = context.profile.places.items()
        await _set_places(context, {name: at for name, at in places if short_hash(name) != removed})


def shared_location(network: Network, message: Message | None) -> Location | None:
    """The message's location or venue, if any. One far from every station raises TooFarError."""
    point = message and (message.venue.location if message.venue else message.location)
    if not (message and point):
        return None
    position = point.latitude, point.longitude
    if not (location := locate(network, position)):
        raise TooFarError(position)
    title = message.venue.title[:MAX_NAME_CHARS] if message.venue else ""
    return replace(location, name="".join(char if char.isprintable() else " " for char in title))


def with_saved_ends(context: UpdateContext, request: Request) -> Request:
    """A saved location comes back from a button or a draft as a copy. This makes it itself."""

    def itself(end: RequestedEndpoint) -> RequestedEndpoint:
        if not isinstance(end, Location) or end.position:
            return end
        packed = pack_end(end)
        return next((own for own in context.places.values() if pack_end(own) == packed), end)

    return replace(request, origin=itself(request.origin), destination=itself(request.destination))


def with_usual_origin(context: UpdateContext, request: Request) -> Request:
    """Going home starts at work, and going to work at home. A group is not shown that."""
    if request.origin or not context.is_private:
        return request
    home, work = map(context.places.get, (HOME, WORK))
    if not (home and work and request.destination in (home, work)):
        return request
    return replace(request, origin=work if request.destination is home else home)


async def recent_trips(context: UpdateContext) -> list[tuple[KnownEndpoint, KnownEndpoint]]:
    """The latest first. Outside a private chat there are none."""
    if not (context.is_private and context.user_id):
        return []
    stored = await context.store.conversations.recent_trips(context.user_id, _RECENT_TRIPS)
    trips = ([restore(context.network, end) for end in trip] for trip in stored)
    return [(origin, destination) for origin, destination in trips if origin and destination]


def _name_and_end(text: str) -> tuple[str, str]:
    """The name to save under, and the words for where that is. Either may be empty."""
    text = tidy(text).strip(" :=")
    if place_key(text) not in (HOME, WORK) and (both := _NAME_AND_END.fullmatch(text)):
        return place_key(both[1] or both[3]), both[2] or both[4]
    return place_key(text), ""


async def _may_save(context: UpdateContext, name: str) -> bool:
    """If not, it says why."""
    t, places = context.t, context.profile.places
    if len(name) > MAX_PLACE_NAME_CHARS or context.services.search.named(name):
        refusal = t(
            "Give the place a name of up to {n} characters that no station has.",
            n=MAX_PLACE_NAME_CHARS,
        )
    elif name not in places and len(places) >= MAX_PLACES:
        refusal = t("You can save at most {n} places. Remove one in /save first.", n=MAX_PLACES)
    else:
        return True
    await context.say(refusal)
    return False


async def _save(context: UpdateContext, name: str, end: KnownEndpoint) -> None:
    reached, stored = located(context.network, end), to_stored(end)
    if reached.position and not restore(context.network, stored):  # rounded out of reach
        raise TooFarError(reached.position)
    await drop_draft(context)
    await _set_places(context, {**context.profile.places, name: stored})


async def _set_places(context: UpdateContext, places: Mapping[str, StoredEnd]) -> None:
    """Only in a private chat, whose id is its rider's."""
    await context.store.profiles.set_places(context.chat_id, places)
    context.profile = replace(context.profile, places=places)
    await _show_places(context)


async def _show_places(context: UpdateContext) -> None:
    names, recent = list(context.profile.places), await recent_trips(context)
    await context.show(places_reply(context.t, names, context.places, recent))
