import asyncio
from contextlib import asynccontextmanager

import aiohttp
import pytest

from tests.bot.serving.conftest import free_port


@pytest.fixture
def bot_with_page(api, running):
    """`async with bot_with_page() as http:` is `metrobot run --web`, and a client of its page."""

    @asynccontextmanager
    async def run(**changes):
        port = free_port()
        unlimited = aiohttp.TCPConnector(limit=0)
        async with (
            running(web_listen=str(port), **changes),
            aiohttp.ClientSession(f"http://127.0.0.1:{port}", connector=unlimited) as http,
        ):
            await asyncio.wait_for(api.user().ask("/help"), 20)
            yield http

    return run
