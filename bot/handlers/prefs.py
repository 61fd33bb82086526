"""/prefs: a rider's weights."""

from bot.handlers.turn import Turn
from bot.parsing.buttons import StaleButtonError
from bot.parsing.weights import parse_weights
from bot.views.prefs import prefs_reply, weights_refused
from core.errors import InputError
from core.riders.weights import Weights


async def on_prefs(turn: Turn) -> None:
    if turn.user_id is None:
        await turn.say(turn.t("This is personal. Ask me in a private chat."))
    elif turn.text.lower() in ("reset", "default", "重置"):
        await _set(turn, turn.user_id, None)
    elif turn.text:
        try:
            weights = parse_weights(turn.text, turn.profile.weights)
        except InputError:
            await turn.say(weights_refused(turn.t))
        else:
            await _set(turn, turn.user_id, weights)
    else:
        await turn.say(prefs_reply(turn.t, turn.user_id, turn.profile.weights))


async def on_weights_button(turn: Turn) -> None:
    owner, *numbers = turn.button(4)
    try:
        w1, alpha, beta = map(float, numbers)
        weights = Weights(w1, round(1 - w1, 9), alpha, beta)
    except ValueError:
        raise StaleButtonError from None
    if turn.user_id is None or owner != str(turn.user_id):
        await turn.acknowledge(turn.t("These are someone else's. Send /prefs for your own."))
        return
    await turn.acknowledge()
    await _set(turn, turn.user_id, weights)


async def _set(turn: Turn, user_id: int, weights: Weights | None) -> None:
    await turn.services.riders.set_weights(user_id, weights)
    await turn.show(
        prefs_reply(turn.t, user_id, (await turn.services.riders.profile(user_id)).weights)
    )
