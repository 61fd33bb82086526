"""The buttons under a route."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, join, translatable
from bot.parsing.request import Intent, Request
from bot.views import words
from bot.views.reply import Button, rows
from bot.views.trips.fares import other_price
from bot.views.trips.itinerary import transfer_count
from core.routing.journey import Journey
from core.routing.preference import Preference

OFFERS = {
    Preference.BALANCED: translatable("Best for you"),
    Preference.FASTEST: translatable("Fastest"),
    Preference.LEAST_CROWDED: translatable("Less crowded"),
    Preference.FEWEST_TRANSFERS: translatable("Fewer changes"),
}
_ANSWERED_IN_TEXT = (Action.SHOW, Action.DETAILS, Action.ASK)
_SOON = timedelta(minutes=30)  # a rider who leaves later than this has no train to report on


def route_buttons(
    t: Translator,
    pinned: Request,
    journey: Journey,
    offered: Mapping[Preference, Journey],
    now: datetime,
) -> list[list[Button]]:
    """`pinned` has the ends and the time of the answer, so buttons lead to the same trip."""
    is_now = pinned.is_pinned_now
    back = Request(
        pinned.destination,
        pinned.origin,
        time=None if is_now else (journey.end + timedelta(seconds=59)).replace(second=0),
        avoid=pinned.avoid,
        via=pinned.via,
        step_free=pinned.step_free,
    )
    fresh = replace(pinned, time=None, is_pinned_now=False) if is_now else pinned

    def button(label: Html, action: Action, request: Request = pinned) -> Button:
        gives_text = action in _ANSWERED_IN_TEXT and request.intent != Intent.WHEN
        return Button(label, action.data(pack(request)), works_inline=gives_text)

    extras = []
    if offered:
        extras.append(button(t("I take this one"), Action.TAKE))
    if journey.red_s:
        extras.append(button(t("When to leave"), Action.ASK, replace(pinned, intent=Intent.WHEN)))
    if journey.departure - _SOON <= now <= journey.arrival:
        extras.append(button(t("Report"), Action.REPORT))
    tools = [
        button(t("Map"), Action.MAP),
        button(t("Details"), Action.DETAILS),
        button(t("Return trip"), Action.ASK, back),
        button(t("Refresh"), Action.SHOW, fresh),
    ]
    offers = [
        [button(_offer(t, name, other, journey), Action.SHOW, replace(pinned, preference=name))]
        for name, other in offered.items()
    ]
    return [*offers, *rows(extras, 3), tools]


def extra_min(journey: Journey, other: Journey) -> int:
    """How many more minutes `journey` needs than `other`, each rounded as it is shown."""
    return words.in_minutes(journey.allowed_s) - words.in_minutes(other.allowed_s)


def _offer(t: Translator, preference: Preference, other: Journey, shown: Journey) -> Html:
    """What it is good for, and how it differs."""
    extra = extra_min(other, shown)
    time = t("{n} min", n=f"{extra:+}".replace("-", "−")) if extra else None
    transfers = transfer_count(t, other.transfers) if other.transfers != shown.transfers else None
    return join(
        " · ", [join(" ", [t(OFFERS[preference]), time]), transfers, other_price(t, other, shown)]
    )
