"""One HTTP fetch, within limits of time and size."""

import asyncio
import socket
import time
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus

import aiohttp
import aiohttp_socks
from aiohttp.abc import AbstractResolver, ResolveResult
from yarl import URL

from bot.sessions import SOCKS_ERRORS, session_through, trusted_roots
from bot.sources.failure import Cause, FetchError
from bot.sources.source import ProxyFor
from bot.sources.threads import apart
from core.errors import InputError
from core.feeds.source import MB

_MAX_REDIRECTS = 5
_REDIRECTS = (301, 302, 303, 307, 308)
_SILENCE_S = 20  # for a connection, and then between bytes
_CHUNK_BYTES = 64 * 1024
_GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS
_CONDITIONS = {"ETag": "if-none-match", "Last-Modified": "if-modified-since"}
_OWN_HEADERS = {"user-agent": "metrobot", "accept-encoding": "gzip"}

_trust = cache(trusted_roots)


async def fetch(
    url: str,
    write: Callable[[bytes], object],
    *,
    proxy_for: ProxyFor,
    max_bytes: int,
    patience_s: float,
    accept: str = "*/*",
    method: str = "GET",
    headers: Mapping[str, str] = {},
    conditions: Mapping[str, str] = {},
) -> dict[str, str] | None:
    """Passes the unpacked body to `write`, and returns the `conditions` for the next fetch.

    None means that it has not changed. `patience_s` is for the whole of it, and `headers`, by
    lower-case name, go only to the URL's own host. Any failure is a FetchError.
    """
    public = {**_OWN_HEADERS, "accept": accept, **conditions}
    try:
        first = target = URL(url, encoded=url.isascii())  # a signed URL must stay as it is
        async with asyncio.timeout(patience_s):
            for _ in range(_MAX_REDIRECTS + 1):
                is_own = _is_same_host(first, target)
                if is_own and first.raw_user and not target.raw_user:
                    target = target.with_user(first.user).with_password(first.password)
                trust = await apart(_trust) if target.scheme == "https" else True
                proxy = proxy_for(str(target))
                async with (
                    session_through(proxy, ssl=trust, resolver=_Resolver()) as session,
                    session.request(
                        method,
                        target,
                        headers={**public, **headers} if is_own else public,
                        timeout=aiohttp.ClientTimeout(connect=_SILENCE_S, sock_read=_SILENCE_S),
                        allow_redirects=False,
                        auto_decompress=False,
                    ) as response,
                ):
                    location = response.headers.get("Location")
                    if response.status in _REDIRECTS and location:
                        target = target.join(URL(location, encoded=location.isascii()))
                    elif response.status == HTTPStatus.NOT_MODIFIED and conditions:
                        return None
                    else:
                        return await _read(response, write, max_bytes)
    except InputError as error:  # a proxy's variable
        raise FetchError(Cause.UNREACHABLE, str(error)) from None
    except (aiohttp.ClientError, OSError, EOFError, ValueError, *SOCKS_ERRORS) as error:
        raise _explained(error) from None
    raise FetchError(Cause.HTTP, "It redirects without end. Check the URL.")


def _is_same_host(first: URL, target: URL) -> bool:
    """Or the same one, moved up to HTTPS."""
    was, now = ((url.scheme, url.port) for url in (first, target))
    is_upgrade = (was, now) == (("http", 80), ("https", 443))
    return first.host == target.host and (was == now or is_upgrade)


async def _read(
    response: aiohttp.ClientResponse, write: Callable[[bytes], object], max_bytes: int
) -> dict[str, str]:
    if response.status != HTTPStatus.OK:
        raise _refusal(response)
    too_large = FetchError(
        Cause.TOO_LARGE,
        f"It is over the limit of {max_bytes // MB} MB. Look for a feed of the metro alone.",
    )
    damaged = FetchError(Cause.UNREADABLE, "Its compression is damaged. Tell its publisher.")
    if (response.content_length or 0) > max_bytes:
        raise too_large
    # By hand, so that a small body cannot unpack to more than the limit.
    is_packed = response.headers.get("Content-Encoding", "").lower() in ("gzip", "deflate")
    unpacker, received, written = zlib.decompressobj(_GZIP_OR_ZLIB), 0, 0
    async for chunk in response.content.iter_chunked(_CHUNK_BYTES):
        received += len(chunk)
        while chunk:
            try:
                part = unpacker.decompress(chunk, MB) if is_packed else chunk
            except zlib.error:
                raise damaged from None
            written += len(part)
            if max(received, written) > max_bytes:
                raise too_large
            write(part)
            chunk = b"" if unpacker.eof else unpacker.unconsumed_tail
            await asyncio.sleep(0)
    if is_packed and not unpacker.eof:
        raise damaged
    given = {ask: response.headers.get(name) for name, ask in _CONDITIONS.items()}
    return {ask: value for ask, value in given.items() if value and value.isascii()}


def _refusal(response: aiohttp.ClientResponse) -> FetchError:
    cause, cure = Cause.HTTP, "Try later."
    match response.status:
        case 401 | 403:
            cause, cure = Cause.REFUSED, "Check the key, in the URL or the headers."
        case 429:
            cause, cure = Cause.REFUSED, "Fetch less often, or ask for a higher limit."
        case 407:
            cure = "Check the proxy's user name and password."
        case status if status < HTTPStatus.INTERNAL_SERVER_ERROR:
            cure = "Check the URL."
    wait_s = _retry_after_s(response.headers.get("Retry-After", ""))
    return FetchError(cause, f"It answers HTTP {response.status}. {cure}", wait_s)


def _retry_after_s(text: str) -> float:
    """It is given in seconds, or as a date."""
    with suppress(ValueError, OverflowError):
        if text.isdecimal():
            return float(text)
        return parsedate_to_datetime(text).timestamp() - time.time()
    return 0


def _explained(error: Exception) -> FetchError:
    """In our own words, since aiohttp's quote the URL."""
    match error:
        case TimeoutError() | aiohttp_socks.ProxyTimeoutError():
            return FetchError(Cause.TIMEOUT, "It gives no whole reply in time. Try later.")
        case aiohttp.ClientHttpProxyError() | aiohttp.ClientProxyConnectionError():
            text = "The proxy does not pass it on. Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY."
        case aiohttp_socks.ProxyError() | aiohttp_socks.ProxyConnectionError():
            text = "The SOCKS proxy does not pass it on. Check ALL_PROXY and NO_PROXY."
        case aiohttp.ClientSSLError():
            text = "Its certificate is not trusted. Check the URL, or set SSL_CERT_FILE."
        case aiohttp.ClientConnectorError():
            text = "Its host cannot be reached. Check the URL, and whether a proxy is needed."
        case ValueError() | aiohttp.NonHttpUrlClientError():
            text = "No request can be made from its URL, headers or redirect. Check them."
        case _:
            text = f"The transfer broke ({type(error).__name__}). Try later."
    return FetchError(Cause.UNREACHABLE, text)


class _Resolver(AbstractResolver):
    """aiohttp's own would hang in the threads that searches need, while a name server is down."""

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        found = await apart(lambda: socket.getaddrinfo(host, port, family, socket.SOCK_STREAM))
        return [
            ResolveResult(
                hostname=host,
                host=str(address[0]),
                port=port,
                family=its_family,
                proto=protocol,
                flags=socket.AI_NUMERICHOST,
            )
            for its_family, _, protocol, _, address in found
        ]

    async def close(self) -> None:
        """It holds nothing."""
