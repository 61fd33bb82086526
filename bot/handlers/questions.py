"""Questions in words about a station, a line or the network, rather than about a trip."""

from collections.abc import Sequence

from bot.handlers.context import UpdateContext
from bot.handlers.crowding.crowd import show_crowding
from bot.handlers.drafts import Memory, keep_topic
from bot.handlers.lines import show_hours, show_line, show_map
from bot.handlers.status import show_status
from bot.handlers.trips.station import show_station, show_topic
from bot.parsing.finder import located
from bot.parsing.message import Message
from bot.parsing.request import (
    Fault,
    KnownEndpoint,
    NotUnderstoodError,
    RequestedEndpoint,
    UnresolvedName,
    UnresolvedNameError,
)
from bot.parsing.scopes import NamedScope
from bot.parsing.words.cues import FACILITIES, UNKNOWN_TOPICS, Cue
from bot.views.trips.asides import NOT_KNOWN
from bot.views.trips.nearby import exit_reply
from core.network.infrastructure import Station
from core.network.place import Place
from core.places.location import Location, nearest_station
from core.routing.preference import Preference

_OF_TRAINS = (Cue.FIRST, Cue.LAST, Cue.HOURS, Cue.NEXT_TRAIN)
_CHOOSING_A_LINE = (Cue.ALSO, Cue.TAKE, Cue.CHANGE, Cue.VIA, Cue.OK, Cue.DO_NOT_MIND, Cue.PREFER)


async def answer_question(context: UpdateContext, message: Message, memory: Memory) -> bool:
    """False, with nothing said, if the message is about a trip or asks none of these."""
    request = message.request
    named = [end for end in (request.origin, request.destination) if end]
    if len(named) == 2:
        return message.has(Cue.EXIT) and await _answer_which_exit(context, named)
    subject = next(iter(named), None)
    if message.unknown_line and not (subject or memory.has_a_trip):
        raise NotUnderstoodError(Fault.LINE, message.unknown_line)
    is_going_there = subject is not None and subject is request.destination
    is_an_answer = bool(memory.draft and subject)  # to "Where from?"
    is_an_end = isinstance(subject, KnownEndpoint) and (is_going_there or is_an_answer)
    if topic := _station_topic(message, subject, memory):
        await _answer_about_a_station(context, topic, subject, memory)
    elif message.has(*UNKNOWN_TOPICS) and not is_an_end:
        await context.say(context.t(NOT_KNOWN[request.asides[0]]))
    elif message.has(Cue.MAP):
        await show_map(context, message.line)
    elif is_going_there or (is_an_answer and not message.has(*_OF_TRAINS, Cue.CROWDING)):
        return False
    else:
        return await _answer_about_trains(context, message, subject, memory)
    return True


def _station_topic(message: Message, subject: RequestedEndpoint, memory: Memory) -> Cue | None:
    """Its toilets, exits or lifts, or which is nearest, if the message asks for one of those."""
    request = message.request
    topic = next((one for one in (*FACILITIES, Cue.NEAREST) if message.has(one)), None)
    if message.is_lone and request.step_free and not (memory.draft or request.time):
        topic = topic or Cue.LIFT  # "is X accessible?"
    is_a_wish = topic == Cue.LIFT and not subject and memory.has_a_trip  # "we need lifts"
    return None if is_a_wish or message.has(*_OF_TRAINS) else topic


async def _answer_about_trains(
    context: UpdateContext, message: Message, subject: RequestedEndpoint, memory: Memory
) -> bool:
    request, line = message.request, message.line
    moment = request.time or context.now
    is_of_the_trip = memory.has_a_trip and not (line or subject)
    asks_for_trains = message.has(*_OF_TRAINS)
    changes_the_line = memory.has_a_trip and message.has(*_CHOOSING_A_LINE)
    if _asks_for_crowding(message, memory) and not is_of_the_trip:
        station = _station(context, subject) if subject else None
        is_on_it = not station or line in context.network.lines_at(station)
        await show_crowding(context, NamedScope(line if is_on_it else None, station), moment)
    elif message.has(Cue.HOURS) and isinstance(subject, Place | Location):
        await context.say(context.t(NOT_KNOWN[Cue.HOURS]))
    elif asks_for_trains and subject:
        await show_station(context, subject, request.time)
    elif message.has(Cue.HOURS) or (asks_for_trains and not is_of_the_trip):
        await show_hours(context, line, moment)
    elif message.has(Cue.STATUS, Cue.BROKEN) and not (memory.last_trip and request.avoid):
        await show_status(context, line, _station(context, subject) if subject else None)
    elif line and not (subject or changes_the_line):
        await show_line(context, line)
    else:
        return False
    return True


def _asks_for_crowding(message: Message, memory: Memory) -> bool:
    """With no trip to have it, "when is line 2 less crowded?" is no wish."""
    wants_calm = message.request.preference == Preference.LEAST_CROWDED and not memory.has_a_trip
    if message.line and message.has(Cue.WHEN):
        return True
    return message.has(Cue.CROWDING) or (wants_calm and bool(message.line or message.is_lone))


async def _answer_about_a_station(
    context: UpdateContext, topic: Cue, subject: RequestedEndpoint, memory: Memory
) -> None:
    if not subject and topic != Cue.NEAREST and memory.last_trip:  # "which exit?"
        subject = memory.last_trip.destination
    if subject:
        await show_topic(context, topic, _known(subject))
        return
    await keep_topic(context, topic)
    t = context.t
    await context.say(
        t(
            "Share your location (tap 📎, then Location), or name a place, and I will find its "
            "stations."
        )
        if topic == Cue.NEAREST
        else t("At which station?")
    )


async def _answer_which_exit(context: UpdateContext, named: Sequence[RequestedEndpoint]) -> bool:
    """For a station and a place within a walk of it, in either order."""
    for station, place in (named, named[::-1]):
        if isinstance(station, Station) and isinstance(place, KnownEndpoint):
            location = located(context.network, place)
            if isinstance(location, Location):
                reached = location.reached(step_free=context.profile.step_free)
                if station in reached.walks_s:
                    await context.say(exit_reply(context.t, station, place, reached))
                    return True
    return False


def _known(end: RequestedEndpoint) -> KnownEndpoint:
    if isinstance(end, UnresolvedName):
        raise UnresolvedNameError(end.text, may_be_place=True)
    assert end
    return end


def _station(context: UpdateContext, end: RequestedEndpoint) -> Station:
    return nearest_station(located(context.network, _known(end)))
