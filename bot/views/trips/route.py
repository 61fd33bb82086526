"""The answer to a trip."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.locales import Html, Translator, join
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Reply, lines
from bot.views.trips.fares import fare_note, money
from bot.views.trips.itinerary import (
    itinerary,
    journey_sources,
    rough_percent,
    step_free_note,
    summary,
)
from bot.views.trips.last_departure import last_departure_note
from bot.views.trips.live import alerts_note, hindrance_note
from bot.views.trips.no_route import no_route_reply
from bot.views.trips.questions import already_there
from bot.views.trips.route_buttons import extra_min, route_buttons, stated_time
from bot.views.trips.title import title
from bot.views.trips.wishes import OFFERS, detour_note, onward_note, wishes_note
from core.advice.alternatives import alternatives
from core.network.calendar import MINUTE_S, service_date
from core.network.model import Network
from core.planner import Plan
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Recommendation

_JUST_LEFT = timedelta(minutes=1)  # a time is typed in whole minutes


def plan_reply(
    t: Translator, network: Network, request: Request, plan: Plan, now: datetime
) -> Reply:
    """The route that the rider asked for, or why there is none."""
    found, query = plan.found, plan.found.query
    if found.journeys:
        return _with_holidays_note(t, network, query, _route_reply(t, network, request, plan, now))
    if found.walk_s is not None:
        walk = t("You can walk there in about {time}.", time=words.walk(t, found.walk_s))
        is_named = words.own_name(t, query.origin) and words.own_name(t, query.destination)
        return Reply(lines(title(t, query) if is_named else None, walk))
    if query.goes_nowhere:
        return already_there(t, query.origin)
    return _with_holidays_note(t, network, query, no_route_reply(t, network, request, plan, now))


def commute_reply(
    t: Translator, network: Network, request: Request, plan: Plan, now: datetime
) -> Reply:
    """As `plan_reply`, under a title that says why it comes unasked."""
    reply = plan_reply(t, network, request, plan, now)
    return replace(reply, text=lines(t("Your commute today"), reply.text))


def won_by(t: Translator, found: Recommendation, journey: Journey) -> Html:
    """The preferences under which a journey is the best."""
    return join(
        t(", "), (t(label) for name, label in OFFERS.items() if found.winners[name] is journey)
    )


def outcome(t: Translator, journey: Journey, *, with_start: bool) -> Html:
    """How long it takes, and when the rider is there."""
    leave = t("leave at {time}", time=words.clock(journey.start)) if with_start else None
    arrive = t("arrive about {time}", time=words.arrival_clock(journey.end))
    return join(" · ", [summary(t, journey), leave, arrive])


def day_note(t: Translator, request: Request, journey: Journey, now: datetime) -> Html | None:
    """Names the day, unless it is plainly today."""
    day = words.day_name(t, journey.start.date(), now.date())
    if request.is_rolled_over and request.time:
        return t(
            "{time} has passed today, so this is for {day}.",
            time=words.clock(stated_time(request, request.time)),
            day=day,
        )
    # After midnight, "tomorrow" may mean either day.
    is_plain = journey.start.date() == now.date() == service_date(now)
    return (
        t("For {day}.", day=day)
        if request.time and not (is_plain or request.is_pinned_now)
        else None
    )


def last_train_warning(t: Translator, journey: Journey) -> Html | None:
    """Names the lines on which the journey leaves no room for a missed train."""
    late = dict.fromkeys(words.line_name(t, leg.line) for leg in journey.legs if leg.is_among_last)
    if not late:
        return None
    return t(
        "⚠️ This uses the last train, or nearly, on {lines}. Allow 10 min to spare.",
        lines=join(t(", "), late),
    )


def _with_holidays_note(t: Translator, network: Network, query: Query, reply: Reply) -> Reply:
    day = service_date(query.time, network.timezone)
    if network.calendar.knows(day):
        return reply
    note = t(
        "Holidays are not known yet for {year}, so the kind of day may be wrong.", year=day.year
    )
    return replace(reply, text=lines(reply.text, note))


def _route_reply(
    t: Translator, network: Network, request: Request, plan: Plan, now: datetime
) -> Reply:
    found, query = plan.found, plan.found.query
    journey = found.winners[request.preference]
    offered = alternatives(found, journey)
    fastest = found.winners[Preference.FASTEST]
    text = lines(
        title(t, query, journey),
        outcome(t, journey, with_start=query.arrive_by),
        fare_note(t, journey),
        day_note(t, request, journey, now),
        t("It has already left.") if journey.departure < now - _JUST_LEFT else None,
        onward_note(t, request, is_met=True),
        wishes_note(t, request, query, journey),
        detour_note(t, plan.detour) if plan.detour else None,
        _trade_off(t, journey, fastest) if fastest in offered.values() else None,
        None if found.is_exact else t("This is the best that I found. A better route may exist."),
        plan.hindrance and hindrance_note(t, network, plan.hindrance, now, has_route=True),
        "",
        itinerary(t, network, query, journey),
        "",
        alerts_note(t, network, [journey], now, plan.hindrance, has_details=True),
        step_free_note(t, journey),
        _tip(t, journey, plan.emptier) if plan.emptier else None,
        last_train_warning(t, journey),
        last_departure_note(t, plan.last, now, journey) if plan.last else None,
        journey_sources(t, journey),
    )
    pinned = replace(
        request, time=query.time, is_pinned_now=request.is_pinned_now or request.time is None
    )
    return Reply(text, route_buttons(t, pinned, journey, offered, plan, now))


def _trade_off(t: Translator, journey: Journey, fastest: Journey) -> Html | None:
    extra = extra_min(journey, fastest)
    if extra < 1:
        return None
    gains = []
    if journey.fare and fastest.fare and (saved := fastest.fare.amount - journey.fare.amount) > 0:
        gains.append(t("{amount} less", amount=money(t, saved, journey.fare.currency)))
    if journey.has_neutral_loads or fastest.has_neutral_loads:
        if journey.exposure < fastest.exposure:
            gains.append(t("a better chance of room"))
    elif (red_s := fastest.red_s - journey.red_s) >= MINUTE_S:
        gains.append(t("{time} less on crowded trains", time=words.minutes(t, red_s)))
    elif journey.exposure < fastest.exposure:
        share = 1 - journey.exposure / fastest.exposure
        gains.append(t("{percent}% less crowding", percent=max(1, round(100 * share))))
    if journey.inferred_walks < fastest.inferred_walks:
        gains.append(t("less walking between stations"))
    shorter_s = fastest.transferring_s - journey.transferring_s
    if (fewer := fastest.transfers - journey.transfers) > 0:
        gains.append(t.plural("{n} change fewer", "{n} changes fewer", fewer))
    elif shorter_s >= MINUTE_S or not gains:
        gains.append(t("{time} less changing", time=words.minutes(t, max(shorter_s, MINUTE_S))))
    return t(
        "{n} min slower than the fastest, for {gains}.", n=extra, gains=join(t(" and "), gains)
    )


def _tip(t: Translator, journey: Journey, later: Journey) -> Html:
    return t(
        "💡 The {time} train is typically emptier: about {percent} full instead of {was}. You "
        "would arrive about {arrival}.",
        time=words.clock(later.departure),
        percent=rough_percent(later.legs[0].load or 0),
        was=rough_percent(journey.legs[0].load or 0),
        arrival=words.arrival_clock(later.end),
    )
