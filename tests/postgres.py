"""A PostgreSQL database for one test, where .ci/run or a developer has started a server."""

import os
import secrets
from contextlib import asynccontextmanager

import asyncpg
import pytest

# Such as postgresql://postgres@127.0.0.1:5432. Not METROBOT_..., which tests clear.
SERVER = os.environ.get("TEST_POSTGRES_URL")


async def on_server(sql):
    connection = await asyncpg.connect(f"{SERVER}/postgres")
    try:
        await connection.execute(sql)
    finally:
        await connection.close()


@asynccontextmanager
async def postgres_database():
    if not SERVER:
        pytest.skip("TEST_POSTGRES_URL is not set")
    name = f"metrobot_{secrets.token_hex(6)}"
    await on_server(f"CREATE DATABASE {name}")
    try:
        yield f"{SERVER}/{name}"
    finally:
        await on_server(f"DROP DATABASE {name} WITH (FORCE)")
