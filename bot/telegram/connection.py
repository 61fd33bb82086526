"""The connection to Telegram, on aiohttp. With httpx, sending is 40% of an answer's work.

Only Telegram's own word counts. python-telegram-bot goes by the HTTP status alone, so a proxy's
error page would read as a block or a revoked token. Here, anything but Bot API JSON is an outage.
"""

import logging
import re
import ssl
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

import aiohttp
import aiohttp_socks
import orjson
from telegram.error import NetworkError
from telegram.request import BaseRequest, RequestData
from yarl import URL

from bot.proxy import Proxy
from bot.sessions import SOCKS_ERRORS, session_through, trusted_roots

log = logging.getLogger(__name__)

_PATIENCE_S = 30  # an answer that times out is sent again, so be patient with a slow Telegram
_CONNECT_S = 10
_CONNECTIONS = 32
_IDLE_S = 5  # less than a server's, so that nothing is sent down a connection as it closes
_KNOWN_REFUSALS = (400, 401, 403, 404, 409, 429)  # the library takes any other for an outage
_HARMLESS = re.compile("not modified|query is too old")
_QUOTATION = re.compile(r"[\"“].*", re.DOTALL)  # Telegram may quote the text that it refuses


class OutageError(NetworkError):
    """No word from Telegram. Its text names the cause, and holds no secret."""


class Connection(BaseRequest):
    """Logs each call that fails, and passes its method and kind of cause to `on_failure`."""

    _session: aiohttp.ClientSession

    def __init__(
        self, proxy: Proxy | None, on_failure: Callable[[str, str], None] = lambda *_: None
    ) -> None:
        self._proxy, self._on_failure = proxy, on_failure
        self._is_open = False

    @property
    def read_timeout(self) -> float:
        """In seconds."""
        return _PATIENCE_S

    async def initialize(self) -> None:
        """Opens the pool of connections."""
        if not self._is_open:
            self._session = session_through(
                self._proxy, ssl=trusted_roots(), limit=_CONNECTIONS, keepalive_timeout=_IDLE_S
            )
            self._is_open = True

    async def shutdown(self) -> None:
        """Closes it."""
        if self._is_open:
            self._is_open = False
            await self._session.close()

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: Any = None,
        *_: Any,
        **__: Any,
    ) -> tuple[int, bytes]:
        """Gives Telegram's own code and JSON, or raises OutageError."""
        name = url.rpartition("/")[2]
        # Only a long poll gives its own.
        patience_s = read_timeout if isinstance(read_timeout, int | float) else _PATIENCE_S
        try:
            status, body = await self._post(url, request_data or RequestData(), patience_s)
            code, description = _verdict(status, body, self._proxy)
        except OutageError as error:
            self._failed(name, "outage", error.message)
            raise
        if code != HTTPStatus.OK:
            self._failed(name, str(code), _QUOTATION.sub("…", description))
        is_final = HTTPStatus.BAD_REQUEST <= code < HTTPStatus.INTERNAL_SERVER_ERROR
        return HTTPStatus.BAD_REQUEST if is_final and code not in _KNOWN_REFUSALS else code, body

    async def _post(self, url: str, data: RequestData, patience_s: float) -> tuple[int, bytes]:
        form = aiohttp.FormData(data.json_parameters)
        for field, (name, content, kind) in data.multipart_data.items():
            form.add_field(field, content, filename=name, content_type=kind)
        timeout = aiohttp.ClientTimeout(_CONNECT_S + patience_s, sock_connect=_CONNECT_S)
        try:
            # A redirect comes from something in between, and would be given the token.
            posting = self._session.post(url, data=form, timeout=timeout, allow_redirects=False)
            async with posting as response:
                return response.status, await response.read()
        except (aiohttp.ClientError, OSError, EOFError, *SOCKS_ERRORS) as error:
            raise OutageError(self._cause(error, URL(url).host)) from None

    def _cause(self, error: Exception, host: str | None) -> str:
        """In our own words, since aiohttp's quote URLs with the token and the proxy's password."""
        proxy = f"the proxy {self._proxy}"
        way = f" through {proxy}" if self._proxy else ""
        match error:
            case aiohttp.ClientHttpProxyError(status=status):
                return _not_telegram(status, proxy)
            case aiohttp.ClientProxyConnectionError() | aiohttp_socks.ProxyConnectionError():
                return f"cannot connect to {proxy}"
            case aiohttp_socks.ProxyError():
                return f"{proxy} refuses: {error}"
            case aiohttp.ClientConnectorCertificateError():
                return f"the certificate of {error.host} is not trusted"
            case aiohttp.ClientOSError(__cause__=ssl.SSLCertVerificationError()):  # through SOCKS
                return f"the certificate of {host} is not trusted"
            case aiohttp.ClientConnectorError():
                return f"cannot connect to {error.host}:{error.port}{way}"
            case TimeoutError() | aiohttp_socks.ProxyTimeoutError():
                return f"no reply in time{way}"
        return f"the connection{way} broke ({type(error).__name__})"

    def _failed(self, method: str, kind: str, cause: str) -> None:
        self._on_failure(method, kind)
        level = logging.INFO if _HARMLESS.search(cause) else logging.WARNING
        log.log(level, "%s failed: %s", method, " ".join(cause.split()))


def _verdict(status: int, body: bytes, proxy: Proxy | None) -> tuple[int, str]:
    """The code and the description in Bot API JSON."""
    try:
        reply = orjson.loads(body)
    except orjson.JSONDecodeError:
        reply = None
    match reply:
        case {"ok": True, "result": bool() | dict() | list()} if status == HTTPStatus.OK:
            return status, ""
        case {"ok": False, "error_code": int(code), "description": str(description)} if code >= 400:
            return code, description
    is_the_proxy = proxy and status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED
    who = f"the proxy {proxy}" if is_the_proxy else "a proxy or gateway"
    raise OutageError(_not_telegram(status, who))


def _not_telegram(status: int, who: str) -> str:
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return f"{who} wants another user name or password (HTTP {status})"
    return f"{who} answered HTTP {status} in place of Telegram"
