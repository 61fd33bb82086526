"""A rider's own weights and places. Which rider is told by signed initData, and by nothing else."""

from dataclasses import asdict, replace
from http import HTTPStatus

import orjson
from aiohttp import web

from bot.locales import translator
from bot.parsing.weights import parse_weights
from bot.queries.answer_json import Json
from bot.services import Services
from bot.web.api.errors import ApiError
from bot.web.guards.init_data import (
    InvalidInitDataError,
    Rider,
    StaleInitDataError,
    verified_rider,
)
from bot.web.responses import json_response
from core.errors import InputError
from core.network.model import Network
from core.riders.weights import ALLOWED, Weights
from core.storage.riders.ends import StoredEnd, StoredLocation, StoredPlace, restore
from core.storage.riders.profiles import Profile


def routes(services: Services, token: str) -> list[web.RouteDef]:
    """`token` is the bot's, or empty."""

    async def show(request: web.Request) -> web.Response:
        rider = _rider(request, token, services.clock())
        profile = await services.store.profiles.profile(rider.user_id)
        return json_response(_profile_json(services.network, rider, profile))

    async def save_weights(request: web.Request) -> web.Response:
        rider = _rider(request, token, services.clock())
        profile = await services.store.profiles.profile(rider.user_id)
        weights = _weights(await request.read(), profile.weights)
        await services.store.profiles.set_weights(rider.user_id, weights)
        return json_response(
            _profile_json(services.network, rider, replace(profile, weights=weights))
        )

    return [web.get("/api/rider", show), web.put("/api/rider/weights", save_weights)]


def _rider(request: web.Request, token: str, now: float) -> Rider:
    if not token:
        raise ApiError(
            HTTPStatus.NOT_IMPLEMENTED,
            "no_bot",
            "This server has no TELEGRAM_BOT_TOKEN, so it cannot tell who a rider is.",
        )
    scheme, _, init_data = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "tma":
        raise _unauthorized("no_init_data", "Send the header `Authorization: tma <initData>`.")
    try:
        return verified_rider(init_data.strip(), token, now)
    except InvalidInitDataError:
        message = "This initData names no rider of this bot. Open the page from the bot."
        raise _unauthorized("invalid_init_data", message) from None
    except StaleInitDataError:
        message = "This initData is not from the past hour. Open the page from the bot again."
        raise _unauthorized("stale_init_data", message) from None


def _unauthorized(status: str, message: str) -> ApiError:
    return ApiError(HTTPStatus.UNAUTHORIZED, status, message, {"WWW-Authenticate": "tma"})


def _weights(body: bytes, current: Weights) -> Weights:
    """Read as /prefs reads named weights, so one that is left out stays as it is."""
    try:
        given = orjson.loads(body)
    except orjson.JSONDecodeError:
        given = None
    if isinstance(given, dict) and given.keys() == {"weights"}:
        given = given["weights"]
    if not (
        isinstance(given, dict)
        and given
        and given.keys() <= asdict(current).keys()
        and all(type(value) in (int, float) for value in given.values())
    ):
        example = '{"weights": {"w1": 0.3, "gamma": 10}}'
        raise InputError(f"Send JSON such as {example}: {ALLOWED}.")
    return parse_weights(" ".join(f"{name}={value}" for name, value in given.items()), current)


def _profile_json(network: Network, rider: Rider, profile: Profile) -> Json:
    return {
        "weights": asdict(profile.weights),
        "step_free": profile.step_free,
        "language": translator(profile.language or rider.language_code).language,
        "places": [
            {"name": name, "end": _end(stored)}
            for name, stored in profile.places.items()
            if restore(network, stored)
        ],
    }


def _end(stored: StoredEnd) -> str:
    """As /api/route takes it."""
    if isinstance(stored, StoredLocation):
        return f"geo:{stored.latitude:.4f},{stored.longitude:.4f}"
    return stored.place if isinstance(stored, StoredPlace) else stored
