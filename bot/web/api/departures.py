"""GET /api/departures: a trip at the times around one, or a station's next trains."""

import asyncio

from aiohttp import web

from bot.locales import Translator
from bot.queries.answer_json import Json, RefusalError, answer_json
from bot.queries.live_json import alert_json
from bot.queries.names import find_station
from bot.services import Services
from bot.web.api.details import load_json, timing_json
from bot.web.api.errors import refusal_response
from bot.web.api.parameters import Parameters
from bot.web.api.search import named_json
from bot.web.api.trips import TRIP_KEYS, read_trip
from bot.web.api.wording import reword_refusal, why_no_route
from bot.web.responses import json_response
from core.advice.departures import Departures
from core.advice.station_alerts import alerts_at, is_closed
from core.advice.station_board import Departure, PlatformBoard, platforms
from core.errors import InputError
from core.network.model import Network
from core.routing.journey import Journey
from core.timetable.loads import Band, Basis

KEYS = (*TRIP_KEYS, "station", "lang")


def routes(services: Services) -> list[web.RouteDef]:
    """What the bot's /when and /station know."""

    async def departures(request: web.Request) -> web.Response:
        given = Parameters(request, KEYS)
        answer, t = _of_station if "station" in given else _of_trip, given.translator()
        try:
            return json_response(await answer(services.on_one_city(), given, t))
        except RefusalError as refusal:
            return refusal_response(reword_refusal(given, refusal))

    return [web.get("/api/departures", departures)]


async def _of_trip(services: Services, given: Parameters, t: Translator | None) -> Json:
    if "from" not in given and "to" not in given:
        raise InputError('Give "from" and "to" for a trip, or "station" for its next trains.')
    if sum(key in given for key in ("via", "by_line", "change_at")) > 1:  # it could take seconds
        raise InputError('Departures take only one of "via", "by_line" and "change_at". Give one.')
    query, now = await read_trip(services, given), services.now()
    if found := await services.planner.departures(query, now):
        return {"status": "ok", "departures": [_option(one, found) for one in found.options]}
    plan = await services.planner.plan(query)
    why = answer_json(services.network, plan)
    message = why_no_route(t, services.network, plan, now) if t else why["message"]
    return {"status": why["status"], "departures": [], "message": message}


def _option(journey: Journey, found: Departures) -> Json:
    known = [hop for hop in journey.hops if hop.basis != Basis.NONE]
    fullest = max(known, key=lambda hop: hop.load, default=journey.hops[0])
    return {
        **timing_json(journey),
        "departure": journey.departure,
        "arrival": journey.arrival,
        "lines": [leg.line.id for leg in journey.legs],
        "transfers": journey.transfers,
        **load_json(fullest.load, fullest.basis),
        "band_s": {
            band.name.lower(): sum(hop.seconds for hop in known if hop.band == band)
            for band in Band
        },
        "is_asked": journey is found.asked,
        "is_calmer": journey is found.better,
    }


async def _of_station(services: Services, given: Parameters, t: Translator | None) -> Json:
    for key in TRIP_KEYS:
        if key != "at" and key in given:
            raise InputError(f'"{key}" is for a trip, and "station" is not. Leave out one.')
    network, moment = services.network, given.moment("at", services)
    station = await asyncio.to_thread(find_station, services.search, str(given.text("station")))
    day = await services.realtime.day(moment)

    def board() -> Json:
        alerts = alerts_at(day, station, moment)
        return {
            "status": "ok",
            "station": named_json(network, station),
            "time": moment,
            "is_closed": is_closed(day, station, moment),
            "is_estimate": network.schedule.is_estimate,
            "live_data": day.liveness.name.lower(),
            "alerts": [alert_json(network, one, moment, t or Translator("en")) for one in alerts],
            "platforms": [_platform(network, one) for one in platforms(day, station, moment)],
        }

    return await asyncio.to_thread(board)


def _platform(network: Network, platform: PlatformBoard) -> Json:
    towards = network.headsign(platform.usual)
    return {
        "line": platform.line.id,
        "towards": towards.name,
        "towards_names": dict(towards.translations),
        "trains": [_train(network, train) for train in platform.coming],
        "first": _train(network, platform.first),
        "last": _train(network, platform.last),
    }


def _train(network: Network, train: Departure) -> Json:
    towards = network.headsign(train.pattern)
    return {
        "departure": train.time,
        "towards": towards.name,
        "towards_names": dict(towards.translations),
        "delay_s": train.delay_s,
        **load_json(train.load, train.basis),
    }
