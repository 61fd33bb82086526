"""/privacy, /export and /forget."""

import orjson

from bot.handlers.turn import Turn
from bot.views.privacy import confirm_forgetting, privacy_reply
from bot.views.reply import plain
from core.storage.privacy import forget, held_on


async def on_privacy(turn: Turn) -> None:
    await turn.say(privacy_reply(turn.t))


async def on_export(turn: Turn) -> None:
    if user_id := await turn.in_private():
        held = await held_on(turn.services.database, user_id)
        document = orjson.dumps(held, option=orjson.OPT_INDENT_2 | orjson.OPT_NON_STR_KEYS)
        caption = plain(turn.t("All that I hold on you. Times are Unix seconds."))
        await turn.bot.send_document(user_id, document, caption=caption, filename="metrobot.json")


async def on_forget(turn: Turn) -> None:
    if not (user_id := await turn.person()):
        return
    if turn.text.lower() in ("confirm", "确认"):
        await _forget(turn, user_id)
    else:
        await turn.say(confirm_forgetting(turn.t, user_id))


async def on_forget_button(turn: Turn) -> None:
    owner, is_sure = turn.button(2)
    if user_id := await turn.owner(owner):
        await (
            _forget(turn, user_id) if is_sure == "1" else turn.show(turn.t("Nothing was erased."))
        )


async def _forget(turn: Turn, user_id: int) -> None:
    await forget(turn.services.database, user_id)
    turn.is_remembered = False
    await turn.show(turn.t("Done. I hold nothing on you now."))
