"""Answers a trip whose ends are known, and the buttons under the answer."""

import asyncio
from dataclasses import replace
from datetime import timedelta

from bot.handlers.turn import Turn
from bot.parsing.buttons import StaleButtonError, unpack
from bot.parsing.request import STILL_NOW, End, Question, Request, Spot
from bot.views import words
from bot.views.departures import departures_reply
from bot.views.questions import already_there
from bot.views.reply import Reply
from bot.views.route import (
    details_reply,
    edge_of_service_reply,
    no_service_reply,
    route_reply,
    title,
)
from bot.views.route_map import route_map
from core.network.calendar import service_day
from core.network.model import Network, Station
from core.planner import Access
from core.routing.query import Query
from core.routing.recommender import Recommendation


async def answer_trip(turn: Turn, request: Request, *, in_place: bool = False) -> None:
    reply, query = await trip_reply(turn, request)
    await (
        turn.show(reply) if in_place else turn.say(reply, trip=(query.origin, query.destination))
    )


async def trip_reply(turn: Turn, request: Request) -> tuple[Reply, Query]:
    planner, query = turn.services.planner, to_query(turn, request)
    if request.origin is request.destination:
        return already_there(turn.t, query.origin), query
    if request.question in (Question.FIRST, Question.LAST):
        request = replace(request, origin=query.origin, destination=query.destination)
        return await _edge_of_service(turn, request, query), query
    network = turn.services.network
    ends = _access(network, request.origin), _access(network, request.destination, inwards=True)
    found, walks_s = await planner.door_to_door(query, *ends)
    if found.query.origin is found.query.destination:
        return Reply(
            turn.t("You can walk there in about {time}.", time=words.minutes(turn.t, sum(walks_s)))
        ), query
    if request.question == Question.WHEN and (
        departures := await planner.departures(found.query, turn.now)
    ):
        return await asyncio.to_thread(
            departures_reply, turn.t, request, departures, turn.now
        ), found.query
    if found.journeys:
        return route_reply(turn.t, request, found, turn.now, walks_s), found.query
    return await no_route(turn, request, found.query), found.query


async def on_show_button(turn: Turn) -> None:
    await answer_trip(turn, await pressed_request(turn), in_place=True)


async def on_details_button(turn: Turn) -> None:
    request, found = await _pressed_trip(turn)
    await turn.show(
        details_reply(turn.t, request, found)
        if found.journeys
        else await no_route(turn, request, found.query)
    )


async def on_map_button(turn: Turn) -> None:
    request, found = await _pressed_trip(turn)
    if found.journeys:
        picture = await asyncio.to_thread(route_map, turn.t, found.winners[request.preference])
        await turn.say(
            Reply(title(turn.t, found.query.origin, found.query.destination), picture=picture)
        )
    else:
        await turn.say(await no_route(turn, request, found.query))


async def pressed_request(turn: Turn) -> Request:
    request = unpack(turn.button(1)[0], turn.services.network)
    if not (request.origin and request.destination):
        raise StaleButtonError
    await turn.acknowledge()
    if request.is_pinned_now and request.time and turn.now - request.time > STILL_NOW:
        return replace(request, time=None)  # under a "now" answer, look at the new now
    return request


def to_query(turn: Turn, request: Request) -> Query:
    time = request.time or turn.now
    return Query(
        origin=_nearest(request.origin),
        destination=_nearest(request.destination),
        time=time,
        arrive_by=request.arrive_by,
        weights=turn.profile.weights,
        avoid=frozenset(request.avoid),
        not_before=turn.now if request.arrive_by and time >= turn.now - STILL_NOW else None,
    )


async def no_route(turn: Turn, request: Request, query: Query) -> Reply:
    if query.origin is query.destination:
        return already_there(turn.t, query.origin)
    nearest = await turn.services.planner.nearest_journey(query)
    ends = query.origin, query.destination
    return no_service_reply(turn.t, request, turn.services.network, ends, nearest, turn.now)


async def _pressed_trip(turn: Turn) -> tuple[Request, Recommendation]:
    request = await pressed_request(turn)
    return request, await turn.services.planner.recommend(to_query(turn, request))


async def _edge_of_service(turn: Turn, request: Request, query: Query) -> Reply:
    planner, day = turn.services.planner, service_day(query.time, turn.services.network.timezone)
    if request.question == Question.LAST:
        journey = await planner.last_journey(query, day)
    else:
        journey = await planner.first_journey(query, day)
        if journey and request.time is None and journey.departure < turn.now:
            journey = await planner.first_journey(query, day + timedelta(1))
    if journey is None:
        ends = query.origin, query.destination
        return no_service_reply(turn.t, request, turn.services.network, ends, None, turn.now)
    return edge_of_service_reply(
        turn.t, request, journey, turn.now, all_night=await planner.runs_all_night(query, day)
    )


def _access(network: Network, end: End, *, inwards: bool = False) -> Access:
    """A rider may start or end by walking through to a station of another name."""
    if isinstance(end, Spot):
        return end.walks_s
    return [(_nearest(end), 0), *network.linked(_nearest(end), inwards=inwards).items()]


def _nearest(end: End) -> Station:
    assert isinstance(end, Station | Spot), "an unclear end is asked about first"
    return end.walks_s[0][0] if isinstance(end, Spot) else end
