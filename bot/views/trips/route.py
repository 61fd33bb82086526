"""The answer to a trip."""

from dataclasses import replace
from datetime import datetime

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold, join
from bot.parsing.request import STILL_NOW, Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.fares import fare_note, money
from bot.views.trips.itinerary import itinerary, journey_sources, step_free_note, summary
from bot.views.trips.questions import already_there
from bot.views.trips.route_buttons import OFFERS, extra_min, route_buttons
from core.advice.alternatives import alternatives
from core.network.calendar import MINUTE_S, service_date
from core.network.model import Network, Station
from core.places.location import nearest_station
from core.planner import Plan
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Recommendation


def plan_reply(
    t: Translator, network: Network, request: Request, plan: Plan, now: datetime
) -> Reply:
    """The route that the rider asked for, or why there is none."""
    found, query = plan.found, plan.found.query
    if found.journeys:
        return _with_holidays_note(t, network, query, _route_reply(t, request, plan, now))
    if found.walk_s is not None:
        walk = t("You can walk there in about {time}.", time=words.walk(t, found.walk_s))
        is_named = words.own_name(t, query.origin) and words.own_name(t, query.destination)
        return Reply(lines(title(t, query) if is_named else None, walk))
    if query.goes_nowhere:
        return already_there(t, query.origin)
    return _with_holidays_note(t, network, query, _no_service_reply(t, network, request, plan, now))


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


def title(t: Translator, query: Query, journey: Journey | None = None) -> Html:
    """A nameless location goes by the station that the journey uses, or else the nearest."""
    ends = query.origin, query.destination
    stations = (
        (journey.legs[0].board.station, journey.legs[-1].alight.station)
        if journey
        else tuple(map(nearest_station, ends))
    )
    names = (
        words.own_name(t, end) or words.station_name(t, station)
        for end, station in zip(ends, stations, strict=True)
    )
    return bold(" → ".join(names))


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
            time=words.clock(request.time),
            day=day,
        )
    # After midnight, "tomorrow" may mean either day.
    is_plain = journey.start.date() == now.date() == service_date(now)
    return (
        t("For {day}.", day=day)
        if request.time and not (is_plain or request.is_pinned_now)
        else None
    )


def wishes_note(t: Translator, request: Request, query: Query) -> Html | None:
    """Repeats the preference and constraints that were understood, if there are any."""
    avoided = join(t(", "), (words.place_name(t, place) for place in request.avoid))
    no_transfer = join(t(", "), sorted(words.station_name(t, at) for at in query.no_change_at))
    notes = [
        t(OFFERS[request.preference]) if request.preference != Preference.BALANCED else None,
        t("Step-free") if query.step_free else None,
        query.via and t("Via {station}", station=words.station_name(t, query.via)),
        query.by_line and t("By {line}", line=words.line_name(t, query.by_line)),
        query.change_at
        and t("Changing at {station}", station=words.station_name(t, query.change_at)),
        t("No change at {stations}", stations=no_transfer) if no_transfer else None,
        t("Avoiding {places}", places=avoided) if avoided else None,
    ]
    return join(" · ", notes) or None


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


def _route_reply(t: Translator, request: Request, plan: Plan, now: datetime) -> Reply:
    found, query = plan.found, plan.found.query
    journey = found.winners[request.preference]
    offered = alternatives(found, journey)
    fastest = found.winners[Preference.FASTEST]
    text = lines(
        title(t, query, journey),
        outcome(t, journey, with_start=query.arrive_by),
        fare_note(t, journey),
        day_note(t, request, journey, now),
        t("It has already left.") if journey.departure < now - STILL_NOW else None,
        wishes_note(t, request, query),
        _trade_off(t, journey, fastest) if fastest in offered.values() else None,
        None if found.is_exact else t("This is the best that I found. A better route may exist."),
        "",
        itinerary(t, query, journey),
        "",
        step_free_note(t, journey),
        _tip(t, journey, plan.emptier) if plan.emptier else None,
        last_train_warning(t, journey),
        journey_sources(t, journey),
    )
    pinned = replace(
        request, time=query.time, is_pinned_now=request.is_pinned_now or request.time is None
    )
    return Reply(text, route_buttons(t, pinned, journey, offered, now))


def _no_service_reply(
    t: Translator, network: Network, request: Request, plan: Plan, now: datetime
) -> Reply:
    query, nearest = plan.found.query, plan.nearest
    trip, wishes = title(t, query, nearest), wishes_note(t, request, query)
    if not plan.found.is_exact:
        why = t("I stopped looking before I found a route. Try again with fewer conditions.")
        return Reply(lines(trip, why, wishes))
    if nearest is None and (outside := words.outside_timetable(t, network, query.time.date())):
        return Reply(lines(trip, outside))
    if nearest is None:
        why = t("No train connects these stations within a day of that time.")
        if query.step_free:
            why = _why_not_step_free(t, network, query)
        return Reply(lines(trip, why, wishes))
    asked = words.clock(query.time)
    when = {
        "time": bold(words.clock(nearest.start)),
        "day": words.day_name(t, nearest.start.date(), now.date()),
        "arrival": words.arrival_clock(nearest.end),
    }
    if request.arrive_by and nearest.end <= query.time:
        why = t("No train arrives near {time}.", time=asked)
        then = t(
            "The last one before it leaves at {time} ({day}) and arrives about {arrival}.", **when
        )
    else:
        why = (
            t("No train gets you there by {time}.", time=asked)
            if request.arrive_by
            else t("No train makes this trip at {time}.", time=asked)
        )
        then = t("The first one leaves at {time} ({day}) and arrives about {arrival}.", **when)
    instead = replace(request, time=nearest.start, arrive_by=False, is_rolled_over=False)
    button = Button(t("Show that journey"), Action.SHOW.data(pack(instead)), works_inline=True)
    return Reply(lines(trip, why, then, wishes), [[button]])


def _why_not_step_free(t: Translator, network: Network, query: Query) -> Html:
    known = network.step_free
    for end, by_stop in ((query.origin, known.entering), (query.destination, known.leaving)):
        stops = network.stops_at[end] if isinstance(end, Station) else ()
        if stops and not any(by_stop.get(stop, True) for stop in stops):
            return t(
                "{station} is not step-free. Try a station next to it.",
                station=words.end_name(t, end),
            )
    return t("No step-free journey connects these stations within a day of that time.")


def _trade_off(t: Translator, journey: Journey, fastest: Journey) -> Html | None:
    extra = extra_min(journey, fastest)
    if extra < 1:
        return None
    gains = []
    if journey.fare and fastest.fare and (saved := fastest.fare.amount - journey.fare.amount) > 0:
        gains.append(t("{amount} less", amount=money(t, saved, journey.fare.currency)))
    if (red_s := fastest.red_s - journey.red_s) >= MINUTE_S:
        gains.append(t("{time} less in red", time=words.minutes(t, red_s)))
    elif journey.exposure < fastest.exposure:
        share = 1 - journey.exposure / fastest.exposure
        gains.append(t("{percent}% less crowding", percent=max(1, round(100 * share))))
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
        "💡 The {time} train is typically emptier: {percent} full instead of {was}. You would "
        "arrive about {arrival}.",
        time=words.clock(later.departure),
        percent=f"{later.legs[0].load:.0%}",
        was=f"{journey.legs[0].load:.0%}",
        arrival=words.arrival_clock(later.end),
    )
