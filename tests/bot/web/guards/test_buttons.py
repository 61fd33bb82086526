"""The buttons in Telegram that open the page."""

import pytest
from yarl import URL

from bot.handlers.response import Response
from bot.settings import Settings, settle
from bot.telegram.client import Client
from bot.telegram.connection import Connection
from bot.telegram.menu_button import publish_menu_button
from bot.telegram.sending import Address
from bot.views.reply import Button, Reply
from core.planner import Planner
from core.routing.preference import Preference
from tests.bot.conftest import eventually
from tests.bot.handlers.personal.test_saved_ends import save_home
from tests.bot.notifications.conftest import stepped  # noqa: F401
from tests.timetables import recommender_of

PAGE = "https://metro.example.org/shanghai/"


@pytest.fixture
async def http(bot_with_page):
    async with bot_with_page(web_url=PAGE) as client:
        yield client


def last_button(message):
    return message.reply_markup["inline_keyboard"][-1][0]


async def test_the_button_under_a_route_opens_the_same_trains(api, http, monkeypatch):
    rider, trains, plan = api.user(), [], Planner.plan

    async def noted(*arguments, **options):
        made = await plan(*arguments, **options)
        legs = made.found.winners[Preference.BALANCED].legs
        trains.append([(leg.board, leg.departure, leg.alight) for leg in legs])
        return made

    monkeypatch.setattr(Planner, "plan", noted)
    await save_home(rider)
    for trip in (
        "Qibao to Lujiazui",
        "Qibao to Lujiazui by 9:00 avoid line 2",
        "Qibao to Lujiazui via Jing'an Temple 18:00",
        "Qibao to Disney Resort with luggage, step-free",
        "home to Lujiazui 8:00",
        "Lujiazui to home by 19:00",
    ):
        trains.clear()
        url = last_button(await rider.ask(trip))["web_app"]["url"]
        assert url.startswith(f"{PAGE}?from=")
        assert "geo" not in url
        assert (await http.get("/api/route", params=URL(url).query)).ok
        of_the_bot, of_the_page = trains
        assert of_the_page == of_the_bot, trip


async def test_under_an_alternative_it_opens_that_one(api, http):
    rider = api.user()
    answer = await rider.ask("Chengshan Road to Dalian Road 8:00")
    assert "route=" not in last_button(answer)["web_app"]["url"]
    other = await rider.tap(answer, answer.labels[0])
    assert int(URL(last_button(other)["web_app"]["url"]).query["route"]) > 0


@pytest.fixture
def _with_page(monkeypatch):
    monkeypatch.setenv("METROBOT_WEB_URL", PAGE)


@pytest.mark.usefixtures("_with_page")
async def test_under_a_commute_it_opens_that_days_trip(api, stepped, clock):  # noqa: F811
    rider = api.user()
    async with stepped(recommender_of("1: A 08:00, B 08:05")) as bot:
        await bot.command(rider, "/commute A to B 8:00")
        clock.set("07:45")
        await bot.tick()
    link = last_button(await rider.chat.next())["web_app"]["url"]
    assert link == f"{PAGE}?from=A&to=B&at=2026-12-22T08:00"


async def test_elsewhere_it_is_a_plain_link_that_gives_no_home_away(api, http):
    rider = api.user()
    await save_home(rider)
    link = f"{PAGE}?from=qibao&to=lujiazui&at=2026-12-22T07:30"
    in_group = await rider.ask("/route home to Lujiazui", api.group(members=[rider]))
    assert last_button(in_group)["url"] == link
    result = (await api.inline_answer(rider.inline("home to Lujiazui")))["results"][0]
    sent = rider.choose(result)
    assert last_button(sent)["url"] == link
    assert last_button(await rider.tap(sent, "Later"))["url"] > link


async def test_without_the_setting_there_is_no_such_button(rider):
    assert "Interactive map" not in (await rider.ask("Qibao to Lujiazui")).labels


def test_a_stored_response_keeps_its_link():
    button = Button("Map", "", url=PAGE, is_mini_app=True)
    response = Response(Address(1), Reply("A route", [[button]]))
    assert Response.from_json(response.to_json()) == response


async def test_the_menu_button_follows_the_setting(api, running):
    async with running(web_url=PAGE):
        opener = await eventually(lambda: api.menu_button.get("web_app"))
    assert opener["url"].startswith(PAGE)
    async with running():
        await eventually(lambda: api.menu_button == {"type": "commands"})


@pytest.mark.parametrize("web_url", [None, PAGE])
async def test_a_menu_button_that_was_set_by_hand_stays(api, web_url):
    api.menu_button = by_hand = {"type": "web_app", "text": "Ours", "web_app": {"url": PAGE}}
    async with Client(api.token, api.url, Connection(None)) as bot:
        await publish_menu_button(bot, web_url)
    assert api.menu_button is by_hand


@pytest.mark.parametrize("url", [PAGE, PAGE[:-1], PAGE + "index.html"])
def test_the_address_ends_in_a_slash_for_the_pages_relative_links(url):
    assert Settings(web_url=url).web_url == PAGE


@pytest.mark.parametrize(
    "url",
    [
        *("http://example.org", "example.org", "https://localhost:8000", "https://a:b@example.org"),
        *(PAGE + "?lang=zh", PAGE + "#map", PAGE + "a b"),
    ],
)
def test_an_address_that_telegram_would_not_open_is_refused(url):
    assert "public HTTPS address" in settle({"web_url": url})[1]["web_url"]
