import asyncio
import os
import socket
import sys
from pathlib import Path

import pytest


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def log_text():
    return Path("bot.log").read_text()


@pytest.fixture
async def launch(api):
    """Starts `metrobot run` as a process of its own, logging to bot.log."""
    started = []

    async def start(*arguments, **settings):
        defaults = {
            "TELEGRAM_BOT_TOKEN": api.token,
            "METROBOT_API_URL": api.url,
            "METROBOT_SEND_LIMIT": "0",
        }
        log = os.open("bot.log", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        command = sys.executable, "-m", "bot", "run", *map(str, arguments)
        started.append(
            await asyncio.create_subprocess_exec(
                *command, env=os.environ | defaults | settings, stdout=log, stderr=log
            )
        )
        os.close(log)
        return started[-1]

    yield start
    for process in started:
        if process.returncode is None:
            process.kill()
        await process.wait()
