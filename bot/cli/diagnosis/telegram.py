"""The token, the proxy, the webhook, and what @BotFather has been told."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Collection, Iterator
from typing import TypeVar
from urllib.parse import urlsplit

from telegram import User, WebhookInfo
from telegram.error import InvalidToken, TelegramError

from bot.cli.diagnosis.finding import Finding, fault, ok, warning
from bot.cli.diagnosis.page import check_page
from bot.proxy import Proxy
from bot.settings import Settings
from bot.telegram.client import Client
from bot.telegram.connection import Connection, OutageError
from core.errors import InputError

Result = TypeVar("Result")

_PATIENCE_S = 6
_RECENT_S = 3600
_BACKLOG = 100  # updates; a few are on their way at any moment
_WEBHOOK_PORTS = (443, 80, 88, 8443)
_TELEGRAM = Settings.model_fields["api_url"].default


async def check_telegram(settings: Settings, wrong: Collection[str]) -> AsyncIterator[Finding]:
    """`wrong` names the settings that could not be read. It only reads from Telegram."""
    faults, proxy = list(_webhook_faults(settings)), None
    for finding in faults:
        yield finding
    is_webhook_usable = not faults and "webhook_url" not in wrong
    can_ask = "api_url" not in wrong  # or the token would go to another server than was meant
    try:
        settings.bot_id()
    except InputError as error:
        can_ask = False
        yield fault("token", error)
    try:
        proxy = settings.telegram_proxy()
    except InputError as error:
        can_ask = False
        yield fault("proxy", error)
    if not can_ask:
        yield warning("telegram", "Not asked. Mend the faults above, and run this again.")
        return
    logging.getLogger(Connection.__module__).setLevel(logging.ERROR)  # the findings say it
    connection = Connection(proxy)
    await connection.initialize()
    try:
        bot = Client(settings.token, settings.api_url, connection)
        async for finding in _ask(bot, settings, proxy, is_webhook_usable):
            yield finding
    finally:
        await connection.shutdown()


async def _ask(
    bot: Client, settings: Settings, proxy: Proxy | None, is_webhook_usable: bool
) -> AsyncIterator[Finding]:
    host = urlsplit(settings.api_url).hostname
    way = ok("proxy", f"{host} answers through {proxy}." if proxy else f"None: {host} answers.")
    try:
        me = await _in_time(bot.get_me())
    except InvalidToken:
        yield way
        yield fault("token", "It is wrong or was revoked. Send /token to @BotFather for a new one.")
        return
    except TelegramError as error:
        cure = (
            f"Check that {proxy} runs, and its kind, user name and password."
            if proxy
            else "Check the network and METROBOT_API_URL. Where Telegram is blocked, set "
            "METROBOT_PROXY."
        )
        yield fault(
            "proxy" if proxy else "telegram", f"No word from {host}: {error.message}. {cure}"
        )
        yield warning("token", "Not checked, nor are the webhook, inline mode and groups.")
        return
    yield way
    yield ok("token", f"Telegram knows it as @{me.username}, bot {me.id}.")
    for finding in _abilities(me):
        yield finding
    if settings.web_url:
        try:
            yield check_page(settings.web_url, await _in_time(bot.get_chat_menu_button()))
        except TelegramError as error:
            yield fault("web page", f"Telegram did not say: {error.message}. Run this again.")
    if is_webhook_usable:
        try:
            info = await _in_time(bot.get_webhook_info())
        except TelegramError as error:
            yield fault("webhook", f"Telegram did not say: {error.message}. Run this again.")
        else:
            yield _webhook(settings.webhook_url, info)
            yield _backlog(info.pending_update_count)


async def _in_time(call: Awaitable[Result]) -> Result:
    try:
        async with asyncio.timeout(_PATIENCE_S):
            return await call
    except TimeoutError:
        raise OutageError(f"no reply within {_PATIENCE_S} s") from None


def _abilities(me: User) -> Iterator[Finding]:
    if me.supports_inline_queries:
        yield ok("inline mode", "On.")
    else:
        yield warning(
            "inline mode",
            f"Off, so “@{me.username} A to B” does nothing. Send /setinline to @BotFather.",
        )
    if me.can_join_groups:
        yield ok("groups", "It can be added to groups.")
    else:
        yield warning("groups", "It cannot be added to groups. Send /setjoingroups to @BotFather.")
    if me.can_read_all_group_messages:
        yield warning(
            "group privacy",
            "Off, so the bot is sent every message of its groups, and needs none but its own. "
            "Send /setprivacy to @BotFather, and choose Enable.",
        )
    else:
        yield ok("group privacy", "On.")


def _webhook_faults(settings: Settings) -> Iterator[Finding]:
    try:
        settings.check_webhook()
    except InputError as error:
        yield fault("webhook secret", error)
    # A self-hosted Bot API server takes any URL.
    if settings.webhook_url and settings.api_url.rstrip("/") == _TELEGRAM:
        url = urlsplit(settings.webhook_url)
        if url.scheme != "https" or (url.port or _WEBHOOK_PORTS[0]) not in _WEBHOOK_PORTS:
            yield fault(
                "webhook",
                "Telegram posts only to https, on port 443, 80, 88 or 8443. Change "
                "METROBOT_WEBHOOK_URL.",
            )


def _webhook(ours: str | None, info: WebhookInfo) -> Finding:
    """Only a URL's host is shown, since its path is often a secret."""
    host = urlsplit(info.url).hostname
    if not info.url:
        text = "Not set yet. `metrobot run` will set it." if ours else "None: the bot will poll."
        return ok("webhook", text)
    if not ours:
        return fault(
            "webhook",
            f"One is set, at {host}, and `metrobot run` would remove it to poll. If it is in use, "
            "set METROBOT_WEBHOOK_URL or use another bot's token. If not, start the bot.",
        )
    if info.url != ours:
        return fault(
            "webhook",
            f"Telegram posts to another URL, at {host}, and `metrobot run` would replace it. "
            "Correct METROBOT_WEBHOOK_URL, or stop what serves there and start the bot.",
        )
    ago_s = time.time() - info.last_error_date.timestamp() if info.last_error_date else _RECENT_S
    if ago_s >= _RECENT_S:
        return ok("webhook", f"Telegram posts to METROBOT_WEBHOOK_URL, at {host}.")
    error = info.last_error_message or ""
    cure = (
        "The secret may differ: give every replica the same METROBOT_WEBHOOK_SECRET, and restart."
        if "403" in error
        else "Check that the bot runs, and that the URL leads to METROBOT_WEBHOOK_LISTEN."
    )
    text = f"Telegram failed to post to it {max(ago_s, 0) // 60:.0f} min ago: {error}. {cure}"
    return (fault if info.pending_update_count else warning)("webhook", text)


def _backlog(count: int) -> Finding:
    text = f"{count or 'None'} waiting at Telegram."
    if count < _BACKLOG:
        return ok("updates", text)
    return warning("updates", f"{text} Start the bot, since Telegram drops them after a day.")
