"""An aiohttp application with every guard in front of its routes."""

import logging
from collections.abc import Iterable
from http import HTTPStatus

from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler, Middleware

from bot.precedence import Precedence
from bot.settings import Settings
from bot.web.api.errors import ApiError
from bot.web.guards.clients import Clients
from bot.web.guards.headers import add_security_headers
from bot.web.guards.rate import RateLimit
from bot.web.guards.size import MAX_BODY_BYTES, read_within_limits
from bot.web.guards.turns import Backoff, Turns

AT_ONCE, PLACES = 2, 256
# Comparing departures takes dozens of searches, on the one thread that also serves /when.
_LONG_PATH, _LONG_AT_ONCE, _LONG_PLACES = "/api/departures", 1, 32
_LONGEST_LINE_BYTES = 128 * 1024  # past this aiohttp itself refuses, in plain text


def _is_our_fault(record: logging.LogRecord) -> bool:
    """aiohttp logs malformed HTTP as an error and quotes it, perhaps with a rider's initData."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, HttpProcessingError | web.RequestPayloadError)


log = logging.getLogger(__name__)
log.addFilter(_is_our_fault)


def guarded_application(
    settings: Settings, precedence: Precedence, middlewares: Iterable[Middleware] = ()
) -> web.Application:
    """`middlewares` see only the requests that the guards let through."""
    application = web.Application(
        middlewares=[_admission(settings, precedence), *middlewares],
        client_max_size=MAX_BODY_BYTES,
        handler_args={
            "max_line_size": _LONGEST_LINE_BYTES,
            "auto_decompress": False,  # a small body could unpack to a vast one
            "logger": log,
        },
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
