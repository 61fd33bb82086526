"""The only wiring: settings in, Application out."""

from typing import Any, TypeAlias

from telegram import Message
from telegram.ext import (
    Application,
    CallbackQueryHandler,
    CommandHandler,
    ExtBot,
    InlineQueryHandler,
    MessageHandler,
    filters,
)
from telegram.request import BaseRequest

from bot.handlers import asking, inline, prefs, station, trip, welcome
from bot.handlers.errors import on_error
from bot.handlers.turn import Context, Handler, callback
from bot.pacing import Pacer
from bot.parsing.buttons import Action
from bot.parsing.request import Question
from bot.services import Services
from bot.settings import Settings

App: TypeAlias = Application[ExtBot[Any], Context, Any, Any, Any, Any]

COMMANDS: dict[str, Handler] = {
    "start": welcome.on_start,
    "help": welcome.on_help,
    "lang": welcome.on_lang,
    "route": asking.trip_command(Question.ROUTE),
    "first": asking.trip_command(Question.FIRST),
    "last": asking.trip_command(Question.LAST),
    "station": station.on_station,
    "prefs": prefs.on_prefs,
}
BUTTONS: dict[Action, Handler] = {
    Action.SHOW: trip.on_show_button,
    Action.DETAILS: trip.on_details_button,
    Action.MAP: trip.on_map_button,
    Action.ASK: asking.on_ask_button,
    Action.CONTINUE: asking.on_continue_button,
    Action.SWAP: asking.on_swap_button,
    Action.STATION: station.on_station_button,
    Action.WEIGHTS: prefs.on_weights_button,
    Action.LANGUAGE: welcome.on_language_button,
    Action.HELP: welcome.on_help,
}


class _ToTheBot(filters.MessageFilter):
    """In a group, only a reply to the bot is meant for it."""

    def filter(self, message: Message) -> bool:
        replied = message.reply_to_message
        is_reply = bool(
            replied and replied.from_user and replied.from_user.id == message.get_bot().id
        )
        return not message.via_bot and (message.chat.type == message.chat.PRIVATE or is_reply)


def build_application(
    settings: Settings, services: Services, request: BaseRequest | None = None
) -> App:
    """`request` stands in for the connection to Telegram, as the terminal does."""
    token = settings.telegram_bot_token
    builder = (
        Application.builder()
        .token(token.get_secret_value().strip() if token else "0:terminal")
        .base_url(f"{settings.api_url.rstrip('/')}/bot")
        .rate_limiter(Pacer(settings.send_limit))
    )
    application: App = (
        builder.request(request).get_updates_request(request) if request else builder
    ).build()

    own_words = ~filters.IS_AUTOMATIC_FORWARD
    posted = own_words & (filters.UpdateType.MESSAGES | filters.UpdateType.CHANNEL_POSTS)
    to_the_bot = own_words & _ToTheBot()
    is_new = filters.UpdateType.MESSAGE  # a live location is edited at every move
    application.add_handlers(
        [
            MessageHandler(
                to_the_bot & filters.TEXT & ~filters.COMMAND, callback(services, asking.on_text)
            ),
            *(
                CommandHandler(name, callback(services, each), posted)
                for name, each in COMMANDS.items()
            ),
            MessageHandler(
                to_the_bot & is_new & filters.LOCATION, callback(services, asking.on_location)
            ),
            MessageHandler(
                filters.ChatType.PRIVATE & is_new & ~filters.StatusUpdate.ALL & ~filters.VIA_BOT,
                callback(services, welcome.on_anything_else),
            ),
            *(
                CallbackQueryHandler(callback(services, each), f"{action}(:|$)")
                for action, each in BUTTONS.items()
            ),
            CallbackQueryHandler(callback(services, welcome.on_unknown_button)),
            InlineQueryHandler(callback(services, inline.on_inline_query)),
        ]
    )
    application.add_error_handler(on_error)
    return application
