"""/privacy, /export and /forget."""

import orjson

from bot.handlers.context import UpdateContext
from bot.handlers.permissions import button_owner, person, person_in_private
from bot.parsing.keywords import says
from bot.parsing.words.vocabulary import Keyword
from bot.views.personal.privacy import confirm_forgetting, privacy_reply
from bot.views.reply import Document, Reply
from core.storage.riders.privacy import forget, held_on


async def on_privacy(context: UpdateContext) -> None:
    """What is kept, and for how long."""
    await context.say(privacy_reply(context.t))


async def on_export(context: UpdateContext) -> None:
    """Sends the rider's rows as a JSON file."""
    if user_id := await person_in_private(context):
        held = await held_on(context.store.session, user_id, context.network.places)
        content = orjson.dumps(held, option=orjson.OPT_INDENT_2 | orjson.OPT_NON_STR_KEYS)
        caption = context.t("All that I hold on you. Times are Unix seconds.")
        context.response.is_remembered = False
        await context.say(Reply(caption, document=Document("metrobot.json", content)))


async def on_forget(context: UpdateContext) -> None:
    """Asks first, unless the command ends in "confirm"."""
    if not (user_id := await person(context)):
        return
    if says(context.text, Keyword.CONFIRM):
        await _forget(context, user_id)
    else:
        await context.say(confirm_forgetting(context.t, user_id))


async def on_forget_button(context: UpdateContext) -> None:
    """The answer to that question."""
    owner, is_sure = context.button(2)
    if user_id := button_owner(context, owner):
        await (
            _forget(context, user_id)
            if is_sure == "1"
            else context.show(context.t("Nothing was erased."))
        )


async def _forget(context: UpdateContext, user_id: int) -> None:
    """The first wording is stored with the effect, and is true whatever follows."""
    t, response = context.t, context.response

    async def confirm_if_scrubbed() -> None:
        if not context.services.database.is_scrub_due:
            response.reply = Reply(t("Done. I hold nothing on you now."))

    response.is_remembered = False
    await context.show(
        t(
            "Your data is deleted. Its last traces in my database's files go as soon as nothing "
            "is reading them."
        )
    )
    await forget(context.store.session, user_id)
    await context.store.session.write(then=confirm_if_scrubbed)
