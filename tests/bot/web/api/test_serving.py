"""`metrobot web`, and the page beside the bot."""

import asyncio
import re
import signal
import socket
import sys

import aiohttp
import pytest
from pydantic import SecretStr

from bot.serving.serve_web import serve_web
from core.errors import InputError
from core.storage.ownership import owner_of, sole_server
from tests.bot.conftest import eventually
from tests.bot.sources.conftest import publisher  # noqa: F401
from tests.bot.sources.test_renewal import NEW, OLD
from tests.bot.web.api.conftest import Client
from tests.core.feeds.gtfs.feeds import write_feed
from tests.core.realtime.messages import call, message, update


async def test_the_command_serves_a_bots_database_without_taking_it_and_stops(
    database, monkeypatch
):
    monkeypatch.setenv("METROBOT_NETWORK", str(write_feed(OLD)))
    pipes = {"stdout": asyncio.subprocess.PIPE, "stderr": asyncio.subprocess.PIPE}
    with sole_server(database.path):
        web = await asyncio.create_subprocess_exec(
            sys.executable, "-m", "bot", "web", "--listen", "0", **pipes
        )
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", (await web.stdout.readline()).decode())[0]
            async with aiohttp.ClientSession() as session:
                trip = "/api/route?from=Alpha&to=Beta&at=2026-12-22T08:00"
                assert (await Client(url, session).ask(trip))["status"] == "ok"
        finally:
            web.send_signal(signal.SIGINT)
        assert await web.communicate() == (b"", b"")
    assert web.returncode == 0
    assert await database.inspect(owner_of) is None


async def test_alone_it_heeds_live_sources_and_new_data(
    settings,
    clock,
    publisher,  # noqa: F811
    monkeypatch,
    caplog,
):
    caplog.set_level("INFO", "bot.sources")
    monkeypatch.setattr("bot.sources.renewal.LOOK_EVERY_S", 0.05)
    clock.set("08:00")
    publisher.pages["/t"] = message(update("t", call("Alpha", 240))).SerializeToString()
    changes = {"network": write_feed(OLD), "realtime": SecretStr(f"{publisher.url}/t")}
    settings = settings.model_copy(update=changes | {"web_listen": "0"})
    stop, urls = asyncio.Event(), []
    serving = asyncio.create_task(
        serve_web(settings, settings.load_recommender(), stop, urls.append, clock)
    )
    try:
        async with aiohttp.ClientSession() as session:
            site = Client(*await eventually(lambda: urls), session)
            await site.ask("/api/route?from=Alpha&to=Gamma", 404)
            assert await site.ask("/api/search?q=gam") == {"results": []}
            write_feed(NEW)
            await eventually(lambda: "New data is in use" in caplog.text)
            (route,) = (await site.ask("/api/route?from=Alpha&to=Gamma"))["routes"]
            assert (route["legs"][0]["delay_s"], route["live_data"]) == (240, "fresh")
            assert (await site.ask("/api/search?q=gam"))["results"][0]["name"] == "Gamma"
    finally:
        stop.set()
        await serving


async def test_beside_the_bot_both_answer(api, running, caplog):
    caplog.set_level("INFO", "bot.serving")
    async with running(web_listen="0"), aiohttp.ClientSession() as session:
        url = (await eventually(lambda: re.search(r"page is at (\S+)", caplog.text)))[1]
        answer = await Client(url, session).ask("/api/route?from=qibao&to=lujiazui")
        told = await api.user().ask("Qibao to Lujiazui")
    assert answer["routes"][0]["legs"][0]["line"] == "9"
    assert "Line 9" in told.text


async def test_a_port_in_use_is_named(settings, shanghai):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        settings = settings.model_copy(update={"web_listen": port})
        with pytest.raises(InputError, match=f"Cannot listen on {port}"):
            await serve_web(settings, shanghai, asyncio.Event(), print)
