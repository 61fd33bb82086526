"""The connection to SQLite or PostgreSQL."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias

from sqlalchemy import Executable, Row, StaticPool, Table, event, make_url
from sqlalchemy.engine import URL
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.ext.asyncio import AsyncConnection, create_async_engine

from core.errors import InputError
from core.storage.batching import Batcher
from core.storage.migrate import migrate

Values: TypeAlias = Mapping[str, Any]

_DRIVERS = {
    "sqlite": "sqlite+aiosqlite",
    "postgresql": "postgresql+asyncpg",
    "postgres": "postgresql+asyncpg",
}
_BUSY_TIMEOUT_S = 30


class DatabaseAwayError(Exception):
    """The database cannot be reached just now. The same call may work later."""


class Database:
    def __init__(self, url: str) -> None:
        self.url = _async_url(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        options: dict[str, Any] = {"pool_pre_ping": True, "connect_args": {"timeout": 10}}
        if self.is_sqlite:
            # Transactions are begun by hand, so a lone statement costs no BEGIN or ROLLBACK.
            options = {
                "isolation_level": "AUTOCOMMIT",
                "skip_autocommit_rollback": True,
                "connect_args": {"timeout": _BUSY_TIMEOUT_S},
            }
            if self.path is None:
                options["poolclass"] = StaticPool
        try:
            self._engine = create_async_engine(self.url, hide_parameters=True, **options)
        except ImportError:
            raise InputError("PostgreSQL needs an extra: pip install '.[postgres]'.") from None
        if self.is_sqlite:
            event.listen(self._engine.sync_engine, "connect", _erase_for_real)
        # SQLite has one writer. Queueing here is fairer than its own sleeping and retrying.
        self._writer: AbstractAsyncContextManager[object] = (
            asyncio.Lock() if self.is_sqlite else nullcontext()
        )
        self._writes = Batcher(self._write_all)
        self._upserts: dict[tuple[Table, tuple[str, ...]], Executable] = {}

    @property
    def path(self) -> Path | None:
        name = self.url.database
        return Path(name) if self.is_sqlite and name and name != ":memory:" else None

    async def __aenter__(self) -> "Database":
        """Connect, creating or migrating the tables as needed."""
        try:
            if self.path:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            await migrate(self._engine, self.transaction)
        except BaseException as error:
            await self._engine.dispose()
            if isinstance(error, Exception) and not isinstance(error, InputError):
                raise InputError(
                    f"Cannot open the database {self.url}: {getattr(error, 'orig', error)}. "
                    "Check METROBOT_DATABASE_URL, or restore a backup."
                ) from error
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._engine.dispose()

    async def read(
        self, statement: Executable, values: Values | None = None
    ) -> Sequence[Row[*tuple[Any, ...]]]:
        async with self._connection() as connection:
            return (await connection.execute(statement, values)).all()

    async def write(self, statement: Executable, values: Values) -> None:
        """Returns once committed. Writes that come at the same moment share one commit."""
        await self._writes((statement, values))

    async def put(self, table: Table, **values: object) -> None:
        """Insert a row, or set these columns of the row with its primary key."""
        await self.write(self.upsert(table, *values), values)

    async def change(self, statement: Executable) -> Sequence[Row[*tuple[Any, ...]]]:
        """Run one statement by itself, and give the rows that it returns, if any."""
        async with self.transaction() as connection:
            result = await connection.execute(statement)
            return result.all() if result.returns_rows else []

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[AsyncConnection]:
        async with self._writer, self._connection() as connection, connection.begin():
            if not self.is_sqlite:
                yield connection
                return
            try:
                await connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
                await connection.exec_driver_sql("COMMIT")
            except BaseException:
                await connection.invalidate()  # closing it rolls back, whatever state it is in
                raise

    async def run_alone(self, sql: str, *values: object) -> None:
        """For SQLite's own statements, which no transaction may hold."""
        async with self._connection() as connection:
            await connection.exec_driver_sql(sql, values)

    @asynccontextmanager
    async def _connection(self) -> AsyncIterator[AsyncConnection]:
        try:
            connection = await self._engine.connect()
        except Exception as error:  # each driver has its own ways to say so
            raise DatabaseAwayError(getattr(error, "orig", error)) from error
        try:
            yield connection
        except (DBAPIError, OSError) as error:
            is_away = isinstance(error, OperationalError | InterfaceError | OSError)
            if is_away or getattr(error, "connection_invalidated", False):
                raise DatabaseAwayError(getattr(error, "orig", error)) from error
            raise
        finally:
            await asyncio.shield(connection.close())

    def upsert(self, table: Table, *columns: str) -> Executable:
        """An insert that, where the primary key is taken, sets just `columns`, if any."""
        if (table, columns) not in self._upserts:
            if self.is_sqlite:
                from sqlalchemy.dialects.sqlite import insert
            else:
                from sqlalchemy.dialects.postgresql import insert  # type: ignore[assignment]
            statement = insert(table)
            keys = [column.name for column in table.primary_key]
            changed = {name: statement.excluded[name] for name in columns if name not in keys}
            self._upserts[table, columns] = (
                statement.on_conflict_do_update(index_elements=keys, set_=changed)
                if changed
                else statement.on_conflict_do_nothing()
            )
        return self._upserts[table, columns]

    async def _write_all(self, writes: list[tuple[Executable, Values]]) -> list[None]:
        by_statement: dict[Executable, list[Values]] = {}
        for statement, values in writes:
            by_statement.setdefault(statement, []).append(values)
        async with self.transaction() as connection:
            for statement, rows in by_statement.items():
                await connection.execute(statement, rows)
        return [None] * len(writes)


async def when_back(write: Callable[[], Awaitable[None]]) -> None:
    """For a write that must not be given up, because it records what has already happened."""
    while True:
        try:
            return await write()
        except DatabaseAwayError:
            await asyncio.sleep(1)


def _async_url(text: str) -> URL:
    try:
        url = make_url(text)
        return url.set(drivername=_DRIVERS[url.get_backend_name()])
    except (ArgumentError, KeyError, ValueError):
        raise InputError(
            "METROBOT_DATABASE_URL is not a SQLite or PostgreSQL URL. "
            "Write it as sqlite:///metrobot.db or postgresql://user:password@host/name."
        ) from None


def _erase_for_real(connection: Any, _: object) -> None:
    """Or what a rider had us forget would stay in the file's free pages."""
    connection.cursor().execute("PRAGMA secure_delete=ON")
