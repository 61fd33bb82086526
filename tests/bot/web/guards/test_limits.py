"""The limits and the headers, over HTTP."""

import asyncio
import gzip
from contextlib import asynccontextmanager

import aiohttp
import pytest
from aiohttp import web

from bot.precedence import Precedence
from bot.settings import Settings
from bot.web.guards import size
from bot.web.guards.application import guarded_application
from bot.web.guards.size import MAX_BODY_BYTES
from bot.web.server import listening


@asynccontextmanager
async def guarded(**settings):
    async def measure(request):
        return web.json_response(len(await request.read()))

    async def fail(_):
        raise RuntimeError

    application = guarded_application(Settings(**settings), Precedence())
    application.add_routes([web.route("*", "/", measure), web.get("/fail", fail)])
    async with listening("0", application) as url, aiohttp.ClientSession(url) as http:
        yield http


async def refusal(response):
    """Its two statuses. Like every response, it has the security headers."""
    policy = response.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'")
    assert "unsafe" not in policy
    assert "frame-ancestors https://web.telegram.org" in policy
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    assert response.headers["Referrer-Policy"] == "no-referrer"
    return response.status, (await response.json())["status"]


async def chunks(count):
    for _ in range(count):
        yield b"x" * 1024


async def test_behind_a_proxy_a_client_neither_dodges_its_limit_nor_spends_anothers():
    async with guarded(web_rate_limit=0.01) as http:

        def get(forwarded_for):
            return http.get("/", headers={"X-Forwarded-For": forwarded_for})

        assert (await get("192.0.2.2, 192.0.2.1")).status == 200
        refused = await get("192.0.2.3, 192.0.2.1")
        assert await refusal(refused) == (429, "rate_limited")
        assert 0 < int(refused.headers["Retry-After"]) <= 100
        assert (await get("192.0.2.2")).status == 200


async def test_a_rate_of_0_is_no_limit():
    async with guarded(web_rate_limit=0) as http:
        assert {(await http.get("/")).status for _ in range(20)} == {200}


async def test_a_body_is_limited_however_it_is_sent():
    async with guarded() as http:
        for body in (b"x" * MAX_BODY_BYTES, chunks(MAX_BODY_BYTES // 1024)):
            assert await (await http.put("/", data=body)).json() == MAX_BODY_BYTES
        for body in (b"x" * (MAX_BODY_BYTES + 1), chunks(17), chunks(2000)):
            assert await refusal(await http.put("/", data=body)) == (413, "too_large")
        packed = gzip.compress(bytes(1_000_000))
        response = await http.put("/", data=packed, headers={"Content-Encoding": "gzip"})
        assert await response.json() == len(packed)


async def test_a_body_that_stalls_is_given_up(monkeypatch):
    async def stalling():
        yield b"x"
        await asyncio.Event().wait()

    monkeypatch.setattr(size, "BODY_PATIENCE_S", 0.01)
    async with guarded() as http, http.put("/", data=stalling()) as response:
        assert await refusal(response) == (400, "invalid")


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("/?" + "x" * 5000, (414, "too_large")),
        ("/?" + "x" * 100_000, (414, "too_large")),
        ("/absent", (404, "not_found")),
        ("/fail", (500, "internal_error")),
    ],
    ids=["long", "very long", "absent", "failing"],
)
async def test_errors_are_json_with_the_security_headers(path, expected):
    async with guarded() as http:
        assert await refusal(await http.get(path)) == expected


async def test_a_header_too_long_to_read_stays_out_of_the_log(caplog):
    async with guarded() as http:
        response = await http.get("/", headers={"Authorization": "tma " + "hush" * 5000})
    assert response.status == 400
    assert "hush" not in caplog.text
