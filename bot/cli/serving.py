"""`metrobot run`, `metrobot web`, `metrobot chat` and `metrobot compile`."""

import asyncio
import logging
import os
import signal
import sys
import threading
from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from functools import partial
from typing import Annotated, TypeAlias

import typer

from bot.logs import start_logging
from bot.serving.memory import compile_apart, keep_heap_small
from bot.settings import Settings, read_settings
from core.errors import InputError
from core.routing.recommender import Recommender

log = logging.getLogger(__name__)

_Serve: TypeAlias = Callable[..., Awaitable[None]]

_STOP_WITHIN_S = 7.5
_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_NO_TOKEN = """\
TELEGRAM_BOT_TOKEN is not set, so this is the same conversation in the terminal.
To serve Telegram: send /newbot to @BotFather, put the token that it gives you in a file
named .env as TELEGRAM_BOT_TOKEN=..., and run this again.
"""


def run(
    webhook: Annotated[
        str | None, typer.Option(metavar="URL", help="Take updates at this URL instead of polling.")
    ] = None,
    listen: Annotated[
        str | None, typer.Option(help="Where the webhook listens: PORT or HOST:PORT.")
    ] = None,
    status: Annotated[
        str | None, typer.Option(help="Serve /health and /metrics: PORT or HOST:PORT.")
    ] = None,
    page: Annotated[
        str | None, typer.Option("--web", help="Also serve the page and API: PORT or HOST:PORT.")
    ] = None,
) -> None:
    """Serve Telegram."""
    settings = read_settings(
        webhook_url=webhook, webhook_listen=listen, status_listen=status, web_listen=page
    )
    if page and not settings.token:
        raise InputError("TELEGRAM_BOT_TOKEN is not set. For the page alone, run: metrobot web")
    if not (settings.token or settings.webhook_url or settings.status_listen):
        print(_NO_TOKEN)
        _converse(settings, None)
        return
    settings.bot_id()  # before the wait for the network
    settings.check_webhook()
    settings.telegram_proxy()
    from bot.serving.serve import serve

    _run_server(settings, serve)


def web(
    listen: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="PORT, for loopback, or HOST:PORT. By default, 8000."),
    ] = None,
) -> None:
    """Serve the map page and its HTTP API. Needs no token."""
    settings = read_settings(web_listen=listen)
    from bot.serving.serve_web import serve_web

    def announce(url: str) -> None:
        print(f"The page is at {url} (Ctrl-C stops it).", flush=True)

    _run_server(settings, partial(serve_web, announce=announce))


def chat(
    lang: Annotated[
        str | None, typer.Option(help="Such as zh. By default, as the LANG variable.")
    ] = None,
) -> None:
    """Talk to the bot in the terminal. Also reads piped lines."""
    _converse(read_settings(), lang)


def compile_search() -> None:
    """Compile the route search now. Otherwise the first command that needs it does so."""
    _prepared_recommender(read_settings())
    print("The route search is compiled.")


def _converse(settings: Settings, language: str | None) -> None:
    from bot.cli.terminal import converse

    recommender = _prepared_recommender(settings)  # first, so that its notice is no line of a log
    start_logging("WARNING", settings.secrets())
    converse(settings, recommender, language or os.environ.get("LANG", "en"))


def _prepared_recommender(settings: Settings) -> Recommender:
    """The search is compiled before any rider is listened to."""
    recommender = settings.load_recommender()
    recommender.prepare(datetime.now(UTC))
    return recommender


def _run_server(settings: Settings, serve: _Serve) -> None:
    start_logging(settings.log_level, settings.secrets())
    # As a container's first process, it would otherwise ignore the signal while it loads.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    keep_heap_small()
    stop = asyncio.Event()
    asyncio.run(_until_signalled(_serving(settings, serve, stop), stop))


def _serving(settings: Settings, serve: _Serve, stop: asyncio.Event) -> Awaitable[None]:
    """Loads the city. Only the server then holds it, so that new data can free it."""
    files = settings.city_data().fetched()
    stamp, recommender = files.stamp(), files.load()
    compile_apart()
    recommender.prepare(datetime.now(UTC))
    return serve(settings, recommender, stop, stamp=stamp)


async def _until_signalled(serving: Awaitable[None], stop: asyncio.Event) -> None:
    loop = asyncio.get_running_loop()

    def on_signal(*_: object) -> None:
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        overdue = threading.Timer(_STOP_WITHIN_S, _stop_at_once)
        overdue.daemon = True
        overdue.start()
        if not loop.is_closed():
            loop.call_soon_threadsafe(stop.set)

    for number in _SIGNALS:
        signal.signal(number, on_signal)
    await serving


def _stop_at_once() -> None:
    """Python waits for its threads, and one may be stuck in a name look-up or on a disk."""
    log.warning("Stopped without waiting for some work. What is unanswered stays stored.")
    os._exit(0)
