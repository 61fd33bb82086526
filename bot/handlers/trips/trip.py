"""Answers a trip whose ends are known, and the buttons under the answer."""

from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from bot.buttons.actions import StaleButtonError
from bot.buttons.trips import unpack
from bot.handlers.context import UpdateContext
from bot.handlers.drafts import note_last_trip
from bot.locales import Html
from bot.parsing.finder import located
from bot.parsing.request import STILL_NOW, Intent, KnownEndpoint, Request
from bot.views.pictures.route_map import route_map
from bot.views.reply import Reply, lines
from bot.views.trips.departures import departures_reply
from bot.views.trips.details import crowding_summary, details_reply
from bot.views.trips.itinerary import journey_sources
from bot.views.trips.page_button import with_page_button
from bot.views.trips.route import plan_reply
from bot.views.trips.route_buttons import EARLIER, LATER, leaving_at
from bot.views.trips.service_hours import edge_of_service_reply
from bot.views.trips.title import title
from core.advice.service_hours import EdgeOfService
from core.network.calendar import service_date
from core.planner import Plan
from core.riders.weights import MAX_DELTA, PRESETS, Weights
from core.routing.limits import MAX_WAIT_S
from core.routing.query import Query
from core.storage.riders.ends import recent_end


async def answer_trip(context: UpdateContext, request: Request, *, in_place: bool = False) -> None:
    """A new answer also counts among the rider's recent trips. Any can be followed up."""
    reply, query = await trip_reply(context, request), to_query(context, request)
    note_last_trip(context, request)
    if in_place:
        await context.show(reply)
        return
    context.response.origin = recent_end(query.origin)
    context.response.destination = recent_end(query.destination)
    await context.say(reply)


async def trip_reply(context: UpdateContext, request: Request) -> Reply:
    """The answer for whichever intent the request has."""
    planner, query = context.planner, to_query(context, request)
    if request.intent == Intent.WHEN and (compared := await planner.departures(query, context.now)):
        return await context.services.draw(
            departures_reply, context.t, context.network, request, query, compared, context.now
        )
    if request.intent in (Intent.FIRST, Intent.LAST) and (
        edge := await _edge_of_service(context, request, query)
    ):
        return edge_of_service_reply(context.t, context.network, request, query, edge, context.now)
    return _plan_reply(context, request, await planner.plan(query, shown=request.preference))


async def crowding_of_trip(context: UpdateContext, request: Request) -> Html | None:
    """How crowded the request's route is, and what that rests on. None if it has no route."""
    found = (await context.planner.plan(to_query(context, request))).found
    if not (journey := found.winners.get(request.preference)):
        return None
    t = context.t
    sources = journey_sources(t, journey) if journey.has_loads else None
    return lines(crowding_summary(t, journey), sources)


async def step_in_time(context: UpdateContext, request: Request, *, later: bool) -> Request | None:
    """The request for the next sensible departure, or the one before. None if there is none."""
    query = to_query(context, request)
    start = await context.planner.neighbour(query, request.preference, later=later)
    return leaving_at(request, start) if start else None


async def on_show_button(context: UpdateContext) -> None:
    """Another route or time, in place of the answer."""
    _, *step = context.button(1, 2)
    if step not in ([], [EARLIER], [LATER]):
        raise StaleButtonError
    request = await _pressed_request(context)
    if step:
        await context.show(await neighbour_reply(context, request, later=step == [LATER]))
    else:
        await answer_trip(context, request, in_place=True)


async def on_details_button(context: UpdateContext) -> None:
    """The stops, the crowding and the formula's terms, in place of the answer."""
    request, plan = await _pressed_trip(context)
    await context.show(
        details_reply(context.t, context.network, request, plan.found, context.now)
        if plan.found.journeys
        else _plan_reply(context, request, plan)
    )


async def on_map_button(context: UpdateContext) -> None:
    """The route as a picture, in a new message."""
    request, plan = await _pressed_trip(context)
    query = plan.found.query
    if journey := plan.found.winners.get(request.preference):
        day = await context.realtime.day(query.time)
        picture = await context.services.draw(route_map, context.t, day, journey, query)
        await context.say(Reply(title(context.t, query, journey), picture=picture))
    else:
        await context.say(_plan_reply(context, request, plan))


async def neighbour_reply(context: UpdateContext, request: Request, *, later: bool) -> Reply:
    """The next departure or the one before, with a word if that is across the night or none."""
    t, zone = context.t, context.network.timezone
    stepped = await step_in_time(context, request, later=later)
    reply = await trip_reply(context, stepped or request)
    note_last_trip(context, stepped or request)
    if not (stepped and stepped.time):
        note = t("I found no later journey.") if later else t("I found no earlier journey.")
    elif _is_a_night_apart(stepped.time, request.time or context.now, zone):
        note = (
            t("That was the day's last journey. This is the next one.")
            if later
            else t("That was the day's first journey. This is the one before.")
        )
    else:
        return reply
    return replace(reply, text=lines(note, reply.text))


def _is_a_night_apart(one: datetime, other: datetime, zone: ZoneInfo) -> bool:
    is_new_day = service_date(one, zone) != service_date(other, zone)
    return is_new_day and abs(one - other) > timedelta(seconds=MAX_WAIT_S)


async def _pressed_request(context: UpdateContext) -> Request:
    request = unpack(context.button(1, 2)[0], context.network)
    if not (request.origin and request.destination):
        raise StaleButtonError
    await context.acknowledge()
    if request.is_pinned_now and request.time and context.now - request.time > STILL_NOW:
        return replace(request, time=None)  # under a "now" answer, look at the new now
    return request


def to_query(context: UpdateContext, request: Request) -> Query:
    """An end that is missing or unresolved has been asked about first."""
    origin, destination, time = request.origin, request.destination, request.time or context.now
    assert isinstance(origin, KnownEndpoint)
    assert isinstance(destination, KnownEndpoint)
    return Query(
        origin=located(context.network, origin),
        destination=located(context.network, destination),
        time=time,
        arrive_by=request.arrive_by,
        weights=_weights(context.profile.weights, request),
        avoid=frozenset(request.avoid),
        via=request.via,
        by_line=request.by_line,
        change_at=request.change_at,
        no_change_at=frozenset(request.no_change_at),
        step_free=request.step_free or context.profile.step_free,
        not_before=context.now if request.arrive_by and time >= context.now - STILL_NOW else None,
    )


def _weights(own: Weights, request: Request) -> Weights:
    if request.walks_little:
        direct = PRESETS["direct"]
        own = replace(own, alpha=max(own.alpha, direct.alpha), gamma=max(own.gamma, direct.gamma))
    if request.wants_a_seat and own.w2 < (calm := PRESETS["calm"]).w2:
        own = replace(own, w1=calm.w1, w2=calm.w2)
    return replace(own, delta=MAX_DELTA) if request.is_thrifty else own


def _plan_reply(context: UpdateContext, request: Request, plan: Plan) -> Reply:
    reply = plan_reply(context.t, context.network, request, plan, context.now)
    web_url = context.services.web_url
    return with_page_button(
        context.t, reply, web_url, plan.found, request.preference, is_private=context.is_private
    )


async def _pressed_trip(context: UpdateContext) -> tuple[Request, Plan]:
    request = await _pressed_request(context)
    return request, await context.planner.plan(to_query(context, request))


async def _edge_of_service(
    context: UpdateContext, request: Request, query: Query
) -> EdgeOfService | None:
    planner, day = (
        context.planner,
        service_date(query.time, context.network.timezone),
    )
    if request.intent == Intent.LAST:
        return await planner.last_journey(query, day)
    first = await planner.first_journey(query, day)
    if first and request.time is None and first.journey.start < context.now:
        return await planner.first_journey(query, day + timedelta(1))
    return first
