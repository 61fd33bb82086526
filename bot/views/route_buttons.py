"""The buttons under a route."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.locales import Html, Translator, join, translatable
from bot.parsing.buttons import Action, pack
from bot.parsing.request import Question, Request
from bot.views import words
from bot.views.itinerary import changes
from bot.views.reply import Button, rows
from core.routing.journey import Journey
from core.routing.ranking import Preference
from core.routing.recommender import Recommendation

OFFERS = {
    Preference.BALANCED: translatable("Best for you"),
    Preference.FASTEST: translatable("Fastest"),
    Preference.LEAST_CROWDED: translatable("Less crowded"),
    Preference.FEWEST_TRANSFERS: translatable("Fewer changes"),
}
_SOON = timedelta(minutes=30)  # a rider who leaves later than this has no train to report on


def route_buttons(
    t: Translator, pinned: Request, found: Recommendation, now: datetime
) -> list[list[Button]]:
    """`pinned` has the stations and the time of the answer, so buttons lead to the same trip."""
    journey = found.winners[pinned.preference]
    is_now = pinned.is_pinned_now
    back = Request(
        pinned.destination,
        pinned.origin,
        time=None if is_now else (journey.arrival + timedelta(seconds=59)).replace(second=0),
        avoid=pinned.avoid,
    )
    fresh = replace(pinned, time=None, is_pinned_now=False) if is_now else pinned

    def button(label: Html, action: Action, request: Request = pinned) -> Button:
        return Button(label, action.data(pack(request)))

    extras = []
    if len(found.journeys) > 1:
        extras.append(button(t("I take this one"), Action.TAKE))
    if journey.red_s:
        extras.append(
            button(t("When to leave"), Action.ASK, replace(pinned, question=Question.WHEN))
        )
    if journey.departure - _SOON <= now <= journey.arrival:
        extras.append(button(t("Report"), Action.REPORT))
    tools = [
        button(t("Map"), Action.MAP),
        button(t("Details"), Action.DETAILS),
        button(t("Return trip"), Action.ASK, back),
        button(t("Refresh"), Action.SHOW, fresh),
    ]
    return [*([each] for each in _offers(t, pinned, found)), *rows(extras, 3), tools]


def extra_min(journey: Journey, other: Journey) -> int:
    return words.in_minutes(journey.trial.duration_s) - words.in_minutes(other.trial.duration_s)


def _offers(t: Translator, pinned: Request, found: Recommendation) -> list[Button]:
    shown = found.winners[pinned.preference]
    offered = [shown]
    buttons = []
    for preference, label in OFFERS.items():
        other = found.winners[preference]
        if any(other is each for each in offered):
            continue
        offered.append(other)
        cost = [t(label), t("{n} min", n=f"{extra_min(other, shown):+}".replace("-", "−"))]
        if other.transfers != shown.transfers:
            cost += [Html("·"), changes(t, other.transfers)]
        buttons.append(
            Button(join(" ", cost), Action.SHOW.data(pack(replace(pinned, preference=preference))))
        )
    return buttons
