"""Weights that learn: from the routes that a rider marks as taken, and from the quiz."""

import asyncio
from collections.abc import Collection, Mapping
from itertools import islice

from bot.buttons.actions import StaleButtonError
from bot.buttons.fields import number_of, pack_terms, unpack_terms
from bot.buttons.trips import unpack
from bot.handlers.context import UpdateContext
from bot.handlers.permissions import button_owner
from bot.handlers.trips.trip import to_query
from bot.views.personal.prefs import prefs_reply, quiz_result_reply
from bot.views.personal.quiz import question_reply
from core.advice.alternatives import alternatives
from core.places.location import nearest_station
from core.riders.learning import QUIZ_QUESTIONS, Choice, learn, most_telling
from core.riders.quiz import by_trip
from core.riders.weights import Terms, Weights
from core.storage.riders.profiles import CHOICES_USED

_MAX_TRIP_NUMBER = 999


async def on_take_button(context: UpdateContext) -> None:
    """Keeps the route shown as a choice over its alternatives."""
    request = unpack(context.button(1)[0], context.network)
    if context.user_id is None or not (request.origin and request.destination and request.time):
        raise StaleButtonError
    is_learning = context.profile.is_learning
    context.toast(
        context.t("Noted. I will learn from it.")
        if is_learning
        else context.t("Noted. Send /prefs auto, and I will learn from such choices.")
    )
    found = (await context.planner.plan(to_query(context, request))).found
    taken = found.winners.get(request.preference)
    if taken and (others := [other.terms for other in alternatives(found, taken).values()]):
        # One choice for a trip and an hour: a rider who changes their mind has still chosen once.
        origin, destination = map(nearest_station, (found.query.origin, found.query.destination))
        key = f"{origin.id} {destination.id} {found.query.time:%Y-%m-%dT%H}"
        choices = await _keep_choice(context, context.user_id, key, Choice(taken.terms, others))
        if is_learning:
            await _refit(context, context.user_id, choices)


async def start_learning(
    context: UpdateContext, user_id: int, choices: Mapping[str, Choice] | None = None
) -> None:
    """Fits the weights to these choices or the stored ones, now and after each new one."""
    await context.acknowledge()
    choices = choices or await context.store.profiles.choices(user_id)
    profile = context.profile.with_weights(
        await _refit(context, user_id, choices), is_learning=True
    )
    await context.show(
        prefs_reply(context.t, user_id, profile, len(choices), has_premiums=context.has_premiums)
    )


async def ask_question(
    context: UpdateContext,
    user_id: int,
    number: int,
    choices: Mapping[str, Choice] | None = None,
    asked: Collection[int] = (),
) -> None:
    """The question that would tell the most, given these choices or the stored ones.

    It is on a trip that is not among `asked`. With none left, the quiz ends.
    """
    await context.acknowledge()
    choices = choices or await context.store.profiles.choices(user_id)
    trips = by_trip(await context.planner.choice_pairs())
    left = [trip for trip in range(len(trips)) if trip not in asked]
    never_answered = [
        trip
        for trip in left
        if not any(_question_key(a.terms, b.terms) in choices for a, b in trips[trip])
    ]
    if questions := [(trip, pair) for trip in never_answered or left for pair in trips[trip]]:
        terms = [(first.terms, second.terms) for _, (first, second) in questions]
        trip, pair = questions[await asyncio.to_thread(most_telling, [*choices.values()], terms)]
        await context.show(question_reply(context.t, user_id, number, pair, {*asked, trip}))
    elif number > 1:
        await _end_quiz(context, user_id, choices)
    elif asked:
        await context.show(context.t("That was my last question. Your preferences are unchanged."))
    else:
        await context.say(context.t("This network has too few alternative routes for a quiz."))


async def on_quiz_button(context: UpdateContext) -> None:
    """Keeps the answer unless it is Skip, and asks the next question or shows the result."""
    owner, number, *rest = context.button(3, 4, 5)
    # Skip has no terms, and an answer from release 0.1 has no trips.
    packed, trips = (rest, []) if len(rest) == 2 else (rest[:-1], rest[-1].split("."))
    asked = {number_of(trip, 0, _MAX_TRIP_NUMBER) for trip in trips}
    current, terms = number_of(number, 1, QUIZ_QUESTIONS), [*map(unpack_terms, packed)]
    if not (user_id := button_owner(context, owner)):
        return
    if not terms:
        await ask_question(context, user_id, current, asked=asked)
        return
    taken, other = terms
    key = _question_key(taken, other)
    choices = await _keep_choice(context, user_id, key, Choice(taken, [other]))
    if current < QUIZ_QUESTIONS:
        await ask_question(context, user_id, current + 1, choices, asked)
    else:
        await _end_quiz(context, user_id, choices)


async def on_learn_button(context: UpdateContext) -> None:
    """Starts the quiz, or the learning."""
    owner, what = context.button(2)
    if user_id := button_owner(context, owner):
        await (
            ask_question(context, user_id, 1)
            if what == "quiz"
            else start_learning(context, user_id)
        )


async def _end_quiz(context: UpdateContext, user_id: int, choices: Mapping[str, Choice]) -> None:
    if context.profile.is_set_by_hand:
        weights = await asyncio.to_thread(learn, list(choices.values()))
        await context.show(quiz_result_reply(context.t, user_id, weights))
    else:
        await start_learning(context, user_id, choices)


async def _keep_choice(
    context: UpdateContext, user_id: int, key: str, choice: Choice
) -> dict[str, Choice]:
    """Returns the rider's latest choices, with this one first."""
    profiles = context.store.profiles
    await profiles.keep_choice(user_id, key, choice, context.now)
    earlier = (item for item in (await profiles.choices(user_id)).items() if item[0] != key)
    return dict([(key, choice), *islice(earlier, CHOICES_USED - 1)])


async def _refit(context: UpdateContext, user_id: int, choices: Mapping[str, Choice]) -> Weights:
    weights = await asyncio.to_thread(learn, list(choices.values()))
    await context.store.profiles.set_weights(user_id, weights, is_learning=True)
    return weights


def _question_key(first: Terms, second: Terms) -> str:
    return "quiz " + " ".join(sorted(map(pack_terms, (first, second))))
