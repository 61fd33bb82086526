"""The other tests here also check each answer against the description: see conftest.py."""

import asyncio
import json

import pytest
from jsonschema import ValidationError
from openapi_spec_validator import OpenAPIV31SpecValidator, validate
from yarl import URL

from bot.app import build_services
from bot.web.site import build_site
from tests.bot.web.api.conftest import DESCRIPTION, validator
from tests.botapi.mini_app import init_data

OPERATIONS = {
    (method.upper(), path) for path, item in DESCRIPTION["paths"].items() for method in item
}


async def test_it_is_valid_and_has_every_route(site, settings, shanghai, database, clock):
    validate(await site.ask("/openapi.json"), cls=OpenAPIV31SpecValidator)
    router = build_site(settings, build_services(shanghai, database, clock)).router
    served = {
        (one.method, one.resource.canonical) for one in router.routes() if one.method != "HEAD"
    }
    assert served - {("GET", "/"), ("GET", "/page/{name}")} == OPERATIONS


def test_the_check_notices_a_key_that_is_not_described():
    with pytest.raises(ValidationError, match="extra"):
        validator("GET", "/api/search", 200).validate({"results": [], "extra": 1})


async def test_the_network_and_its_crowding_conform(site, command):
    await command("closures add --line 2 --from 静安寺 --to lujiazui --since 2020-01-01T00:00")
    assert (await site.ask("/api/network"))["stations"]
    for path in ("/api/crowding", "/api/crowding/day"):
        assert (await site.ask(f"{path}?at=08:00&lang=zh"))["closures"]
        await site.ask(f"{path}?at=soon", 400)
    assert (await site.ask("/api/departures?station=jingan-temple"))["alerts"]


async def test_a_riders_routes_conform(site, serving, api, clock):
    signed = {"Authorization": "tma " + init_data(api.token, {"id": 7}, clock.now)}
    save = {"target": "/api/rider/weights", "method": "PUT"}
    saved = await site.ask(**save, headers=signed, json={"weights": {"w1": 0.25}})
    assert await site.ask("/api/rider", headers=signed) == saved
    await site.ask(**save, code=400, headers=signed, json={"weights": {"w1": 2}})
    await site.ask(**save, code=401)
    await site.ask("/api/rider", 401)
    async with serving(telegram_bot_token=None) as without_a_bot:
        await without_a_bot.ask("/api/rider", 501)


async def test_the_guards_refusals_conform_on_every_route(site, serving):
    async with serving(web_rate_limit=0.1) as limited:
        await limited.ask("/api/presets")
        for method, path in OPERATIONS:
            await site.ask(path, 413, method, data=b"x" * 20_000)
            await site.ask(f"{path}?{'x' * 10_000}", 414, method)
        assert (await limited.ask("/api/presets", 429))["message"]


async def test_a_wrong_path_or_method_gets_json(site):
    async with site.request("/api/routes") as response:
        assert (response.status, (await response.json())["status"]) == (404, "not_found")
    async with site.request("/api/route", "POST") as response:
        assert (response.status, response.headers["Allow"]) == (405, "GET, HEAD")
        assert "Use GET" in (await response.json())["message"]


async def test_a_url_with_unescaped_chinese_is_told_the_cure(site):
    reader, writer = await asyncio.open_connection("127.0.0.1", URL(site.url).port)
    writer.write("GET /api/route?from=莘庄&to=七宝 HTTP/1.1\r\nHost: x\r\n\r\n".encode())
    head, _, body = (await reader.read()).partition(b"\r\n\r\n")
    writer.close()
    assert head.split()[1] == b"400"
    assert "percent-encode" in json.loads(body)["message"]
