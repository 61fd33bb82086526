"""An operator's web server, on loopback."""

import hashlib
from contextlib import asynccontextmanager

from aiohttp import web
from aiohttp.test_utils import TestServer


class Publisher:
    """`pages` gives each path's bytes, its HTTP status, or a handler."""

    def __init__(self):
        self.pages, self.requests, self.url = {}, [], ""

    async def answer(self, request):
        self.requests.append(request)
        page = self.pages.get(request.path, 404)
        if callable(page):
            return await page(request)
        if isinstance(page, int):
            return web.Response(status=page)
        tag = f'"{hashlib.sha256(page).hexdigest()}"'
        if request.headers.get("If-None-Match") == tag:
            return web.Response(status=304)
        headers = {"ETag": tag, "Last-Modified": "Tue, 22 Dec 2026 00:00:00 GMT"}
        return web.Response(body=page, headers=headers)


@asynccontextmanager
async def publishing():
    publisher, application = Publisher(), web.Application()
    application.router.add_route("*", "/{path:.*}", publisher.answer)
    async with TestServer(application, host="127.0.0.1") as server:
        publisher.url = f"http://127.0.0.1:{server.port}"
        yield publisher


def reply(**fields):
    async def handler(_):
        return web.Response(**fields)

    return handler
