"""/start, /help, /lang, and whatever nothing else handles."""

from bot.handlers.turn import Turn
from bot.locales import LANGUAGES, Translator
from bot.parsing.buttons import StaleButtonError
from bot.views.daily import trip_buttons
from bot.views.welcome import help_reply, language_reply, start_reply

_LANGUAGE_WORDS = {
    "en": "en",
    "英": "en",
    "zh": "zh",
    "cn": "zh",
    "ch": "zh",
    "中": "zh",
    "简": "zh",
}


async def on_start(turn: Turn) -> None:
    trips = trip_buttons(turn.t, turn.places if turn.is_private else {}, await turn.recent_trips())
    await turn.say(start_reply(turn.t, turn.services.network, trips))


async def on_help(turn: Turn) -> None:
    await turn.say(help_reply(turn.t, turn.services.network, turn.bot.username))


async def on_lang(turn: Turn) -> None:
    typed = turn.text.lower()
    if language := _LANGUAGE_WORDS.get(typed[:2]) or _LANGUAGE_WORDS.get(typed[:1]):
        await _set_language(turn, language)
    else:
        await turn.say(language_reply(turn.t))


async def on_language_button(turn: Turn) -> None:
    (language,) = turn.button(1)
    if language not in LANGUAGES:
        raise StaleButtonError
    await _set_language(turn, language)


async def on_unknown_button(turn: Turn) -> None:
    raise StaleButtonError


async def on_anything_else(turn: Turn) -> None:
    await turn.say(turn.t("I did not understand that. Send a trip as A to B, or see /help."))


async def _set_language(turn: Turn, language: str) -> None:
    if not await turn.may_manage_chat():
        return
    await turn.acknowledge()
    await turn.services.chats.set_language(turn.chat_id, language)
    t = Translator(language)
    if turn.is_private:
        await turn.services.riders.set_language(turn.chat_id, language)
    await turn.show(language_reply(t))
