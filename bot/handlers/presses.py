"""Which handler a pressed button goes to, and where its answer is shown."""

from collections.abc import Mapping

from telegram import Chat

from bot.buttons.actions import (
    Action,
    ExpiredButtonError,
    StaleButtonError,
    is_stand_in,
    read_press,
)
from bot.buttons.fields import named_end_of
from bot.handlers.context import Handler, UpdateContext
from bot.handlers.drafts import load_command
from bot.handlers.messages import Command
from bot.handlers.permissions import is_admin, may_manage_chat
from bot.handlers.text import on_text
from bot.telegram.sending import Address
from bot.telegram.updates import Typed
from bot.views.reply import plain

# These change a chat's settings, or answer a question that was put to the chat.
_OF_THE_CHAT = (Action.ALERTS, Action.LANGUAGE, Action.PICK, Action.CONTINUE, Action.SWAP)


async def handle_press(
    context: UpdateContext, buttons: Mapping[Action, Handler], commands: Mapping[str, Command]
) -> None:
    """In a channel, a subscriber's press is answered in their own chat with the bot."""
    action, context.parts = read_press(await _data(context))
    chat = context.update.effective_chat
    if chat and chat.type == Chat.CHANNEL:
        if action in _OF_THE_CHAT:
            if not await may_manage_chat(context):
                return
        elif context.user_id and not await is_admin(context):
            _answer_in_private(context, context.user_id)
    if action == Action.PICK:
        await _run_command_again(context, commands)
    else:
        await buttons[action](context)


async def _data(context: UpdateContext) -> str:
    query = context.update.callback_query
    data = (query and query.data) or ""
    if not is_stand_in(data):
        return data
    stored = await context.store.button_requests.data(data, int(context.now.timestamp()))
    if stored is None:
        raise ExpiredButtonError
    return stored


def _answer_in_private(context: UpdateContext, user_id: int) -> None:
    response, t = context.response, context.t
    response.address = Address(user_id)
    context.toast(t("I have answered in our private chat."))
    response.toast_if_refused = plain(
        t("Start a private chat with @{bot}, then press again.", bot=context.bot.username)
    )


async def _run_command_again(context: UpdateContext, commands: Mapping[str, Command]) -> None:
    """The rider has said which station or place their command or their text meant."""
    picked = named_end_of(context.button(1)[0], context.network)
    context.typed, unresolved, picks = await load_command(context)
    context.picks = {**picks, unresolved.casefold(): picked}
    if not (name := Typed.of(context.typed).command):
        await on_text(context)
    elif name in commands:
        await commands[name].handler(context)
    else:
        raise StaleButtonError
