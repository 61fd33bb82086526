"""The page's files, compressed and with ETags."""

import gzip
from functools import lru_cache
from hashlib import sha256
from http import HTTPStatus
from pathlib import Path

from aiohttp import web

PAGE = Path(__file__).with_name("page")
# Not the system's own table: on Windows it may call a script text/plain, which no browser runs.
_CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}


def routes(folder: Path = PAGE) -> list[web.RouteDef]:
    """A file that is edited is served anew, without a restart."""
    files: dict[str, Path] = {}

    async def serve(request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        if name not in files:  # A request only picks from this list, and never makes a path.
            files.update(_listed(folder))
        try:
            path = files[name]
            return _packed(path, path.stat().st_mtime_ns).response(request)
        except (KeyError, FileNotFoundError):
            raise web.HTTPNotFound from None

    return [web.get("/", serve), web.get("/page/{name:.+}", serve)]


class Packed:
    """A body that seldom changes, ready to send."""

    def __init__(self, body: bytes, content_type: str) -> None:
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


def _listed(folder: Path) -> dict[str, Path]:
    paths = (path for path in folder.rglob("*") if path.suffix in _CONTENT_TYPES)
    return {path.relative_to(folder).as_posix(): path for path in paths}


@lru_cache(maxsize=128)
def _packed(path: Path, _changed_ns: int) -> Packed:
    return Packed(path.read_bytes(), _CONTENT_TYPES[path.suffix])


def _takes_gzip(request: web.Request) -> bool:
    for coding in request.headers.get("Accept-Encoding", "").lower().replace(" ", "").split(","):
        name, has_quality, quality = coding.partition(";q=")
        if name == "gzip":
            return not has_quality or bool(quality.strip("0."))
    return False
