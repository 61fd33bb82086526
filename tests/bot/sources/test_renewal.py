import asyncio
import gc
import shutil
import weakref
from pathlib import Path

import pytest
from pydantic import SecretStr
from telegram import Update

from bot.app import build_app, build_services
from bot.serving.serve import serve
from bot.settings import Settings
from bot.sources.renewal import Renewal
from core.city import CityFiles, check_successor
from core.errors import InputError
from tests.bot.conftest import eventually
from tests.core.feeds.gtfs.feeds import ALWAYS, city, write_feed
from tests.core.realtime.messages import MIDNIGHT, call, message, update

OLD = "1 t: Alpha 08:05, Beta 08:15"
NEW = "1 t: Alpha 08:05, Beta 08:15, Gamma 08:25"


def zipped(trips, **files):
    return Path(shutil.make_archive("packed", "zip", write_feed(trips, **files))).read_bytes()


def cached_kinds():
    return sorted(path.suffix for path in Path("cache").rglob("*") if path.is_file())


async def test_a_changed_feed_is_served_with_the_live_messages_and_the_old_is_freed(
    api, settings, clock, publisher, monkeypatch, caplog
):
    caplog.set_level("INFO", "bot.sources")
    monkeypatch.setattr("bot.sources.renewal.LOOK_EVERY_S", 0.05)
    clock.set("08:00")
    publisher.pages["/t"] = message(update("t", call("Alpha", 240))).SerializeToString()
    changes = {"network": write_feed(OLD), "realtime": SecretStr(f"{publisher.url}/t")}
    settings, stop, rider = settings.model_copy(update=changes), asyncio.Event(), api.user()
    recommender = settings.load_recommender()
    old = weakref.ref(recommender.network)
    serving = asyncio.create_task(serve(settings, recommender, stop, clock))
    del recommender
    try:
        for text in ("Alpha to Beta", "/map", "/station Alpha", "/last Alpha to Beta", "/status"):
            rider.send(text)
            await rider.chat.next()
        write_feed(NEW)
        await eventually(lambda: "New data is in use" in caplog.text)
        rider.send("Alpha to Gamma")
        assert "08:29" in (await rider.chat.next()).text
        assert len(publisher.requests) == 1
        await eventually(lambda: old() is None, within_s=5)
    finally:
        stop.set()
        await serving


async def test_bad_data_is_refused_once_and_an_update_keeps_to_its_network(
    api, settings, database, clock, caplog
):
    settings = settings.model_copy(update={"network": write_feed(OLD)})
    app = build_app(settings, build_services(settings.load_recommender(), database, clock))
    renewal = Renewal(app.services.cities, settings.city_data(), app.live)
    write_feed(NEW, stops="stop_i")
    for _ in range(3):
        await renewal.look()
    assert caplog.text.count("is refused, and the old stays") == 1
    write_feed(NEW)
    await renewal.look()
    assert len(app.services.network.stations) == 2  # it may still be being written
    begun = app.entry
    looking = asyncio.create_task(renewal.look())
    await eventually(lambda: len(app.services.network.stations) == 3)
    api.user().send("/station Gamma")
    async with app.bot:
        asked = Update.de_json(api.updates.last, app.bot)
        assert "08:25" not in (await begun.handle(asked)).response.reply.text
        assert "Gamma" in (await app.entry.handle(asked)).response.reply.text
    del begun
    gc.collect()
    await looking


@pytest.mark.parametrize(
    ("calendar", "reason"),
    [
        (ALWAYS.replace("20271231", "20260601"), "no trains in the next 7 days"),
        (ALWAYS.replace("20260101", "20261224"), "no trains today"),
    ],
)
def test_a_feed_without_trains_cannot_follow_one_with_them(calendar, reason):
    old, new = city(OLD).network, city(OLD, calendar=calendar).network
    with pytest.raises(InputError, match=reason):
        check_successor(old, new, MIDNIGHT.date())
    check_successor(new, old, MIDNIGHT.date())


def test_a_feed_that_is_cut_short_is_refused():
    old = city("\n".join(f"1 t{hour}: A {hour}:00, B {hour}:10" for hour in range(10, 20))).network
    times = Path("feed/stop_times.txt")
    times.write_bytes(times.read_bytes()[:300])
    with pytest.raises(InputError, match="half written"):
        check_successor(
            old, CityFiles(Path("feed"), None, None, None).load_network(), MIDNIGHT.date()
        )


@pytest.mark.parametrize("name", ["feed/stops.txt", "loads.csv", "fixes/aliases.csv"])
def test_each_kind_of_file_is_watched(name):
    files = CityFiles(write_feed(OLD), Path("loads.csv"), None, Path("fixes"))
    Path("fixes").mkdir()
    before = files.stamp()
    Path("feed/bot.log").write_text("not data")
    assert files.stamp() == before
    Path(name).write_text("changed")
    assert files.stamp() != before


async def test_a_url_is_fetched_daily_and_its_last_good_copy_outlasts_the_host(
    publisher, monkeypatch, capsys
):
    settings = Settings(network=f"{publisher.url}/SECRET.zip")

    async def stations():
        return len((await asyncio.to_thread(settings.load_network)).stations)

    with pytest.raises(InputError, match=r"HTTP 404.*no earlier copy"):
        await stations()
    publisher.pages["/SECRET.zip"] = zipped(OLD)
    assert [await stations(), await stations(), len(publisher.requests)] == [2, 2, 2]
    monkeypatch.setattr("bot.sources.mirror.FETCH_EVERY_S", 0)
    for page, warning in ((503, "HTTP 503"), (zipped(NEW)[:400], "is refused")):
        publisher.pages["/SECRET.zip"] = page
        assert await stations() == 2
        said = capsys.readouterr().err
        assert warning in said
        assert "SECRET" not in said
    publisher.pages["/SECRET.zip"] = zipped(NEW)
    assert [await stations(), await stations()] == [3, 3]
    assert "If-None-Match" in publisher.requests[-1].headers
    assert cached_kinds() == [".json", ".pickle", ".zip"]


async def test_a_new_edition_at_a_url_is_swapped_in(
    settings, database, clock, publisher, monkeypatch
):
    monkeypatch.setattr("bot.sources.mirror.FETCH_EVERY_S", 0)
    publisher.pages["/feed"] = zipped(OLD)
    settings = settings.model_copy(update={"network": SecretStr(f"{publisher.url}/feed")})
    services = build_services(await asyncio.to_thread(settings.load_recommender), database, clock)
    renewal = Renewal(services.cities, settings.city_data(), build_app(settings, services).live)
    publisher.pages["/feed"] = zipped(NEW)
    await renewal.look()
    swapped = services.network
    await renewal.look()
    assert (len(swapped.stations), services.network) == (3, swapped)
