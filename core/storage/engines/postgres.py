"""PostgreSQL, through asyncpg."""

import asyncio
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from sqlalchemy import URL, event
from sqlalchemy.exc import DBAPIError

from core.errors import InputError
from core.storage.engines.base import DatabaseUnavailableError, Result, Work

_CONNECT_S = 10
_CLOSE_S = 0.5
_IDLE_IN_TRANSACTION_S = 20
# libpq's options, as hosted databases put them in their URLs. asyncpg reads these only in a DSN.
_DSN_OPTIONS = (
    *("sslmode", "sslrootcert", "sslcert", "sslkey", "sslcrl", "sslpassword"),
    *("application_name", "options", "target_session_attrs"),
)
_OPTIONS_UNKNOWN_TO_ASYNCPG = ("channel_binding", "connect_timeout")
# The starts of SQLSTATE codes: connection, read-only, rolled back, resources, operator, system.
_OUTAGES = ("08", "25006", "25P03", "40", "53", "55P03", "57", "58")
# So that the server soon notices a machine that has vanished.
_KEEP_ALIVE = (
    "SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3"
)
_SESSION = "pid || ' ' || extract(epoch FROM backend_start)"  # a pid alone is used again
# None behind a pooler, which gives out pids of its own, and shares its sessions.
_THIS_SESSION = f"SELECT {_SESSION} FROM pg_stat_activity WHERE pid = $1 AND pid = pg_backend_pid()"
_END_SESSIONS = f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {_SESSION} = ANY($1)"


class Postgres:
    """An `Engine`. After any outage it connects afresh, since the primary may have moved."""

    def __init__(self, url: URL) -> None:
        options = {name: url.query[name] for name in _DSN_OPTIONS if name in url.query}
        arguments: dict[str, object] = {"timeout": _CONNECT_S}
        if options:
            arguments["dsn"] = f"postgresql://?{urlencode(options)}"
        try:
            from asyncpg import InsufficientPrivilegeError  # type: ignore[import-untyped]
            from sqlalchemy.ext.asyncio import create_async_engine

            self._engine = create_async_engine(
                url.difference_update_query([*options, *_OPTIONS_UNKNOWN_TO_ASYNCPG]),
                hide_parameters=True,
                pool_pre_ping=True,
                connect_args=arguments,
            )
        except ImportError:
            raise InputError("PostgreSQL needs an extra: pip install '.[postgres]'.") from None
        # Ahead of SQLAlchemy's own first queries, in which a connection may go silent too.
        event.listen(self._engine.sync_engine, "connect", self._on_connect, insert=True)
        self._sessions: dict[Any, str | None] = {}  # on the server, by asyncpg's own connections
        self._refusal: type[Exception] = InsufficientPrivilegeError
        self._running: set[asyncio.Task[Any]] = set()
        self._is_closed = False
        self._cuts = 0  # times that every connection has been cut

    async def run(self, work: Work[Result], patience_s: float, *, writes: bool) -> Result:
        """`patience_s` is for the whole of the work, and holds even if the caller is cancelled."""
        if self._is_closed:
            raise DatabaseUnavailableError("it has been closed")
        running = asyncio.create_task(self._run(work, writes))
        overdue = asyncio.get_running_loop().call_later(patience_s, self._give_up, running)

        def forget(_: object) -> None:
            overdue.cancel()
            self._running.discard(running)
            if not running.cancelled():
                running.exception()  # or asyncio logs one that nobody is waiting for

        self._running.add(running)
        running.add_done_callback(forget)
        await asyncio.wait([running])  # Python 3.11's `wait_for` can swallow a cancellation
        if running.cancelled():
            raise DatabaseUnavailableError(f"no answer within {patience_s:g} s")
        return running.result()

    async def scrub(self) -> bool:
        """The server does that by itself, when it vacuums."""
        return True

    async def close(self) -> None:
        """As in `Engine`."""
        self._is_closed = True
        closing = asyncio.create_task(self._engine.dispose())
        await asyncio.wait([closing], timeout=_CLOSE_S)
        self._give_up(*self._running)
        await asyncio.wait([closing, *self._running], timeout=_CLOSE_S)

    async def _run(self, work: Work[Result], writes: bool) -> Result:
        cuts = self._cuts
        try:
            connection = await self._engine.connect()
        except Exception as error:  # asyncpg has many ways to say so
            raise DatabaseUnavailableError(_cause(error)) from error
        try:
            result = await connection.run_sync(work)
            if writes:
                await connection.commit()
        except Exception as error:
            # Cut because other work was overdue, asyncpg fails in any way, as with AttributeError.
            if cuts == self._cuts and not _is_outage(error):
                raise
            await connection.invalidate()
            raise DatabaseUnavailableError(_cause(error)) from error
        finally:
            with suppress(Exception):  # the work has its outcome already
                await connection.close()
        return result

    def _on_connect(self, connection: Any, _: object) -> None:
        connection.run_async(self._set_up)

    async def _set_up(self, driver: Any) -> None:
        """A connection that goes silent in a transaction would hold its locks for hours."""
        self._sessions[driver] = None
        await driver.execute(
            f"SET idle_in_transaction_session_timeout = '{_IDLE_IN_TRANSACTION_S}s'; {_KEEP_ALIVE}"
        )
        self._sessions[driver] = await driver.fetchval(_THIS_SESSION, driver.get_server_pid())
        # That limit does not run in the middle of a statement, so we end what we left behind.
        closed = [old for old in self._sessions if old.is_closed()]
        if sessions := [session for old in closed if (session := self._sessions[old])]:
            with suppress(self._refusal):
                await driver.execute(_END_SESSIONS, sessions)
        for old in closed:
            self._sessions.pop(old, None)

    def _give_up(self, *tasks: "asyncio.Task[Any]") -> None:
        """Cancelling a query waits for the server, so the connections are cut first."""
        self._cuts += 1
        for driver in self._sessions:
            driver.terminate()
        for task in tasks:
            task.cancel()


def _is_outage(error: Exception) -> bool:
    if not isinstance(error, DBAPIError):
        return isinstance(error, OSError)
    if error.connection_invalidated:
        return True
    return str(getattr(error.orig, "sqlstate", "")).startswith(_OUTAGES)


def _cause(error: Exception) -> str:
    """The server's or the system's own words, without SQLAlchemy's."""
    original = getattr(error, "orig", None) or error
    return str(original.__cause__ or original).partition("\n")[0] or type(original).__name__
