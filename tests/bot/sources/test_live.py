import asyncio
import json
import time
from pathlib import Path

import pytest
from pydantic import SecretStr

from bot.settings import Settings
from bot.sources.live import LiveSources
from bot.sources.source import LiveSource
from core.city_in_use import CityInUse
from core.network.disruption import Effect
from tests import commands
from tests.bot.cli.in_process import metrobot
from tests.bot.conftest import eventually
from tests.bot.serving.conftest import free_port, get
from tests.bot.sources.publisher import reply
from tests.bot.sources.test_fetch import trickle
from tests.core.feeds.gtfs.feeds import city, write_feed
from tests.core.realtime.messages import call, message, update

TRIPS = "1 t: Alpha 08:05, Beta 08:15\n1 u: Alpha 08:45, Beta 08:55"
LATE = message(update("t", call("Alpha", 240)), update("other", call("Alpha", 0)), at="08:00")


async def test_a_good_source_moves_the_answer_beside_bad_ones(
    api, running, publisher, clock, caplog
):
    clock.set("08:00:20")
    publisher.pages = {
        "/slow": trickle,
        "/SECRET": b"<html>SECRET",
        "/busy": reply(status=429, headers={"Retry-After": "60"}),
        "/good": LATE.SerializeToString(),
    }
    urls = ",".join(f"{publisher.url}{path}?key=SECRET" for path in publisher.pages)
    port = free_port()
    changes = {"realtime": SecretStr(urls), "realtime_interval": 0.02, "status_listen": str(port)}

    def asked(path):
        return [request for request in publisher.requests if request.path == path]

    async with running(city(TRIPS), **changes):
        await eventually(lambda: len(asked("/good")) > 8)
        rider = api.user()
        rider.send("Alpha to Beta")
        assert "08:19" in (await rider.chat.next()).text
        assert (await get(port, "/health"))[0] == 200
        _, metrics = await get(port, "/metrics")
    assert len(asked("/busy")) == 1
    assert len(asked("/SECRET")) < len(asked("/good"))
    assert {"If-None-Match", "If-Modified-Since"} <= {
        name.title() for name in asked("/good")[-1].headers
    }
    for line in (
        'age_seconds{source="127.0.0.1#1"} +Inf',
        'age_seconds{source="127.0.0.1#4"} 20.0',
        'matched_ratio{source="127.0.0.1#4"} 0.5',
        'failures_total{cause="refused",source="127.0.0.1#3"} 1.0',
    ):
        assert f"metrobot_source_{line}" in metrics
    logged = [record.message for record in caplog.records if record.name.startswith("bot")]
    assert sum("127.0.0.1#2 failed" in line for line in logged) == 1
    assert "SECRET" not in metrics + "".join(logged)


async def test_the_status_page_gives_notices_until_it_has_been_silent_for_ten_minutes(
    shanghai, database, publisher, clock, monkeypatch
):
    monkeypatch.setattr("bot.sources.live.STATUS_PAGE_EVERY_S", 0.02)
    rows = [
        {"disLine": "1", "status": "0", "content": "正常"},
        {"disLine": "3", "status": ""},
        {"disLine": 2, "status": 1, "content": "<b>限速</b>运行"},
        {"disLine": "41", "status": "2", "content": None},
        {"disLine": "51", "status": "1", "content": "延误"},
        {"disLine": "99", "status": "1", "content": "延误"},
        "junk",
    ]
    publisher.pages["/sm"] = json.dumps(rows).encode()
    cities, failures = CityInUse(shanghai, database, clock), []
    sources = Settings(shanghai_status_url=f"{publisher.url}/sm").live_sources()
    live = LiveSources(
        cities, sources, Settings.proxy_for, lambda *failure: failures.append(failure)
    )
    following = asyncio.create_task(live.run(0.02))
    await live.all_tried()
    publisher.pages["/sm"] = b"<html><script>challenge()</script>"
    await eventually(lambda: failures)
    notices = await cities.current.planner.realtime.disruptions()
    assert [notice.scopes[0].line_id for notice in notices] == ["2", "Pujiang", "Airport"]
    assert {notice.effect for notice in notices} == {Effect.NOTICE}
    assert notices[0].header == {"zh": "限速 运行"}
    assert publisher.requests[0].method == "POST"
    clock.now += 601
    assert not await cities.current.planner.realtime.disruptions()
    await live.move_to(cities.build(shanghai))
    assert not await cities.current.planner.realtime.disruptions()
    following.cancel()


def test_a_source_does_not_show_its_key():
    assert "SECRET" not in repr(LiveSource("a", "https://a.test/SECRET", {"key": "SECRET"}))


def test_a_batch_on_a_recording_starts_at_its_timestamp():
    Path("late.pb").write_bytes(LATE.SerializeToString())
    Path("other.pb").write_bytes(message(update("x", call("Alpha", 0))).SerializeToString())
    Path("trips").write_text('{"from": "Alpha", "to": "Beta"}\n')
    done = metrobot(
        *("route", "--batch", "trips", "--realtime", "late.pb", "--realtime", "other.pb"),
        METROBOT_NETWORK=write_feed(TRIPS),
    )
    assert json.loads(done.stdout)["routes"][0]["departure"] == "2026-12-22T08:09:00+08:00"
    assert "Only 0 of the 1 trips in other.pb" in done.stderr
    assert "late.pb" not in done.stderr


@pytest.mark.parametrize("content", [None, b"<html>"])
def test_a_bad_recording_is_named(content):
    if content:
        Path("bad.pb").write_bytes(content)
    done = metrobot("route", "莘庄", "人民广场", "--realtime", "bad.pb")
    assert (done.returncode, done.stdout) == (2, "")
    assert "bad.pb: " in done.stderr


async def test_the_commands_use_the_sources(publisher):
    def fresh_message():
        fresh = message(update("t", call("Alpha", 240)), update("x", call("Alpha", 0)))
        fresh.header.timestamp = int(time.time())
        return fresh.SerializeToString()

    publisher.pages = {"/good": fresh_message(), "/SECRET": 403}
    settings = {
        "METROBOT_NETWORK": write_feed(TRIPS),
        "METROBOT_REALTIME": ",".join(publisher.url + path for path in publisher.pages),
    }
    route, doctor, chat = [
        await asyncio.to_thread(commands.metrobot, *arguments, stdin="Alpha to Beta\n", **settings)
        for arguments in (("route", "Alpha", "Beta"), ("doctor",), ("chat",))
    ]
    assert (route.returncode, chat.returncode, doctor.returncode) == (0, 0, 1)
    assert "127.0.0.1#2 failed, so the timetable stands in" in route.stderr
    assert "127.0.0.1#2 failed" in chat.stderr
    assert " s old, with 2 trip update(s). " in doctor.stdout
    assert "% of its 2 trip(s) are in the timetable" in doctor.stdout
    assert "127.0.0.1#2: It answers HTTP 403. Check the key" in doctor.stdout
    assert not any("SECRET" in done.stdout + done.stderr for done in (route, doctor, chat))
