"""GET /api/route."""

from aiohttp import web

from bot.queries.answer_json import RefusalError, answer_json
from bot.services import Services
from bot.web.api.details import add_details
from bot.web.api.errors import refusal_response
from bot.web.api.parameters import Parameters
from bot.web.api.trips import TRIP_KEYS, read_trip
from bot.web.api.wording import reword, reword_refusal
from bot.web.responses import json_response
from core.errors import InputError

KEYS = (*TRIP_KEYS, "k", "details", "lang")


def routes(services: Services) -> list[web.RouteDef]:
    """Without `details` and `lang`, the answer is a batch's own."""

    async def route(request: web.Request) -> web.Response:
        held = services.on_one_city()
        try:
            given = Parameters(request, KEYS)
            wants_details, t = given.flag("details"), given.translator()
            query = await read_trip(held, given)
        except InputError as error:
            return refusal_response(RefusalError("invalid", str(error)))
        except RefusalError as refusal:
            return refusal_response(reword_refusal(given, refusal))
        plan = await held.planner.plan(query, fills_htable=False)
        answer = answer_json(held.network, plan)
        if wants_details:
            add_details(held.network, answer, plan)
        if t:
            reword(t, held.network, answer, plan, held.now())
        return json_response(answer)

    return [web.get("/api/route", route)]
