"""Listening for HTTP."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from http import HTTPStatus
from typing import Any

from aiohttp import web
from aiohttp.http import HttpProcessingError

from bot.web.guards.headers import SECURITY_HEADERS
from bot.web.responses import json_response
from core.errors import InputError

_MAX_BODY_BYTES = 1024 * 1024
_LONGEST_LINE_BYTES = 128 * 1024  # so that a guard, and not the parser, refuses a long URL
_SHUTDOWN_S = 0.25
_MALFORMED = {
    "status": "invalid",
    "message": "The request is malformed or far too long. In a URL, percent-encode spaces and all "
    "that is not ASCII, as `curl -G --data-urlencode` does.",
}


def _is_our_fault(record: logging.LogRecord) -> bool:
    """aiohttp logs malformed HTTP as an error and quotes it, perhaps with initData or a secret."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, HttpProcessingError | web.RequestPayloadError)


log = logging.getLogger(__name__)
log.addFilter(_is_our_fault)


class _Connection(web.RequestHandler):
    """What aiohttp cannot parse reaches no middleware. Most often it is a URL with Chinese."""

    def handle_error(
        self, request: web.BaseRequest, status: int = 500, *args: Any, **kwargs: Any
    ) -> web.StreamResponse:
        response = super().handle_error(request, status, *args, **kwargs)
        if status == HTTPStatus.BAD_REQUEST:
            response = json_response(_MALFORMED, status, SECURITY_HEADERS)
            response.force_close()
        return response


def application_of(routes: Iterable[web.RouteDef]) -> web.Application:
    """For routes that need nothing in front of them."""
    application = web.Application(client_max_size=_MAX_BODY_BYTES)
    application.add_routes(routes)
    return application


@asynccontextmanager
async def listening(address: str, application: web.Application) -> AsyncIterator[str]:
    """Serves while the block runs, and gives the URL to open.

    `address` is PORT, for loopback, or HOST:PORT. Port 0 is any that is free.
    """
    host, _, port = address.rpartition(":")
    host, loop = host.strip("[]") or "127.0.0.1", asyncio.get_running_loop()
    runner = web.AppRunner(application, shutdown_timeout=_SHUTDOWN_S)
    async with AsyncExitStack() as held:
        await runner.setup()
        held.push_async_callback(runner.cleanup)
        assert runner.server
        connection = partial(
            _Connection,
            runner.server,
            loop=loop,
            logger=log,
            access_log=None,  # type: ignore[arg-type]  # aiohttp documents None
            max_line_size=_LONGEST_LINE_BYTES,
            auto_decompress=False,  # a small body could unpack to a vast one
        )
        try:
            server = await loop.create_server(connection, host, int(port), backlog=128)
        except (OSError, ValueError, OverflowError) as error:
            raise InputError(
                f"Cannot listen on {address}: {error}. Give a free PORT or HOST:PORT."
            ) from None
        held.callback(server.close)
        yield f"http://{f'[{host}]' if ':' in host else host}:{server.sockets[0].getsockname()[1]}/"
