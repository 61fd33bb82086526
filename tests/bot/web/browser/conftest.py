"""The real page in real Chromium, served with a made-up token and a real database.

These tests are not async: Playwright keeps this thread's event loop, and the server has its own.
"""

import asyncio
import os
import shutil
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from bot.serving.serve_web import serve_web
from bot.settings import Settings

TOKEN = "123456:made-up-token-for-the-browser-tests"
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
DESKTOP = {"viewport": {"width": 1440, "height": 900}}
_PATIENCE_S = 20
# Each window would load the address bar's popups, for a third of a test's time. This list replaces
# Playwright's own, so it repeats what in that reaches other hosts or delays input.
_FEATURES_OFF = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,AimEnabled,HttpsUpgrades,MediaRouter,"
    "NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch"
)
_QUIET = [
    f"--disable-features={_FEATURES_OFF}",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="package")
def browser():
    """It ends with this package, since no async test can run while Playwright does."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        excuse = pytest.fail if os.environ.get("TEST_NEEDS_CHROMIUM") else pytest.skip
        excuse("chromium is not on PATH: install it to test the web page")
    expect.set_options(timeout=_PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def serve(shanghai, clock):
    """`serve()` starts `metrobot web` and gives its URL. Keywords change its settings."""
    with ExitStack() as servers:

        def start(recommender=shanghai, **changes):
            given = {"TELEGRAM_BOT_TOKEN": TOKEN, "web_listen": "0", "web_rate_limit": 0}
            return servers.enter_context(_serving(Settings(**given | changes), recommender, clock))

        yield start


@pytest.fixture
def site(serve):
    """The URL of Shanghai's page."""
    return serve()


@pytest.fixture
def visit(browser, serve):
    """`visit(url)` gives the page once it has its network. Keywords go to the browser's context.

    The test fails on a script's error, a breach of the content security policy, or a request to
    another host. The browser's zone is far from Shanghai's, so that a use of it shows.
    """
    contexts, faults = [], []

    def open_page(url, **options):
        defaults = DESKTOP | {"locale": "en-GB", "timezone_id": "America/Los_Angeles"}
        contexts.append(browser.new_context(**defaults | options, reduced_motion="reduce"))
        page = contexts[-1].new_page()
        page.set_default_timeout(_PATIENCE_S * 1000)
        _watch(page, "/".join(url.split("/")[:3]) + "/", faults)
        page.goto(url)
        page.locator("#trip").wait_for()
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def _watch(page, origin, faults):
    def on_console(message):
        # Chromium also logs each refusal by the API, which is the page's to explain.
        is_refusal = (
            message.text.startswith("Failed to load") and "/api/" in message.location["url"]
        )
        if message.type == "error" and not is_refusal:
            faults.append(message.text)

    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("request", lambda sent: sent.url.startswith(origin) or faults.append(sent.url))


@contextmanager
def _serving(settings, recommender, clock):
    started = Future()

    async def run():
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        try:
            await serve_web(
                settings,
                recommender,
                stop,
                lambda url: started.set_result((url, loop, stop)),
                clock,
            )
        except Exception as error:
            if not started.done():
                started.set_exception(error)
            raise

    with ThreadPoolExecutor(1) as thread:
        serving = thread.submit(asyncio.run, run())
        url, loop, stop = started.result()
        try:
            yield url
        finally:
            loop.call_soon_threadsafe(stop.set)
            serving.result()
