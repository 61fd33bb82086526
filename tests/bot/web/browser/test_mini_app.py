"""The page as Telegram opens it."""

import asyncio
import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect
from yarl import URL

from core.riders.weights import PRESETS
from core.storage.database import Database
from core.storage.riders.store import Store
from tests.bot.web.browser.conftest import PHONE, TOKEN
from tests.botapi.mini_app import init_data, launch_fragment

RIDER = {"id": 5_000_000_001, "first_name": "小明", "language_code": "en"}
TRIP = "?from=qibao&to=lujiazui&at=2026-12-22T08:00"
# Stands where Telegram's phone clients put their own.
BRIDGE = (
    "window.posted = []; window.TelegramWebviewProxy = {postEvent: (name) => posted.push(name)}"
)


@pytest.fixture
def known_rider(site):
    """Has weights and places in the bot's database."""

    async def keep():
        async with Database(os.environ["METROBOT_DATABASE_URL"]) as database:
            profiles = Store(database).profiles
            await profiles.set_weights(RIDER["id"], PRESETS["fastest"])
            await profiles.set_places(RIDER["id"], {"home": "qibao", "<b>gym</b>": "lujiazui"})

    with ThreadPoolExecutor(1) as thread:  # Playwright has this one's event loop
        thread.submit(asyncio.run, keep()).result()


def stored_weights(site, data):
    with urlopen(Request(f"{site}api/rider", headers={"Authorization": f"tma {data}"})) as answer:
        return json.load(answer)["weights"]


@pytest.mark.usefixtures("known_rider")
def test_it_takes_the_riders_weights_and_places_and_saves_weights(site, visit, clock):
    data = init_data(TOKEN, RIDER, clock.now)
    page = visit(f"{site}?opened=menu#{launch_fragment(data, background='#17212b')}", **PHONE)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert "tgWebApp" not in page.url

    page.add_init_script(BRIDGE)
    page.reload()  # it still knows the rider
    page.locator("#places").get_by_role("button", name="Home").click()
    with page.expect_request("**/api/route?*") as asked:
        page.locator("#places").get_by_role("button", name="<b>gym</b>").click()
    query = URL(asked.value.url).query
    assert (query["from"], query["to"], query["weights"]) == ("qibao", "lujiazui", "1,0,1,2,0,0")
    assert "web_app_ready" in page.evaluate("posted")

    page.locator("#presets").get_by_text("Comfort").click()
    page.locator("#tune").click()
    page.locator("#save").click()
    expect(page.locator("#notice")).to_contain_text("Saved")
    assert stored_weights(site, data) == asdict(PRESETS["comfort"])


@pytest.mark.usefixtures("known_rider")
@pytest.mark.parametrize(
    ("token", "age_s"), [("1:forged", 0), (TOKEN, 7200)], ids=["forged", "stale"]
)
def test_with_init_data_that_is_refused_it_is_a_plain_page(site, visit, clock, token, age_s):
    data = init_data(token, RIDER, clock.now - age_s)
    page = visit(f"{site}{TRIP}#{launch_fragment(data)}", **PHONE)
    expect(page.locator("#notice")).to_contain_text("not loaded")
    expect(page.locator("#answer")).to_contain_text("Lujiazui")
    expect(page.locator("#places button")).to_have_count(0)
    page.locator("#tune").click()
    expect(page.locator("#save")).to_be_hidden()
