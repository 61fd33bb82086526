"""Responses: JSON that no cache keeps, and bodies that are compressed once and have an ETag."""

import gzip
from collections.abc import Mapping
from hashlib import sha256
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


class Packed:
    """A body that seldom changes, ready to send."""

    def __init__(self, body: bytes, content_type: str = "application/json; charset=utf-8") -> None:
        self._body, self._gzipped = body, gzip.compress(body, mtime=0)
        self._content_type, self._tag = content_type, sha256(body).hexdigest()[:20]

    def response(self, request: web.Request) -> web.Response:
        """A browser asks each time whether its copy is still good, so it never mixes releases."""
        headers = {
            "ETag": f'W/"{self._tag}"',
            "Cache-Control": "no-cache",
            "Vary": "Accept-Encoding",
        }
        if any(tag.value in (self._tag, "*") for tag in request.if_none_match or ()):
            return web.Response(status=HTTPStatus.NOT_MODIFIED, headers=headers)
        headers["Content-Type"] = self._content_type
        if _takes_gzip(request):
            return web.Response(body=self._gzipped, headers=headers | {"Content-Encoding": "gzip"})
        return web.Response(body=self._body, headers=headers)


def _takes_gzip(request: web.Request) -> bool:
    for coding in request.headers.get("Accept-Encoding", "").lower().replace(" ", "").split(","):
        name, has_quality, quality = coding.partition(";q=")
        if name == "gzip":
            return not has_quality or bool(quality.strip("0."))
    return False
