"""Where every update comes in. It leaves as an effect to commit and a response to send."""

from collections.abc import Mapping
from typing import NamedTuple

from telegram import Chat, Update

from bot.buttons.actions import Action, ExpiredButtonError, StaleButtonError
from bot.buttons.fields import code
from bot.handlers.context import Handler, UpdateContext
from bot.handlers.drafts import keep_command
from bot.handlers.membership import on_membership
from bot.handlers.messages import Command, handle_message
from bot.handlers.presses import handle_press
from bot.handlers.response import Response
from bot.handlers.trips.inline import on_inline_query
from bot.handlers.trips.station import ask_which
from bot.locales import translator
from bot.parsing.request import NotUnderstoodError, TooFarError, UnresolvedNameError
from bot.services import Services
from bot.telegram.client import Client
from bot.telegram.updates import address_of, message_of, person_id
from bot.views.reply import Reply, plain
from bot.views.trips.questions import not_understood, too_far
from core.places.names import has_han
from core.storage.riders.profiles import Profile
from core.storage.riders.store import Store
from core.storage.unit_of_work import UnitOfWork


class Outcome(NamedTuple):
    """What handling an update came to. Nothing has been committed or sent yet."""

    effect: UnitOfWork
    response: Response


class Entry:
    """Gives each update its context, and passes it to its handler."""

    def __init__(
        self,
        services: Services,
        bot: Client,
        commands: Mapping[str, Command],
        buttons: Mapping[Action, Handler],
    ) -> None:
        self._services, self._bot = services, bot
        self._commands, self._buttons = commands, buttons

    async def handle(self, update: Update) -> Outcome:
        """What the bot cannot understand is answered too. Any other error is raised."""
        outcome = Outcome(UnitOfWork(self._services.database), _empty_response(update))
        context = await self._context(update, outcome)
        try:
            if update.callback_query:
                await handle_press(context, self._buttons, self._commands)
            elif update.inline_query:
                await on_inline_query(context)
            elif update.my_chat_member:
                await on_membership(context)
            elif message := message_of(update):
                await handle_message(context, message, self._commands)
        except ExpiredButtonError:
            context.toast(context.t("I no longer have that trip. Please ask for it again."))
        except StaleButtonError:
            context.toast(context.t("That button no longer works. Please ask again."))
        except NotUnderstoodError as error:
            await context.say(not_understood(context.t, error))
        except UnresolvedNameError as error:
            await keep_command(context, error.text)
            question = await ask_which(
                context,
                error.text,
                lambda found: Action.PICK.data(code(found)),
                may_be_place=error.may_be_place,
            )
            await context.show(question)
        except TooFarError as error:
            await context.say(too_far(context.t, context.network, error.position))
        return outcome

    async def _context(self, update: Update, outcome: Outcome) -> UpdateContext:
        services, user_id, message = self._services, person_id(update), message_of(update)
        profile = await services.store.profiles.profile(user_id) if user_id else Profile()
        typed = (message and message.text) or ""
        return UpdateContext(
            update=update,
            bot=self._bot,
            services=services,
            store=Store(outcome.effect),
            response=outcome.response,
            user_id=user_id,
            profile=profile,
            t=translator(await self._language(update, profile, typed)),
            now=services.now(),
            typed=typed,
        )

    async def _language(self, update: Update, profile: Profile, typed: str) -> str | None:
        """The chat's, else the rider's choice, else their Telegram's, else that of their text."""
        chat, user, store = update.effective_chat, update.effective_user, self._services.store
        is_shared = chat is not None and chat.type != Chat.PRIVATE
        return (
            (chat and is_shared and (await store.chats.settings(chat.id)).language)
            or profile.language
            or (user and user.language_code)
            or ("zh" if has_han(typed) else None)
        )


def apology(update: Update) -> Response:
    """For an update whose handler has failed. It needs no database."""
    user, response = update.effective_user, _empty_response(update)
    t = translator(user.language_code if user else None)
    sorry = t("Sorry, something went wrong on my side. Please try again.")
    response.is_remembered = False
    chat = update.effective_chat
    if message_of(update) or (update.callback_query and chat and chat.type != Chat.CHANNEL):
        response.reply, response.query_id = Reply(sorry), None  # a press may be answered already
    else:
        response.toast = plain(sorry)
    return response


def _empty_response(update: Update) -> Response:
    query = update.callback_query
    return Response(
        address_of(update),
        query_id=query.id if query else None,
        edits_inline=query.inline_message_id if query else None,
    )
