"""GET /openapi.json: each route, with its parameters and its errors."""

from collections.abc import Iterable, Mapping
from importlib.metadata import version

import orjson
from aiohttp import web

from bot.locales import LANGUAGES
from bot.queries.answer_json import Json
from bot.web.api import crowding, departures, route, search
from bot.web.api.description import city, riders, trips
from bot.web.api.description.shapes import FLAG, TEXT, TEXTS, list_of, record, ref, said, words
from bot.web.api.parameters import MAX_VALUE_CHARS
from bot.web.api.trips import MAX_K, MAX_LISTED
from bot.web.responses import Packed
from core.riders.weights import ALLOWED, PRESETS

_VALUE = {"type": "string", "maxLength": MAX_VALUE_CHARS}
_LIST = list_of(_VALUE) | {"maxItems": MAX_LISTED}
_END = "A station's or a place's name or id, or geo:LAT,LON."
_TIME = (
    "A time of today, such as 08:00, or ISO 8601, such as 2026-12-22T08:00. "
    "It is in the network's time unless it has an offset."
)
_PARAMETERS: dict[str, tuple[Json, str]] = {
    "from": (_VALUE, _END),
    "to": (_VALUE, _END),
    "at": (_VALUE, f"{_TIME} By default, now."),
    "arrive_by": (_VALUE, f"When to be there, in place of `at`. {_TIME}"),
    "preset": (words(*PRESETS), "Named weights. By default, `balanced`."),
    "weights": (_VALUE, f"w1,w2,alpha,beta[,gamma[,delta]], in place of `preset`: {ALLOWED}."),
    "step_free": (FLAG, "Keep off what is known to have steps."),
    "via": (_VALUE, "A station to pass through or change at."),
    "by_line": (_VALUE, "A line to ride for some of the way."),
    "change_at": (_VALUE, "A station to change trains at."),
    "no_change_at": (_LIST, "Stations not to change at. Repeat the key, or use commas."),
    "avoid": (_LIST, "Lines or stations to keep off. Repeat the key, or use commas."),
    "lines": (_LIST, "The only lines to use. Repeat the key, or use commas."),
    "k": ({"type": "integer", "minimum": 1, "maximum": MAX_K}, "Rank Yen's K shortest routes."),
    "details": (FLAG, "Add ids, door-to-door times, each hop's crowding and what to offer."),
    "lang": (words(*LANGUAGES), "Word messages and alerts for a rider, in this language."),
    "station": (_VALUE, "In place of a trip: this station's next trains."),
    "q": (_VALUE, "A name or its start, in any script or in pinyin."),
    "limit": (
        {"type": "integer", "minimum": 1, "maximum": search.MAX_LIMIT},
        f"The most results to give. By default, {search.DEFAULT_LIMIT}.",
    ),
}
_ERROR = record(
    {"status": said(TEXT, "The cause, for programs."), "message": TEXT},
    {
        "routes": {"type": "array", "maxItems": 0},
        "suggestions": said(TEXTS, "The names that may have been meant."),
        "suggestion_ids": TEXTS,
        "parameter": said(TEXT, "With `lang` or `details`: the trip's key that is refused."),
    },
)
_ERRORS = {
    400: "`invalid` or `ambiguous_station`: a parameter or the body is wrong.",
    401: "`no_init_data`, `invalid_init_data` or `stale_init_data`.",
    404: "`unknown_station`: no station or place has that name, or is near that position.",
    413: "`too_large`: the body.",
    414: "`too_large`: the URL.",
    429: "`rate_limited`: this client asks too often. See Retry-After.",
    500: "`internal_error`: the server's log has the cause.",
    501: "`no_bot`: the server has no bot token, so it cannot tell who a rider is.",
    503: "`busy`, or `unavailable` while the database is away. See Retry-After.",
}
_ANYWHERE = (400, 413, 414, 429, 500, 503)


def routes() -> list[web.RouteDef]:
    """The description itself."""
    packed = Packed(orjson.dumps(document()))

    async def describe(request: web.Request) -> web.Response:
        return packed.response(request)

    return [web.get("/openapi.json", describe)]


def document() -> Json:
    """In OpenAPI 3.1."""
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "metrobot",
            "version": version("metrobot"),
            "description": "Crowding-aware metro routes. Later releases may add keys. Times are "
            "in the network's zone, and keys that end in `_s` are seconds.",
        },
        "servers": [{"url": "."}],  # beside this file, so also under a proxy's path
        "paths": _paths(),
        "components": {
            "schemas": {**trips.SCHEMAS, **city.SCHEMAS, **riders.SCHEMAS, "Error": _ERROR},
            "securitySchemes": {
                "initData": {
                    "type": "apiKey",
                    "in": "header",
                    "name": "Authorization",
                    "description": "`tma`, a space, and the Mini App's initData.",
                }
            },
        },
    }


def _paths() -> Json:
    either = {"oneOf": [ref("TripDepartures"), ref("StationDepartures")]}
    for_a_rider: Json = {"security": [{"initData": []}]}
    new_weights = {"requestBody": {"required": True, **_json(ref("NewWeights"))}}
    network = _operation("getNetwork", "Stations, lines and track, to draw", ref("Network"))
    network["responses"]["304"] = {"description": "It still has the ETag in If-None-Match."}
    gets = {
        "/api/route": _operation(
            "findRoute",
            "The best routes for a trip, as `metrobot route --batch` gives them",
            ref("RouteAnswer"),
            _parameters(route.KEYS, "from", "to"),
            errors=[404],
        ),
        "/api/departures": _operation(
            "listDepartures",
            "A trip at the times around one, or a station's next trains",
            either,
            _parameters(departures.KEYS),
            errors=[404],
        ),
        "/api/search": _operation(
            "searchNames",
            "Stations and places by name. Each id is valid as `from` or `to`",
            ref("SearchResults"),
            _parameters(search.KEYS, "q"),
        ),
        "/api/network": network,
        "/api/crowding": _operation(
            "getCrowding",
            "Each segment's crowding, and the closures, at one time",
            ref("Crowding"),
            _parameters(crowding.KEYS),
        ),
        "/api/crowding/day": _operation(
            "getDayOfCrowding",
            "The same all through that time's service day",
            ref("DayOfCrowding"),
            _parameters(crowding.KEYS),
        ),
        "/api/presets": _operation("listPresets", "Named weights, and bounds", ref("Presets")),
        "/api/rider": for_a_rider
        | _operation("getRider", "A rider's weights and places", ref("Rider"), errors=[401, 501]),
        "/openapi.json": _operation("describe", "This description", {"type": "object"}),
    }
    save = _operation("saveWeights", "Save a rider's weights", ref("Rider"), errors=[401, 501])
    return {path: {"get": operation} for path, operation in gets.items()} | {
        "/api/rider/weights": {"put": save | for_a_rider | new_weights}
    }


def _operation(
    name: str,
    summary: str,
    answer: Json,
    parameters: Iterable[Json] = (),
    errors: Iterable[int] = (),
) -> Json:
    refusals = {
        str(code): {"description": _ERRORS[code], **_json(ref("Error"))}
        for code in sorted((*_ANYWHERE, *errors))
    }
    return {
        "operationId": name,
        "summary": summary,
        "parameters": [*parameters],
        "responses": {"200": {"description": "The answer.", **_json(answer)}, **refusals},
    }


def _parameters(keys: Iterable[str], *required: str) -> list[Json]:
    return [
        {"name": key, "in": "query", "required": key in required, "schema": schema}
        | {"description": description}
        for key in keys
        for schema, description in [_PARAMETERS[key]]
    ]


def _json(schema: Mapping[str, object]) -> Json:
    return {"content": {"application/json": {"schema": schema}}}
