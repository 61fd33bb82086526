"""A rider's own data, through the page's API and then through the bot."""

import json
import logging

import aiohttp
import pytest

from bot.app import build_services
from bot.settings import Settings
from bot.web.server import listening
from bot.web.site import build_site
from core.storage import models
from tests.bot.conftest import rows_of
from tests.bot.handlers.personal.test_saved_ends import save_home
from tests.botapi.mini_app import init_data

WEIGHTS = "/api/rider/weights"
FASTEST = {"w1": 1, "w2": 0, "alpha": 1, "beta": 2, "gamma": 0, "delta": 0}


@pytest.fixture
async def http(bot_with_page):
    async with bot_with_page() as client:
        yield client


@pytest.fixture
def signed_as(api, clock):
    def headers(user, token=api.token, age_s=0):
        return {"Authorization": "tma " + init_data(token, user.to_json(), clock.now - age_s)}

    return headers


async def test_a_rider_gets_their_own_and_nobody_elses(api, http, signed_as, database):
    rider, other = api.user(), api.user("zh-hans", first_name="小明")
    await save_home(rider)
    for text in ("/save work Lujiazui", "/prefs fastest", "/prefs step-free on"):
        await rider.ask(text)
    response = await http.get("/api/rider", headers=signed_as(rider))
    assert response.headers["Cache-Control"] == "no-store"
    own = await response.json()
    assert (own["weights"], own["step_free"], own["language"]) == (FASTEST, True, "en")
    ends = {place["name"]: place["end"] for place in own["places"]}
    assert ends == {"home": "geo:31.1588,121.3523", "work": "lujiazui"}
    route = await http.get("/api/route", params={"from": ends["home"], "to": ends["work"]})
    assert (await route.json())["status"] == "ok"

    response = await http.get(f"/api/rider?user_id={rider.id}", headers=signed_as(other))
    theirs = await response.json()
    assert (theirs["places"], theirs["step_free"], theirs["language"]) == ([], False, "zh")
    assert [row.user_id for row in await rows_of(database, models.riders)] == [rider.id]


async def test_the_bot_uses_exports_and_forgets_saved_weights(api, http, signed_as, database):
    rider, other = api.user(), api.user()
    assert "Balanced" in (await rider.ask("/prefs")).text.splitlines()[0]
    saved = await http.put(WEIGHTS, json={"weights": FASTEST}, headers=signed_as(rider))
    assert (await saved.json())["weights"] == FASTEST
    assert "Fastest" in (await rider.ask("/prefs")).text.splitlines()[0]
    assert "Balanced" in (await other.ask("/prefs")).text.splitlines()[0]
    some = await http.put(WEIGHTS, json={"w2": 0.3}, headers=signed_as(rider))
    assert (await some.json())["weights"] == FASTEST | {"w1": 0.7, "w2": 0.3}
    assert json.loads((await rider.ask("/export")).document)["riders"][0]["w1"] == 0.7
    await rider.tap(await rider.ask("/forget"), "Yes")
    assert await rows_of(database, models.riders) == []


async def test_wrong_weights_are_refused(api, http, signed_as, database):
    headers = signed_as(api.user())
    for body in (
        *("", "{", "[]", "{}", "null", '{"weights": {}}', b"\xff", "[" * 10_000),
        *('{"w1": NaN}', '{"w1": true}', '{"w1": "0.5"}', '{"w1": 1e999}', '{"w1": 2}'),
        *('{"beta": 1}', '{"w1": 0.9, "w2": 0.9}', '{"w1": 1, "user_id": 7}'),
    ):
        response = await http.put(WEIGHTS, data=body, headers=headers)
        assert response.status == 400, body
        assert "from 0 to 1" in (await response.json())["message"]
    assert await rows_of(database, models.riders) == []


async def test_without_valid_init_data_nothing_is_given_saved_or_logged(
    api, http, signed_as, database, caplog
):
    caplog.set_level(logging.DEBUG)
    rider = api.user()
    for headers, status in (
        ({}, "no_init_data"),
        ({"Authorization": "tma hash=哈希"}, "invalid_init_data"),
        (signed_as(rider, token="1:another-bot"), "invalid_init_data"),
        (signed_as(rider, age_s=3601), "stale_init_data"),
    ):
        for response in (
            await http.get("/api/rider", headers=headers),
            await http.put(WEIGHTS, json=FASTEST, headers=headers),
        ):
            assert (response.status, (await response.json())["status"]) == (401, status)
    assert await rows_of(database, models.riders) == []
    assert "hash=" not in caplog.text


async def test_without_a_token_not_even_an_empty_one_signs(
    api, shanghai, database, clock, signed_as
):
    site = build_site(Settings(), build_services(shanghai, database, clock))
    headers = signed_as(api.user(), token="")
    async with (
        listening("0", site) as url,
        aiohttp.request("GET", f"{url}api/rider", headers=headers) as response,
    ):
        assert (response.status, (await response.json())["status"]) == (501, "no_bot")
