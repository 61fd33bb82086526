"""HTTP client sessions, direct or through a proxy."""

import ssl
from typing import Any

import aiohttp
import aiohttp_socks
import certifi
from yarl import URL

from bot.proxy import Proxy

SOCKS_ERRORS = (
    aiohttp_socks.ProxyError,
    aiohttp_socks.ProxyConnectionError,
    aiohttp_socks.ProxyTimeoutError,
)


def trusted_roots() -> ssl.SSLContext:
    """The system's and certifi's, since some Pythons come with none."""
    trust = ssl.create_default_context()
    trust.load_verify_locations(certifi.where())
    return trust


def session_through(proxy: Proxy | None, **pool: Any) -> aiohttp.ClientSession:
    """`pool` holds the connector's options. It keeps no cookies."""
    jar = aiohttp.DummyCookieJar()
    if proxy and proxy.is_socks:
        # The proxy resolves the name, because where a host is blocked its DNS is too.
        socks = aiohttp_socks.ProxyConnector(
            host=proxy.host,
            port=proxy.port,
            username=proxy.username,
            password=proxy.password,
            rdns=True,
            **pool,
        )
        return aiohttp.ClientSession(connector=socks, cookie_jar=jar)
    url = None
    if proxy:
        # aiohttp sends these in Latin-1, and proxies expect the bytes of UTF-8.
        user, password = (
            text and text.encode().decode("latin-1") for text in (proxy.username, proxy.password)
        )
        url = URL(str(proxy)).with_user(user).with_password(password)
    return aiohttp.ClientSession(connector=aiohttp.TCPConnector(**pool), cookie_jar=jar, proxy=url)
