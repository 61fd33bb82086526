"""The buttons under a route."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, join
from bot.parsing.request import MARGINS, Intent, Request
from bot.views import words
from bot.views.reply import Button, rows
from bot.views.trips.fares import other_price
from bot.views.trips.itinerary import transfer_count
from bot.views.trips.wishes import OFFERS, giving_up
from core.advice.alternatives import walk_saved_s
from core.advice.hindrances import Hindrance
from core.advice.wishes import Wish
from core.planner import Plan
from core.routing.journey import Journey
from core.routing.preference import Preference

EARLIER, LATER = "-", "+"  # after the request, in the data of a button that steps in time
_ANSWERED_IN_TEXT = (Action.SHOW, Action.DETAILS, Action.ASK)
_SOON = timedelta(minutes=30)  # a rider who leaves later than this has no train to report on


def route_buttons(
    t: Translator,
    pinned: Request,
    journey: Journey,
    offered: Mapping[Preference, Journey],
    plan: Plan,
    now: datetime,
) -> list[list[Button]]:
    """`pinned` has the ends and the time of the answer, so buttons lead to the same trip."""
    is_now = pinned.is_pinned_now
    back = replace(leaving_at(pinned, None), origin=pinned.destination, destination=pinned.origin)
    fresh = replace(pinned, time=None, is_pinned_now=False) if is_now else pinned

    def button(label: Html, action: Action, request: Request = pinned) -> Button:
        gives_text = action in _ANSWERED_IN_TEXT and request.intent != Intent.WHEN
        return Button(label, action.data(pack(request)), works_inline=gives_text)

    extras = []
    if offered:
        extras.append(button(t("I'll take this"), Action.TAKE))
    if journey.red_s:
        when = replace(pinned, intent=Intent.WHEN, onward=None, is_hour_unsure=False)
        extras.append(button(t("When to leave"), Action.ASK, when))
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
    corrections = [
        other_time_button(t, pinned, now),
        give_up_button(t, pinned, plan.detour.wishes) if plan.detour else None,
        open_ends_button(t, pinned, plan.hindrance),
    ]
    steps = [
        Button(label, Action.SHOW.data(pack(pinned), step), works_inline=True)
        for label, step in ((t("‹ Earlier"), EARLIER), (t("Later ›"), LATER))
    ]
    return [*([one] for one in corrections if one), *offers, steps, *rows(extras, 3), tools]


def open_ends_button(t: Translator, request: Request, hindrance: Hindrance | None) -> Button | None:
    """The same trip by the nearest open station, where an end is closed."""
    if not (hindrance and (ends := hindrance.open_ends)):
        return None
    moved = replace(
        request,
        origin=ends.origin or request.origin,
        destination=ends.destination or request.destination,
    )
    return show_button(t("Route by the open station"), moved)


def show_button(label: Html, request: Request) -> Button:
    """Shows that request's answer in place of this one."""
    return Button(label, Action.SHOW.data(pack(request)), works_inline=True)


def other_time_button(t: Translator, request: Request, now: datetime) -> Button | None:
    """For the other half of the day, where the rider may have meant that."""
    if not (request.time and (other := request.other_time)):
        return None
    meant, understood = stated_time(request, other), stated_time(request, request.time)
    time = words.clock(meant)
    if meant.date() == now.date() != understood.date():
        label = t("I meant {time} today", time=time)
    elif meant.date() == now.date() + timedelta(1) != understood.date():
        label = t("I meant {time} tomorrow", time=time)
    else:
        label = t("I meant {time}", time=time)
    certain = replace(request, time=other, is_hour_unsure=False, is_rolled_over=False)
    return show_button(label, certain)


def give_up_button(t: Translator, request: Request, wishes: Iterable[Wish]) -> Button:
    """For the same trip without those wishes."""
    return show_button(t("Route without that condition"), giving_up(request, wishes))


def leaving_at(request: Request, time: datetime | None) -> Request:
    """The route from another time, without all that was said about the old one."""
    return replace(
        request,
        intent=Intent.ROUTE,
        time=time,
        arrive_by=False,
        is_rolled_over=False,
        is_pinned_now=False,
        is_hour_unsure=False,
        onward=None,
    )


def stated_time(request: Request, time: datetime) -> datetime:
    """One of the request's times as the rider would say it: for a train or flight, its own."""
    return time + MARGINS[request.onward] if request.onward else time


def extra_min(journey: Journey, other: Journey) -> int:
    """How many more minutes `journey` needs than `other`, each rounded as it is shown."""
    return words.in_minutes(journey.allowed_s) - words.in_minutes(other.allowed_s)


def _offer(t: Translator, preference: Preference, other: Journey, shown: Journey) -> Html:
    """What it is good for, and how it differs."""
    extra = extra_min(other, shown)
    time = t("{n} min", n=f"{extra:+}".replace("-", "−")) if extra else None
    transfers = transfer_count(t, other.transfers) if other.transfers != shown.transfers else None
    saved_s = walk_saved_s(other, shown)
    walk = t("walk −{time}", time=words.minutes(t, saved_s)) if saved_s else None
    name = join(" ", [t(OFFERS[preference]), time])
    return join(" · ", [name, transfers, walk, other_price(t, other, shown)])
