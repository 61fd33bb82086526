"""JSON over HTTP."""

from collections.abc import Mapping
from http import HTTPStatus

import orjson
from aiohttp import web


def json_response(
    answer: object, http_status: int = HTTPStatus.OK, headers: Mapping[str, str] = {}
) -> web.Response:
    """No cache keeps it, since most answers change with the clock."""
    return web.Response(
        body=orjson.dumps(answer),
        status=http_status,
        headers={"Cache-Control": "no-store", **headers},
        content_type="application/json",
        charset="utf-8",
    )
