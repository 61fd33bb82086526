"""The limits on a request's size."""

import asyncio
from http import HTTPStatus

from aiohttp import web
from aiohttp.http import HttpProcessingError

from bot.web.api.errors import ApiError

MAX_BODY_BYTES = 16 * 1024
MAX_URL_BYTES = 4096
BODY_PATIENCE_S = 10


async def read_within_limits(request: web.Request) -> None:
    """Reads the body now, so that a slow sender never holds a turn. Raises ApiError."""
    if len(request.raw_path) > MAX_URL_BYTES:
        raise ApiError(
            HTTPStatus.REQUEST_URI_TOO_LONG,
            "too_large",
            f"The address is over {MAX_URL_BYTES:,} bytes. Shorten it.",
        )
    if (request.content_length or 0) > MAX_BODY_BYTES:
        raise _too_large()
    if not request.body_exists:
        return
    try:
        async with asyncio.timeout(BODY_PATIENCE_S):
            await request.read()
    except web.HTTPRequestEntityTooLarge:  # chunks do not state their length beforehand
        raise _too_large() from None
    except (TimeoutError, ConnectionError, HttpProcessingError, web.RequestPayloadError):
        raise ApiError(
            HTTPStatus.BAD_REQUEST,
            "invalid",
            f"The body did not arrive whole within {BODY_PATIENCE_S} s. Send it again.",
        ) from None


def _too_large() -> ApiError:
    return ApiError(
        HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        "too_large",
        f"The body is over {MAX_BODY_BYTES:,} bytes. Send less.",
    )
