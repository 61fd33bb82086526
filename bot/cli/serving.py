"""`metrobot run` and `metrobot chat`."""

import asyncio
import os
import signal
from typing import Annotated

import typer

from bot.logs import start_logging
from bot.settings import Settings, read_settings
from core.city import load_recommender

_NO_TOKEN = """\
TELEGRAM_BOT_TOKEN is not set, so this is the same conversation in the terminal.
To serve Telegram: send /newbot to @BotFather, put the token that it gives you in a file
named .env as TELEGRAM_BOT_TOKEN=..., and run this again.
"""


def run() -> None:
    """Serve Telegram."""
    settings = read_settings()
    if settings.telegram_bot_token is None:
        print(_NO_TOKEN)
        chat()
        return
    start_logging(settings.log_level, [settings.telegram_bot_token.get_secret_value().strip()])
    asyncio.run(_serve_until_signalled(settings))


def chat(
    lang: Annotated[
        str | None, typer.Option(help="en or zh. By default, as the LANG variable.")
    ] = None,
) -> None:
    """Talk to the bot in the terminal. Also reads piped lines."""
    from bot.cli.terminal import converse

    settings = read_settings()
    start_logging("WARNING", [])
    converse(
        settings,
        load_recommender(settings.network, settings.loads),
        lang or os.environ.get("LANG", "en"),
    )


async def _serve_until_signalled(settings: Settings) -> None:
    from bot.serve import serve

    stop = asyncio.Event()
    loop = asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    await serve(settings, load_recommender(settings.network, settings.loads), stop)
