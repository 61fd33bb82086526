"""GET /api/search."""

import asyncio

from aiohttp import web

from bot.queries.answer_json import Json
from bot.services import Services
from bot.web.api.parameters import Parameters
from bot.web.responses import json_response
from core.city_in_use import City
from core.errors import InputError
from core.network.infrastructure import Station
from core.network.model import Network
from core.places.completion import complete
from core.places.endpoint_search import Named

KEYS = ("q", "limit")
DEFAULT_LIMIT, MAX_LIMIT = 8, 50


def routes(services: Services) -> list[web.RouteDef]:
    """Completes a name. Where nothing begins so, it looks for a part of one, or a misspelling."""

    def look_up(city: City, text: str, limit: int) -> list[Named]:
        found = [*city.ends.named(text), *complete(city.network, text, limit)]
        return list(dict.fromkeys(found or city.ends.find(text).found or city.ends.suggest(text)))

    async def search(request: web.Request) -> web.Response:
        given, city = Parameters(request, KEYS), services.city
        if "q" not in request.query:
            raise InputError('Give "q": a name, or the start of one.')
        text, limit = given.text("q"), given.count("limit", MAX_LIMIT) or DEFAULT_LIMIT
        found = await asyncio.to_thread(look_up, city, text, limit) if text else []
        return json_response({"results": [named_json(city.network, one) for one in found[:limit]]})

    return [web.get("/api/search", search)]


def named_json(network: Network, named: Named) -> Json:
    """A station or a place."""
    lines = network.lines_at(named) if isinstance(named, Station) else []
    return {
        "id": named.id,
        "kind": "station" if isinstance(named, Station) else "place",
        "name": named.name,
        "names": {network.language: named.name, **named.translations},
        "lines": [line.id for line in lines],
    }
