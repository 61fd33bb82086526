"""/prefs quiz: either-or questions on real trips."""

from collections.abc import Collection

from bot.buttons.actions import Action
from bot.buttons.fields import pack_terms
from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.itinerary import summary
from core.riders.learning import QUIZ_QUESTIONS
from core.riders.quiz import ChoicePair
from core.routing.journey import Journey

_LETTERS = "AB"


def question_reply(
    t: Translator, user_id: int, number: int, pair: ChoicePair, asked: Collection[int]
) -> Reply:
    """Two journeys to choose from. Each answer carries the cost terms of both.

    Every button carries `asked`, the numbers of the trips that this quiz has shown.
    """
    trips = ".".join(map(str, sorted(asked)))
    # Sides alternate, or the best route under the default weights would always be A.
    options = pair[::-1] if number % 2 else pair
    text = [
        t("Question {n} of {count}: which would you take?", n=number, count=QUIZ_QUESTIONS),
        bold(words.stretch(t, pair[0].legs[0].board.station, pair[0].legs[-1].alight.station)),
    ]
    buttons = []
    for letter, journey, other in zip(_LETTERS, options, options[::-1], strict=True):
        text += [Html(), join(" · ", [bold(letter), summary(t, journey)]), *_facts(t, journey)]
        terms = pack_terms(journey.terms), pack_terms(other.terms)
        buttons.append(Button(Html(letter), Action.QUIZ.data(user_id, number, *terms, trips)))
    skip = Button(t("Skip"), Action.QUIZ.data(user_id, number, trips))
    return Reply(lines(*text), [[*buttons, skip]])


def _facts(t: Translator, journey: Journey) -> list[Html]:
    facts = []
    for leg in journey.legs:
        full = t("{percent} full", percent=f"{leg.load:.0%}") if leg.load is not None else None
        dots = words.dots([hop.load for hop in leg.hops]) if full else None
        facts.append(
            join(" · ", [words.line_name(t, leg.line), words.minutes(t, leg.ride_s), full, dots])
        )
    if journey.transfers:
        facts.append(
            t(
                "{time} walking and waiting to change",
                time=words.minutes(t, journey.transferring_s),
            )
        )
    return facts
