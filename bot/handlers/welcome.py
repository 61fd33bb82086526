"""/start, /help, /lang, and whatever nothing else handles."""

from bot.buttons.actions import StaleButtonError
from bot.handlers.context import UpdateContext
from bot.handlers.permissions import may_manage_chat
from bot.handlers.personal.places import recent_trips
from bot.locales import LANGUAGES, Translator, language_named
from bot.views.crowding.provenance import provenance_line
from bot.views.personal.places import trip_buttons
from bot.views.welcome import help_reply, language_reply, start_reply


async def on_start(context: UpdateContext) -> None:
    """/start offers the rider's usual trips, or one to try."""
    trips = trip_buttons(
        context.t, context.places if context.is_private else {}, await recent_trips(context)
    )
    await context.say(start_reply(context.t, context.network, trips))


async def on_help(context: UpdateContext) -> None:
    """/help."""
    day = await context.realtime.day(context.now)
    rests_on = (
        provenance_line(context.t, context.planner.loads_provenance)
        if day.loads.is_known
        else context.t("There is no crowding data for this network. /report adds what you see.")
    )
    await context.say(help_reply(context.t, context.network, context.bot.username, rests_on))


async def on_lang(context: UpdateContext) -> None:
    """/lang sets the language that follows it, or offers them all."""
    if language := language_named(context.text):
        await _set_language(context, language)
    else:
        await context.say(language_reply(context.t))


async def on_language_button(context: UpdateContext) -> None:
    """Sets the chat's language and, in private, the rider's."""
    (language,) = context.button(1)
    if language not in LANGUAGES:
        raise StaleButtonError
    await _set_language(context, language)


async def on_anything_else(context: UpdateContext) -> None:
    """An unknown command, or a kind of message that the bot has no words for."""
    await context.say(context.t("I did not understand that. Send a trip as A to B, or see /help."))


async def _set_language(context: UpdateContext, language: str) -> None:
    if not await may_manage_chat(context):
        return
    await context.store.chats.set_language(context.chat_id, language)
    t = Translator(language)
    if context.is_private:
        await context.store.profiles.set_language(context.chat_id, language)
    await context.show(language_reply(t))
