"""The command menu of each kind of chat, in each language."""

from telegram import (
    Bot,
    BotCommandScopeAllChatAdministrators,
    BotCommandScopeAllGroupChats,
    BotCommandScopeAllPrivateChats,
    BotCommandScopeDefault,
)

from bot.locales import LANGUAGES, Translator, translatable
from bot.views.reply import plain

_FOR_ALL = {
    "route": translatable("Find a route: A to B"),
    "station": translatable("Next trains at a station"),
    "last": translatable("The last journey from A to B"),
    "first": translatable("The first journey from A to B"),
    "prefs": translatable("Your balance of time, changes and crowding"),
    "help": translatable("What I can do"),
}
_FOR_ADMINS = {
    "lang": translatable("Language"),
}
_MENUS = (
    (BotCommandScopeDefault(), _FOR_ALL),
    (BotCommandScopeAllPrivateChats(), _FOR_ALL | _FOR_ADMINS),
    (BotCommandScopeAllGroupChats(), _FOR_ALL),
    (BotCommandScopeAllChatAdministrators(), _FOR_ALL | _FOR_ADMINS),
)


async def publish_menus(bot: Bot) -> None:
    for language in LANGUAGES:
        t = Translator(language)
        for scope, commands in _MENUS:
            described = [(name, plain(t(description))) for name, description in commands.items()]
            await bot.set_my_commands(
                described, scope, language_code=None if language == "en" else language
            )
