import os

import pytest

from tests.bot.sources.publisher import publishing


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)


@pytest.fixture
async def publisher():
    async with publishing() as running:
        yield running
