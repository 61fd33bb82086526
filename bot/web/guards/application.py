"""An aiohttp application with every guard in front of its routes."""

from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from bot.precedence import Precedence
from bot.settings import Settings
from bot.web.api.errors import ApiError, errors_as_json
from bot.web.guards.clients import Clients
from bot.web.guards.headers import add_security_headers
from bot.web.guards.rate import RateLimit
from bot.web.guards.size import MAX_BODY_BYTES, read_within_limits
from bot.web.guards.turns import Backoff, Turns

AT_ONCE, PLACES = 2, 256
# Comparing departures takes dozens of searches, on the one thread that also serves /when.
_LONG_PATH, _LONG_AT_ONCE, _LONG_PLACES = "/api/departures", 1, 32


def guarded_application(settings: Settings, precedence: Precedence) -> web.Application:
    """Its errors are JSON."""
    application = web.Application(
        middlewares=[_admission(settings, precedence), errors_as_json],
        client_max_size=MAX_BODY_BYTES,
    )
    application.on_response_prepare.append(add_security_headers)
    return application


def _admission(settings: Settings, precedence: Precedence) -> Middleware:
    clients, rate = Clients(settings.trusted_proxies()), RateLimit(settings.web_rate_limit)
    short = Turns(precedence, AT_ONCE, PLACES)
    long = Turns(precedence, _LONG_AT_ONCE, _LONG_PLACES)
    backoff = Backoff(precedence)

    @web.middleware
    async def admit(request: web.Request, handler: Handler) -> web.StreamResponse:
        client = clients.identify(request.remote, request.headers.getall("X-Forwarded-For", ()))
        try:
            rate.spend(client)
            await read_within_limits(request)
            async with (long if request.path == _LONG_PATH else short).turn(client):
                if request.transport is None and request.method == "GET":
                    # It hung up while it waited, as the page does when a slider moves on.
                    return web.Response(status=HTTPStatus.NO_CONTENT)
                return await handler(request)
        except ApiError as refusal:
            response = refusal.response()
        if not await backoff.hold():
            response.force_close()
        return response

    return admit
