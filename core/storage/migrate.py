"""Brings a database to the newest revision, or refuses one that is newer still."""

import asyncio
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import OperationalError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from core.errors import InputError
from core.resources import MIGRATIONS

_POSTGRES_LOCK = 0x6D6574726F  # any number that all replicas agree on
_WAL_ATTEMPTS = 50


def revisions() -> list[str]:
    """Oldest first. Read from the file names, because Alembic is slow to import."""
    return sorted(path.name.split("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


async def migrate(
    engine: AsyncEngine, transaction: Callable[[], AbstractAsyncContextManager[AsyncConnection]]
) -> None:
    async with engine.connect() as connection:
        current = await connection.run_sync(_current_revision)
        if current is not None and current not in revisions():
            raise InputError(
                f"The database is from a newer metrobot (revision {current}), and was left as it "
                "is. Upgrade metrobot, or point METROBOT_DATABASE_URL at another database."
            )
        if engine.dialect.name == "sqlite":
            await _use_wal(connection)
    if current != revisions()[-1]:
        async with transaction() as connection:
            if engine.dialect.name == "postgresql":  # replicas may start at the same moment
                await connection.execute(text(f"SELECT pg_advisory_xact_lock({_POSTGRES_LOCK})"))
            await connection.run_sync(upgrade, "head")


def upgrade(connection: Connection, revision: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, revision)


def _current_revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


async def _use_wal(connection: AsyncConnection) -> None:
    """Readers and the writer then never wait for each other. The switch itself does not queue."""
    for attempts_left in reversed(range(_WAL_ATTEMPTS)):
        try:
            await connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            return
        except OperationalError as error:
            if not attempts_left or "locked" not in str(error):
                raise
            await asyncio.sleep(0.1)
