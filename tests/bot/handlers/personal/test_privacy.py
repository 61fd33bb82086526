import json
import sqlite3
from contextlib import closing
from pathlib import Path

from core.storage.database import Database
from core.storage.riders.privacy import expire, held_on
from tests.bot.conftest import toast
from tests.bot.handlers.personal.test_places import save_places


def database_bytes():
    return b"".join(path.read_bytes() for path in Path().glob("metrobot.db*"))


async def leave_traces(api, rider):
    await save_places(rider)
    for text in ("/prefs comfort", "/lang en", "/commute home to work 8:10", "/alerts add line 9"):
        await rider.ask(text)
    await toast(api, rider, await rider.ask("Chengshan Road to Dalian Road 8:00"), "I'll take this")
    await toast(api, rider, await rider.ask("/report Qibao to Xujiahui"), "Packed")
    await rider.ask("from Anting")


async def test_export_holds_everything_of_the_rider_and_nothing_of_others(api, rider):
    await api.user().ask("/save home Disney")
    await leave_traces(api, rider)
    document = (await rider.ask("/export")).document
    held = json.loads(document)
    filled = {table for table, rows in held.items() if rows}
    assert filled == {
        "answers",
        "chats",
        "choices",
        "commutes",
        "drafts",
        "reports",
        "riders",
        "subscriptions",
    }
    assert held["riders"][0]["places"] == {"home": "xinzhuang", "work": "lujiazui"}
    assert b"disney" not in document


async def test_forget_asks_first_and_then_leaves_no_trace(api, running):
    rider, other = api.user(), api.user()
    async with running():
        await other.ask("/prefs direct")
        await leave_traces(api, rider)
        await rider.tap(await rider.ask("/forget"), "No")
        assert "Comfort" in (await rider.ask("/prefs")).text.splitlines()[0]
        await rider.tap(await rider.ask("/forget"), "Yes")
    with closing(sqlite3.connect("metrobot.db")) as database:
        dump = "\n".join(database.iterdump())
    assert str(rider.id) not in dump
    assert str(other.id) in dump
    assert b'"home"' not in database_bytes()


async def test_forget_confirm_does_not_ask(rider):
    await rider.ask("/prefs comfort")
    assert "I hold nothing" in (await rider.ask("/forget confirm")).text
    assert "Balanced" in (await rider.ask("/prefs")).text.splitlines()[0]


async def test_shared_coordinates_are_not_kept_once_answered(api, running):
    rider = api.user()
    async with running():
        rider.send_location(31.234567, 121.470567)
        await rider.chat.next()
    assert b"31.2345" not in database_bytes()


async def test_what_privacy_says_expires_does_and_the_rest_stays(api, running, settings, clock):
    rider = api.user()
    async with running():
        await leave_traces(api, rider)
        assert "365 days" in (await rider.ask("/privacy")).text
    async with Database(settings.database_url) as database:

        async def held_after(days):
            await expire(database, int(clock() + days * 86400))
            return {table for table, rows in (await held_on(database, rider.id)).items() if rows}

        lasting = {"chats", "commutes", "riders", "subscriptions"}
        assert await held_after(1) == lasting | {"answers", "choices"}
        assert await held_after(31) == lasting | {"choices"}
        assert await held_after(366) == lasting
    with closing(sqlite3.connect("metrobot.db")) as database:
        assert database.execute("SELECT count(*) FROM inbox").fetchone() == (0,)
