"""The page's files."""

from functools import lru_cache
from pathlib import Path

from aiohttp import web

from bot.web.responses import Packed

PAGE = Path(__file__).with_name("page")
# Not the system's own table: on Windows it may call a script text/plain, which no browser runs.
_CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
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


def _listed(folder: Path) -> dict[str, Path]:
    paths = (path for path in folder.rglob("*") if path.suffix in _CONTENT_TYPES)
    return {path.relative_to(folder).as_posix(): path for path in paths}


@lru_cache(maxsize=128)
def _packed(path: Path, _changed_ns: int) -> Packed:
    return Packed(path.read_bytes(), _CONTENT_TYPES[path.suffix])
