import asyncio
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import asyncpg
import pytest

from bot.cli.diagnosis import database as database_checks
from bot.cli.diagnosis import diagnose
from bot.cli.diagnosis import telegram as telegram_checks
from core.storage.database import Database
from core.storage.migrate import current_revision
from core.storage.ownership import adopt
from tests.bot.serving.conftest import free_port
from tests.botapi.chats import BOT
from tests.botapi.methods import METHODS
from tests.commands import metrobot
from tests.core.feeds.gtfs.feeds import ALWAYS, write_feed
from tests.postgres import on_server
from tests.proxies import HttpProxy, PostgresRelay, SocksProxy
from tests.releases.database import restore_database
from tests.releases.town import TOWN
from tests.timetables import recommender_of

HOOK = "https://bot.example/hush-path"


class Report(dict):
    """Each check's grade and text, as "ok: text"."""

    @property
    def troubles(self):
        return {check: text.partition(":")[0] for check, text in self.items() if text[:2] != "ok"}


@pytest.fixture
def doctor(api, own_settings, monkeypatch):
    """Runs the checks with these variables, and holds them to showing no secret."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("METROBOT_API_URL", api.url)
    monkeypatch.setenv("TELEGRAM_BOT_TOKEN", api.token)
    monkeypatch.setenv("METROBOT_NETWORK", str(TOWN))

    async def run(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, str(value))
        findings = [finding async for finding in diagnose()]
        printed = "\n".join(map(str, findings))
        assert not any(secret in printed for secret in ("hush", api.token.partition(":")[2]))
        report = Report()
        for grade, check, text in findings:
            report[check] = f"{report.get(check, f'{grade}:')} {text}"
        return report

    return run


@pytest.fixture
def says(monkeypatch):
    """Changes fields in what a method of the Bot API returns."""

    def change(method, **fields):
        usual = METHODS[method]
        monkeypatch.setitem(METHODS, method, lambda *asked: usual(*asked) | fields)

    return change


def files():
    return {
        path: (path.stat().st_mode, path.is_file() and path.read_bytes())
        for path in Path().rglob("*")
    }


async def test_the_command_prints_a_line_a_check_and_exits_by_its_faults(api, doctor):
    well = await asyncio.to_thread(metrobot, "doctor")
    *lines, summary = well.stdout.splitlines()
    assert (well.returncode, well.stderr, summary) == (0, "", "No faults, no warnings.")
    assert {line.split()[0] for line in lines} == {"ok"}
    assert [call.method for call in api.calls] == ["getMe", "getWebhookInfo"]
    api.revoke_token()
    unwell = await asyncio.to_thread(metrobot, "doctor", METROBOT_NETWROK="x")
    assert (unwell.returncode, unwell.stderr) == (1, "")
    assert unwell.stdout.endswith("1 fault, 1 warning.\n")
    assert files() == {}


def test_other_commands_do_not_import_it():
    code = (
        "import sys, bot.cli; print({'bot.cli.diagnosis', 'telegram', 'aiohttp'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


async def test_wrong_settings_are_all_named_and_the_other_checks_go_on(doctor):
    report = await doctor(METROBOT_SEND_LIMIT="x", METROBOT_LOG_LEVEL="x", METROBOT_LOADZ="x")
    assert report.troubles == {"settings": "fault"}
    for words in ("SEND_LIMIT is wrong", "LOG_LEVEL is wrong", "Did you mean METROBOT_LOADS?"):
        assert words in report["settings"]
    assert report.keys() > {"token", "database", "network"}


@pytest.mark.parametrize(
    ("name", "value", "check"),
    [
        ("METROBOT_API_URL", "127.0.0.1:1", "settings"),
        ("TELEGRAM_BOT_TOKEN", "", "token"),
        ("TELEGRAM_BOT_TOKEN", "hush hush", "token"),
        ("METROBOT_PROXY", "socks4://me:hush@127.0.0.1:1", "proxy"),
    ],
)
async def test_without_a_sound_way_to_telegram_it_is_not_asked(
    doctor, monkeypatch, name, value, check
):
    monkeypatch.setattr(telegram_checks, "Connection", None)
    assert (await doctor(**{name: value})).troubles == {check: "fault", "telegram": "warning"}


@pytest.mark.parametrize("kind", [HttpProxy, SocksProxy])
async def test_a_proxy_that_works_refuses_or_is_dead(doctor, kind):
    async with kind("me", "hush@1") as proxy:
        url = f"{proxy.scheme}://me:hush@1@127.0.0.1:{proxy.port}"
        assert f"through {proxy.scheme}://127.0.0.1" in (await doctor(METROBOT_PROXY=url))["proxy"]
        proxy.password = "another"
        refused = await doctor()
    dead = await doctor()
    assert refused.troubles == dead.troubles == {"proxy": "fault", "token": "warning"}
    assert "407" in refused["proxy"] or "authentication failure" in refused["proxy"]
    assert "cannot connect to the proxy" in dead["proxy"]


async def test_telegram_hanging_or_absent_does_not_condemn_the_token(api, doctor, monkeypatch):
    monkeypatch.setattr(telegram_checks, "_PATIENCE_S", 0.1)
    api.delay("getMe", 600)
    for report in (
        await doctor(),
        await doctor(METROBOT_API_URL=f"http://127.0.0.1:{free_port()}"),
    ):
        assert report.troubles == {"telegram": "fault", "token": "warning"}
        assert "METROBOT_PROXY" in report["telegram"]


@pytest.mark.parametrize(
    ("field", "value", "check", "cure"),
    [
        ("supports_inline_queries", False, "inline mode", "/setinline"),
        ("can_join_groups", False, "groups", "/setjoingroups"),
        ("can_read_all_group_messages", True, "group privacy", "/setprivacy"),
    ],
)
async def test_what_botfather_was_told(doctor, says, field, value, check, cure):
    says("getMe", **{field: value})
    report = await doctor()
    assert report.troubles == {check: "warning"}
    assert cure in report[check]


@pytest.mark.parametrize(
    ("ours", "theirs", "error", "pending", "troubles", "words"),
    [
        (HOOK, "", None, 0, {}, "will set it"),
        (HOOK, HOOK, None, 3, {}, "bot.example"),
        (HOOK, HOOK, (9000, "Connection refused"), 0, {}, "bot.example"),
        (HOOK, HOOK, (120, "Connection refused"), 0, {"webhook": "warning"}, "refused"),
        (HOOK, HOOK, (5, "Wrong response: 403 Forbidden"), 3, {"webhook": "fault"}, "SECRET"),
        (HOOK, f"{HOOK}2", None, 0, {"webhook": "fault"}, "would replace it"),
        ("", HOOK, None, 0, {"webhook": "fault"}, "remove it to poll"),
        ("", "", None, 500, {"updates": "warning"}, "will poll"),
    ],
)
async def test_the_webhook(doctor, says, ours, theirs, error, pending, troubles, words):
    says("getWebhookInfo", url=theirs, pending_update_count=pending)
    if error:
        says(
            "getWebhookInfo",
            last_error_date=int(time.time()) - error[0],
            last_error_message=error[1],
        )
    report = await doctor(METROBOT_WEBHOOK_URL=ours, METROBOT_WEBHOOK_SECRET="hush-hush")
    assert report.troubles == troubles
    assert words in report["webhook"]


async def test_a_webhook_that_telegram_would_refuse(api, doctor, monkeypatch):
    monkeypatch.setattr(telegram_checks, "_TELEGRAM", api.url)
    report = await doctor(
        METROBOT_WEBHOOK_URL="https://bot.example:8080", METROBOT_WEBHOOK_SECRET="hush hush"
    )
    assert report.troubles == {"webhook secret": "fault", "webhook": "fault"}


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
async def test_an_old_and_public_file_is_reported_and_left_exactly_as_it_was(doctor, journal):
    name = "my 库 #1.db"
    await restore_database(f"sqlite:///{name}")
    with closing(sqlite3.connect(name)) as connection:
        connection.execute(f"PRAGMA journal_mode={journal}")
    os.chmod(name, 0o644)  # noqa: PTH101
    before = files()
    report = await doctor(METROBOT_DATABASE_URL=f"sqlite:///{name}")
    assert report.troubles == {"file mode": "warning", "revision": "warning"}
    assert "None yet" in report["owner"]
    assert files() == before


async def test_the_owner_and_a_newer_revision(doctor, database_url):
    async with Database(database_url) as database:
        await adopt(database, 42)
        report = await doctor(METROBOT_DATABASE_URL=database_url)
        assert report.troubles == {"owner": "fault"}
        assert "hand-over" in report["owner"]
        sql = "UPDATE alembic_version SET version_num = '9999'"
        await database.transact(lambda connection: connection.exec_driver_sql(sql))
        assert (await doctor()).troubles == {"revision": "fault"}


async def test_a_running_bot_is_seen_and_not_disturbed(api, doctor, running, database_url):
    async with running(recommender_of("1: A 08:00, B 08:10"), database_url=database_url):
        await api.user().ask("/help")
        report = await doctor(METROBOT_DATABASE_URL=database_url)
        await api.user().ask("/help")
    assert report.troubles == {"in use": "warning"}
    assert str(BOT["id"]) in report["owner"]
    assert (await doctor()).troubles == {}


@pytest.mark.parametrize(
    ("url", "troubles"),
    [
        ("sqlite:///new/folder/metrobot.db", {}),
        ("sqlite://", {"database": "warning"}),
        ("sqlite:///notes.txt", {"database": "fault"}),
        ("sqlite:///.", {"database": "fault"}),
        ("sqlite:///notes.txt/metrobot.db", {"writable": "fault"}),
        ("mysql://me:hush@127.0.0.1/name", {"database": "fault"}),
        ("postgresql://me:hush@hush@127.0.0.1:{port}/name", {"database": "fault"}),
    ],
)
async def test_other_databases(doctor, tmp_path, url, troubles):
    (tmp_path / "notes.txt").touch(0o600)
    (tmp_path / "notes.txt").write_text("These are not the tables that you want. " * 9)
    before = files()
    assert (await doctor(METROBOT_DATABASE_URL=url.format(port=free_port()))).troubles == troubles
    assert files() == before


async def test_an_old_sqlite_and_a_file_that_is_not_ours_to_write(doctor, monkeypatch):
    async with Database("sqlite:///metrobot.db"):
        pass
    with monkeypatch.context() as patched:  # root could write to it whatever its mode
        patched.setattr(os, "access", lambda path, _: not str(path).endswith(".db"))
        assert (await doctor()).troubles == {"writable": "fault"}
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    assert "needs 3.35" in (await doctor())["database"]


async def test_postgresql_empty_read_only_absent_or_silent(doctor, postgres_url, monkeypatch):
    name = postgres_url.rpartition("/")[2]
    assert (await doctor(METROBOT_DATABASE_URL=postgres_url)).troubles == {}
    unopened = Database(postgres_url)
    assert await unopened.inspect(current_revision) is None
    await unopened.close()
    await on_server(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    assert "fault: No: it is read-only" in (await doctor())["writable"]
    assert "createdb" in (await doctor(METROBOT_DATABASE_URL=f"{postgres_url}_not"))["database"]
    monkeypatch.setattr(database_checks, "_PATIENCE_S", 0.1)
    async with PostgresRelay(postgres_url) as relay:
        relay.is_down = True
        assert "no answer" in (await doctor(METROBOT_DATABASE_URL=relay.url))["database"]


async def test_a_postgresql_user_who_may_only_read(doctor, postgres_url):
    async with Database(postgres_url):
        connection = await asyncpg.connect(postgres_url)
        await connection.execute("GRANT SELECT ON ALL TABLES IN SCHEMA public TO pg_monitor")
        await connection.close()
    report = await doctor(METROBOT_DATABASE_URL=f"{postgres_url}?options=-c%20role%3Dpg_monitor")
    assert report.troubles == {"writable": "fault"}


@pytest.mark.parametrize(
    ("first", "last", "grade"),
    [(-90, 90, None), (-90, 5, "warning"), (-90, -5, "fault"), (5, 90, "fault")],
)
async def test_a_feed_must_cover_today_and_is_not_cached(doctor, first, last, grade):
    days = (f"{date.today() + timedelta(ahead):%Y%m%d}" for ahead in (first, last))  # noqa: DTZ011
    calendar = ALWAYS.replace("20260101,20271231", ",".join(days))
    feed = write_feed("1 t: A 8:00, B 8:05", calendar=calendar)
    before = files()
    report = await doctor(METROBOT_NETWORK=feed)
    assert report.troubles == {"crowding": "warning"} | ({"timetable": grade} if grade else {})
    assert files() == before


@pytest.mark.parametrize(("name", "check"), [("NETWORK", "network"), ("LOADS", "crowding")])
async def test_a_missing_network_or_loads_file(doctor, name, check):
    assert (await doctor(**{f"METROBOT_{name}": "nowhere"})).troubles == {check: "fault"}


async def test_the_pages_address_and_the_menu_button_are_checked(api, doctor):
    page = "https://metro.example.org/"
    assert (await doctor(METROBOT_WEB_URL=page))["web page"].startswith("ok")
    assert "cannot reach" in (await doctor(METROBOT_WEB_URL="https://127.0.0.1"))["web page"]
    api.menu_button = {"type": "web_app", "text": "Shop", "web_app": {"url": "https://a.example"}}
    assert "set by hand" in (await doctor(METROBOT_WEB_URL=page))["web page"]
