"""Plain text: a trip, a change to the last one, an answer, a question or small talk."""

from dataclasses import replace

from bot.handlers.context import UpdateContext
from bot.handlers.drafts import Memory, drop_draft, recall
from bot.handlers.personal.places import save_if_awaited
from bot.handlers.questions import answer_question
from bot.handlers.trips.asking import message_in, on_cancel, proceed
from bot.handlers.trips.station import show_station, show_topic
from bot.handlers.welcome import on_help, on_start
from bot.parsing.follow_ups import changes_the_last_trip, completed, followed, is_beside_the_trip
from bot.parsing.message import Message
from bot.parsing.request import KnownEndpoint, Request
from bot.parsing.words.cues import EVENTS, Cue


async def on_text(context: UpdateContext) -> None:
    """In a private chat, or in reply to the bot."""
    message = await message_in(context)
    request = message.request
    if message.is_lone and not request.time and await save_if_awaited(context):
        return
    is_whole = request.origin and request.destination
    draft, last, topic = memory = Memory() if is_whole else await recall(context)
    if await answer_question(context, message, memory):
        return
    if topic and isinstance(request.origin, KnownEndpoint) and not request.destination:
        await drop_draft(context)
        await show_topic(context, topic, request.origin)
    elif _is_chatter(message, memory):
        await _answer_small_talk(context, message)
    elif last and changes_the_last_trip(message):
        await proceed(context, followed(last, message, context.now))
    elif replace(request, left_out=()) == Request() and not message.has(Cue.FARE, Cue.HOW_LONG):
        await _answer_small_talk(context, message)
    elif draft:
        await proceed(
            context,
            completed(draft, request, is_lone=message.is_lone, is_a_change=message.has(Cue.ALSO)),
        )
    elif message.is_lone and _is_about_the_name(context, message):
        await show_station(context, request.origin, request.time)
    elif message.is_lone:
        await proceed(context, replace(request, origin=None, destination=request.origin), last=last)
    else:
        await proceed(context, request, last=last)


def _is_chatter(message: Message, memory: Memory) -> bool:
    """With no trip in hand, a day among unknown words does not begin one."""
    if memory.has_a_trip:
        return is_beside_the_trip(message)
    request = message.request
    is_only_a_day = request == Request(time=request.time) and not message.time.clock
    return message.is_chatter or (is_only_a_day and message.has(Cue.WORD))


def _is_about_the_name(context: UpdateContext, message: Message) -> bool:
    """A name with no more than a time asks for its trains, and not for the way there."""
    request = message.request
    bare = Request(
        request.origin, time=request.time, by_line=request.by_line, left_out=request.left_out
    )
    is_bare = replace(request, is_rolled_over=False, is_hour_unsure=False, doubts=()) == bare
    is_saved = request.origin in context.places.values() or message.has(Cue.HOME, Cue.WORK)
    return is_bare and not (is_saved or message.has(Cue.FARE, Cue.HOW_LONG, *EVENTS, Cue.HOW_TO_GO))


async def _answer_small_talk(context: UpdateContext, message: Message) -> None:
    t = context.t
    if message.has(Cue.CANCEL):
        await on_cancel(context)
    elif message.has(Cue.HELP):
        await on_help(context)
    elif message.has(Cue.COMPLAINT):
        await context.say(t("Sorry about that. Send the trip as A to B, and I will try again."))
    elif message.has(Cue.THANKS):
        await context.say(t("You are welcome. Have a good trip!"))
    elif message.has(Cue.GREETING):
        await on_start(context)
    elif message.has(Cue.OK):
        await context.say(t("All right. Send a trip whenever you like."))
    elif message.has(Cue.REVERSE, Cue.EARLIER, Cue.LATER, Cue.ANOTHER_WAY):
        await context.say(t("I have no trip of yours to change. Send one as A to B."))
    else:
        await context.say(t("I did not understand that. Send a trip as A to B, or see /help."))
