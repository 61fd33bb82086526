"""Why a trip has no route, and what the rider can do instead."""

from collections.abc import Iterator
from datetime import datetime

from bot.locales import Html, Translator, bold
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Reply, lines
from bot.views.trips.fares import fare_note
from bot.views.trips.itinerary import journey_sources
from bot.views.trips.last_departure import last_departure_note
from bot.views.trips.live import hindrance_note
from bot.views.trips.route_buttons import (
    give_up_button,
    leaving_at,
    open_ends_button,
    other_time_button,
    show_button,
)
from bot.views.trips.title import title
from bot.views.trips.ways_out import long_wait_note, other_mode_note
from bot.views.trips.wishes import conflict_note, obstacle_note, onward_note, wishes_note
from core.advice.hindrances import OpenEnds
from core.network.geography import distance_m
from core.network.infrastructure import Station
from core.network.model import Network
from core.planner import Plan
from core.routing.journey import Journey
from core.routing.query import Query
from core.timetable.service_day import Liveness

_WALKABLE_M = 1500


def no_route_reply(
    t: Translator, network: Network, request: Request, plan: Plan, now: datetime
) -> Reply:
    """The cause, with a button for each way out of it."""
    query, nearest, last = plan.found.query, plan.nearest, plan.last
    text = lines(
        title(t, query, nearest),
        words.outside_timetable(t, network, query.time.date())
        if nearest or plan.long_wait
        else None,
        plan.hindrance and hindrance_note(t, network, plan.hindrance, now, has_route=False),
        *_far_ends(t, query, plan.hindrance and plan.hindrance.open_ends),
        _not_at_that_time(t, query, nearest, now) if nearest else _why_never(t, network, plan),
        fare_note(t, nearest) if nearest else None,
        journey_sources(t, nearest) if nearest and nearest.liveness != Liveness.NONE else None,
        other_mode_note(t, plan.other_mode) if plan.other_mode else None,
        last_departure_note(t, last, now) if last else None,
        obstacle_note(t, plan.obstacles) if plan.obstacles else None,
        onward_note(t, request, is_met=False),
        wishes_note(t, request, query),
        _faults_note(t) if network.has_faults else None,
        long_wait_note(t, network, query, plan.long_wait, now) if plan.long_wait else None,
    )
    buttons = [other_time_button(t, request, now)]
    if last and last.start >= now:
        label = t("Last journey, {time}", time=words.clock(last.start))
        buttons.append(show_button(label, leaving_at(request, last.start)))
    if nearest:
        is_beside_last = last and last.start >= now
        label = (
            t("First journey, {time}", time=words.clock(nearest.start))
            if is_beside_last
            else t("Show that journey")
        )
        buttons.append(show_button(label, leaving_at(request, nearest.start)))
    buttons.append(open_ends_button(t, request, plan.hindrance))
    if plan.obstacles:
        buttons.append(give_up_button(t, request, plan.obstacles))
    return Reply(text, [[button] for button in buttons if button])


def _far_ends(t: Translator, query: Query, ends: OpenEnds | None) -> Iterator[Html]:
    """With a whole line closed, the nearest open station may be in another town."""
    for asked, instead in zip((query.origin, query.destination), ends or (), strict=False):
        if isinstance(asked, Station) and asked.position and instead and instead.position:
            apart_m = distance_m(asked.position, instead.position)
            if apart_m > _WALKABLE_M:
                yield t(
                    "{station} is about {km} km from {closed} in a straight line.",
                    station=words.station_name(t, instead),
                    km=round(apart_m / 1000),
                    closed=words.station_name(t, asked),
                )


def _not_at_that_time(t: Translator, query: Query, nearest: Journey, now: datetime) -> Html:
    asked = words.clock(query.time)
    when = {
        "time": bold(words.clock(nearest.start)),
        "day": words.day_name(t, nearest.start.date(), now.date()),
        "arrival": words.arrival_clock(nearest.end),
    }
    if query.arrive_by and nearest.end <= query.time:
        return lines(
            t("No train arrives near {time}.", time=asked),
            t(
                "The last one before it leaves at {time} ({day}) and arrives about {arrival}.",
                **when,
            ),
        )
    return lines(
        t("No train gets you there by {time}.", time=asked)
        if query.arrive_by
        else t("No train makes this trip at {time}.", time=asked),
        t("The first one leaves at {time} ({day}) and arrives about {arrival}.", **when),
    )


def _faults_note(t: Translator) -> Html:
    return t(
        "Some of the timetable could not be read, so a train may be missing. Whoever runs this "
        "bot can see why with “metrobot check”."
    )


def _why_never(t: Translator, network: Network, plan: Plan) -> Html | None:
    query = plan.found.query
    if plan.hindrance:  # which has said why
        return None
    if plan.obstacles and (conflict := conflict_note(t, network, query)):
        return conflict
    if not plan.found.is_exact:
        return t("I stopped looking before I found a route. Try again with fewer conditions.")
    if plan.obstacles:
        return t("No route does all that you asked.")
    if plan.long_wait:
        return t("I found no ordinary route for this trip.")
    if outside := words.outside_timetable(t, network, query.time.date()):
        return outside
    if query.step_free:
        return _why_not_step_free(t, network, query)
    return t("I found no train between these stations, then or on a later day.")


def _why_not_step_free(t: Translator, network: Network, query: Query) -> Html:
    known = network.step_free
    for end, by_stop in ((query.origin, known.entering), (query.destination, known.leaving)):
        stops = network.stops_at[end] if isinstance(end, Station) else ()
        if stops and not any(by_stop.get(stop, True) for stop in stops):
            return t(
                "{station} is not step-free. Try a station next to it.",
                station=words.end_name(t, end),
            )
    return t("I found no step-free journey between these stations, then or on a later day.")
