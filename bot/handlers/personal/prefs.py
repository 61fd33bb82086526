"""/prefs: a rider's weights, and whether they travel step-free."""

from dataclasses import replace

from bot.buttons.fields import number_of, unpack_weights
from bot.handlers.context import UpdateContext
from bot.handlers.permissions import button_owner, person
from bot.handlers.personal.learning import ask_question, start_learning
from bot.parsing.keywords import says, switch_in
from bot.parsing.weights import parse_weights
from bot.parsing.words.vocabulary import Keyword
from bot.views.personal.prefs import prefs_reply, weights_refused
from core.errors import InputError
from core.riders.weights import Weights
from core.storage.riders.profiles import Profile


async def on_prefs(context: UpdateContext) -> None:
    """Shows the weights, sets them, or starts learning them."""
    if not (user_id := await person(context)):
        return
    word = context.text.lower()
    if says(word, Keyword.RESET):
        await _set(context, user_id, None)
    elif says(word, Keyword.AUTO):
        await start_learning(context, user_id)
    elif says(word, Keyword.QUIZ):
        await ask_question(context, user_id, 1)
    elif (step_free := switch_in(word, Keyword.STEP_FREE)) is not None:
        await _set_step_free(context, user_id, step_free)
    elif word:
        try:
            weights = parse_weights(
                context.text, context.profile.weights, context.profile.weights.gamma
            )
        except InputError:
            await context.say(weights_refused(context.t, has_premiums=context.has_premiums))
        else:
            await _set(context, user_id, weights)
    else:
        await _show(context, user_id, context.profile)


async def on_weights_button(context: UpdateContext) -> None:
    """A preset, or a step in one weight."""
    owner, *numbers = context.button(4, 5, 6)
    weights = unpack_weights(numbers)
    if user_id := button_owner(context, owner):
        await _set(context, user_id, weights)


async def on_step_free_button(context: UpdateContext) -> None:
    """It carries the value to set, so that pressing twice is the same as once."""
    owner, value = context.button(2)
    step_free = bool(number_of(value, 0, 1))
    if user_id := button_owner(context, owner):
        await _set_step_free(context, user_id, step_free)


async def _set(context: UpdateContext, user_id: int, weights: Weights | None) -> None:
    await context.store.profiles.set_weights(user_id, weights)
    await _show(context, user_id, context.profile.with_weights(weights))


async def _set_step_free(context: UpdateContext, user_id: int, step_free: bool) -> None:
    await context.store.profiles.set_step_free(user_id, step_free)
    await _show(context, user_id, replace(context.profile, step_free=step_free))


async def _show(context: UpdateContext, user_id: int, profile: Profile) -> None:
    choices = await context.store.profiles.choices(user_id) if profile.is_learning else {}
    await context.show(
        prefs_reply(context.t, user_id, profile, len(choices), has_premiums=context.has_premiums)
    )
