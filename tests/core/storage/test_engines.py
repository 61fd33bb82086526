"""Outages, as each engine meets them."""

import asyncio
import os
import sqlite3
import stat
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import select, text
from sqlalchemy.exc import DBAPIError

from core import InputError
from core.storage.backup import back_up
from core.storage.database import Database, when_available
from core.storage.engines import postgres
from core.storage.engines.base import DatabaseUnavailableError
from core.storage.models import riders
from tests.bot.conftest import eventually
from tests.proxies import PostgresRelay, tls_context

ADD_RIDER = riders.insert().values(user_id=1)


def modes(pattern):
    return {file.name: stat.S_IMODE(file.stat().st_mode) for file in Path().glob(pattern)}


@pytest.fixture
def open_umask():
    before = os.umask(0)
    yield
    os.umask(before)


@pytest.fixture
async def relay(postgres_url):
    async with Database(postgres_url), PostgresRelay(postgres_url) as started:
        yield started


def test_sqlite_before_3_35_is_refused(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(InputError, match=r"needs 3\.35"):
        Database("sqlite:///old.db")
    assert modes("old.db*") == {}


@pytest.mark.parametrize("sql", ["DELETE riders RETURNING", "DELETE FROM nowhere"])
async def test_bad_sql_is_no_outage(database_url, sql):
    async with Database(database_url) as database:
        with pytest.raises(DBAPIError):
            await when_available(lambda: database.change(text(sql)))
        await database.change(ADD_RIDER)


@pytest.mark.usefixtures("open_umask")
@pytest.mark.parametrize("form", ["new", "public", "link to new", "link to public"])
async def test_the_files_and_their_backups_are_for_their_owner_alone(form):
    with closing(sqlite3.connect("real.db" if "public" in form else ":memory:")) as earlier:
        earlier.executescript("PRAGMA journal_mode=WAL; CREATE TABLE other (x)")
        os.symlink("real.db", "link.db")  # noqa: PTH211
        async with Database("sqlite:///link.db" if "link" in form else "sqlite:///real.db"):
            os.close(os.open("real-copy.db", os.O_CREAT, 0o644))
            back_up(Path("link.db"), Path("real-copy.db"))
            found = modes("real*")
    assert found == dict.fromkeys(["real.db", "real.db-wal", "real.db-shm", "real-copy.db"], 0o600)


async def test_our_own_writes_do_not_keep_deleted_rows_on_the_disk():
    async with Database("sqlite:///busy.db") as database:
        for user_id in range(0, 100, 10):
            writes = (
                database.change(riders.insert().values(user_id=user_id + n)) for n in range(9)
            )
            await asyncio.gather(*writes, database.scrub())
            assert not database.is_scrub_due


@pytest.mark.parametrize("password", ["hush@hush", "hush@hu/sh", "hush%40hush", "hu:sh?hush#@"])
def test_an_odd_password_is_read_whole_and_never_shown(password):
    database = Database(f"postgres://me:{password}@127.0.0.1:1/name?application_name=a@b")
    assert database.url.password == password.replace("%40", "@")
    assert str(database) == "postgresql://me:***@127.0.0.1:1/name"


@pytest.mark.parametrize(
    ("query", "is_encrypted"),
    [
        ("sslmode=require&channel_binding=require&connect_timeout=5", True),
        ("ssl=require", True),
        ("sslmode=verify-full&sslrootcert=authority.pem", True),
        ("sslmode=disable", False),
    ],
)
async def test_sslmode_is_obeyed(postgres_url, query, is_encrypted):
    async with (
        PostgresRelay(postgres_url, tls_context("authority.pem")) as relay,
        Database(f"{relay.url}?{query}") as database,
    ):
        await database.change(ADD_RIDER)
    assert (bool(relay.encrypted), bool(relay.plain)) == (is_encrypted, not is_encrypted)


async def test_sslmode_require_does_not_settle_for_less(relay):
    with pytest.raises(InputError, match="SSL"):
        await Database(f"{relay.url}?sslmode=require").__aenter__()


@pytest.mark.parametrize("last_words", [";", "INSERT", "COMMIT"])
async def test_a_connection_that_goes_silent_is_replaced_and_leaves_no_lock(
    relay, monkeypatch, caplog, last_words
):
    monkeypatch.setattr(postgres, "_IDLE_IN_TRANSACTION_S", 600)
    async with Database(relay.url) as database:
        relay.go_silent_at(last_words, delivered=False)
        with pytest.raises(DatabaseUnavailableError, match="no answer"):
            await database.change(ADD_RIDER, patience_s=0.3)
        await database.change(ADD_RIDER)
        assert len(await database.read(select(riders))) == 1
    assert (relay.sprung, caplog.messages) == (1, [])


async def test_the_server_frees_the_locks_of_a_process_that_never_comes_back(
    relay, postgres_url, monkeypatch
):
    monkeypatch.setattr(postgres, "_IDLE_IN_TRANSACTION_S", 0.5)
    async with Database(relay.url) as vanishing:
        relay.go_silent_at("COMMIT", delivered=False)
        with pytest.raises(DatabaseUnavailableError):
            await vanishing.change(ADD_RIDER, patience_s=0.3)
    async with Database(postgres_url) as other:
        await other.change(ADD_RIDER)


@pytest.mark.parametrize("last_words", [None, "version()", "idle_in_transaction"])
async def test_so_is_one_that_goes_silent_while_it_is_set_up(relay, caplog, last_words):
    database = Database(relay.url)
    relay.is_down = not last_words
    if last_words:
        relay.go_silent_at(last_words, delivered=False)
    with pytest.raises(DatabaseUnavailableError, match="no answer"):
        await database.change(ADD_RIDER, patience_s=0.5)
    relay.is_down = False
    await database.change(ADD_RIDER)
    await database.close()
    assert caplog.messages == []


async def test_silent_work_ends_even_if_its_caller_is_gone_or_the_database_is_closed(relay):
    def work_in_hand():
        return [task for task in asyncio.all_tasks() if "Postgres._run" in repr(task.get_coro())]

    async with Database(relay.url) as database:
        for patience_s in (0.2, 600):
            await database.read(select(riders))
            relay.go_silent()
            calling = asyncio.create_task(database.change(ADD_RIDER, patience_s=patience_s))
            await eventually(work_in_hand)
            calling.cancel()
            if patience_s < 1:
                await eventually(lambda: not work_in_hand())
    assert not work_in_hand()


async def test_work_that_is_cut_off_for_other_work_finds_the_database_unavailable(postgres_url):
    def bystander(connection):
        try:
            connection.exec_driver_sql("SELECT pg_sleep(5)")
        except Exception:  # as asyncpg does if it is cut between two of its own steps
            raise AttributeError("'NoneType' object has no attribute 'close_statement'") from None

    async with Database(postgres_url) as database:
        outcomes = await asyncio.gather(
            database.transact(bystander),
            database.change(text("SELECT pg_sleep(5)"), patience_s=0.3),
            return_exceptions=True,
        )
        assert [type(outcome) for outcome in outcomes] == [DatabaseUnavailableError] * 2
        with pytest.raises(ZeroDivisionError):
            await database.transact(lambda _: 1 / 0)
