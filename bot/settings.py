"""Settings, from the environment or a .env file. docs/settings.md lists them."""

import logging
import re
import sys
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass, proxy_bypass_environment  # type: ignore[attr-defined]

from platformdirs import user_data_path
from pydantic import (
    Field,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from bot.environment import (
    ENV_FILE,
    PREFIX,
    TOKEN,
    misread_lines,
    unknown_names,
    unquoted,
    variables,
)
from bot.proxy import Proxy, read_proxy
from bot.sources.city_data import CityData
from bot.sources.mirror import Mirror
from bot.sources.source import LiveSource, is_url, read_headers, read_urls, realtime_sources
from core.errors import InputError
from core.network.model import Network
from core.routing.recommender import Recommender

_NOT_A_URL = "it is not a URL such as https://host/path"
_PUBLIC_PAGE = re.compile(r"https://([\w-]+(?:\.[\w-]+)+(?::\d+)?(?:/[^\s?#]*)?)")


def _default_database_url() -> str:
    return f"sqlite:///{user_data_path('metrobot') / 'metrobot.db'}"


class Settings(BaseSettings):
    """Each field is METROBOT_ and its name in capitals, unless it has an alias."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX,
        env_file=ENV_FILE,
        env_file_encoding="utf-8-sig",
        env_ignore_empty=True,
        extra="ignore",
    )

    telegram_bot_token: SecretStr | None = Field(default=None, validation_alias=TOKEN)
    api_url: str = "https://api.telegram.org"
    proxy: SecretStr | None = None
    database_url: str = Field(default_factory=_default_database_url, repr=False)
    network: Path | SecretStr | None = None  # a URL is kept secret, since it may hold a key
    route_types: str | None = None
    overrides: Path | None = None
    loads: Path | SecretStr | None = None
    realtime: SecretStr | None = None
    realtime_headers: SecretStr | None = None
    realtime_interval: float = Field(default=30, ge=1, le=3600)  # seconds
    shanghai_status_url: str | None = Field(default=None, repr=False)
    send_limit: int = Field(default=30, ge=0)  # messages a second over all replicas; 0: no limit
    webhook_url: str | None = None
    webhook_secret: SecretStr | None = None
    webhook_listen: str | None = None  # PORT, for loopback, or HOST:PORT
    status_listen: str | None = None  # the same, for /health and /metrics
    web_listen: str | None = None  # the same, for the page and its API
    web_url: str | None = None  # where the public reaches the page, for Telegram to open it
    web_rate_limit: float = Field(default=30, ge=0, le=1e6)  # a client's requests a second; 0: any
    web_proxies: str = "127.0.0.0/8, ::1"  # whose X-Forwarded-For is believed
    log_level: str = "INFO"

    @model_validator(mode="before")
    @classmethod
    def _without_quotes(cls, given: dict[str, Any]) -> dict[str, Any]:
        values = {name: unquoted(v) if isinstance(v, str) else v for name, v in given.items()}
        return {name: value for name, value in values.items() if value != ""}

    @field_validator("api_url", "webhook_url", "shanghai_status_url")
    @classmethod
    def _is_a_url(cls, url: str | None) -> str | None:
        if url is None or is_url(url):
            return url
        raise ValueError(_NOT_A_URL)

    @field_validator("network", "loads", mode="plain")
    @classmethod
    def _is_a_path_or_url(cls, given: str | Path | None) -> Path | SecretStr | None:
        if not (isinstance(given, str) and "://" in given):
            return None if given is None else Path(given)
        if not is_url(given):
            raise ValueError(_NOT_A_URL)
        return SecretStr(given)

    @field_validator("realtime")
    @classmethod
    def _are_urls(cls, urls: SecretStr | None) -> SecretStr | None:
        read_urls(_revealed(urls))
        return urls

    @field_validator("realtime_headers")
    @classmethod
    def _are_headers(cls, headers: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        count = len(read_urls(_revealed(info.data.get("realtime"))))
        for source, _, _ in read_headers(_revealed(headers)):
            if count and source is not None and not 1 <= source <= count:
                raise ValueError(f"it names a source other than 1 to {count}")
        return headers

    @field_validator("webhook_listen", "status_listen", "web_listen")
    @classmethod
    def _is_an_address(cls, address: str | None) -> str | None:
        port = (address or "0").rpartition(":")[2]
        if not (port.isdecimal() and int(port) < 2**16):
            raise ValueError("it is not PORT or HOST:PORT")
        return address

    @field_validator("web_url")
    @classmethod
    def _is_a_public_page(cls, url: str | None) -> str | None:
        """Telegram would refuse every route's answer for the sake of a button that it dislikes."""
        if url is None:
            return None
        if not (is_url(url) and (match := _PUBLIC_PAGE.fullmatch(url))):
            raise ValueError(
                "it is not a public HTTPS address such as https://metro.example.org/, with no ? "
                "or #. Telegram opens no other"
            )
        return f"https://{match[1].removesuffix('index.html').rstrip('/')}/"

    @field_validator("web_proxies")
    @classmethod
    def _are_networks(cls, text: str) -> str:
        _networks(text)
        return text

    @field_validator("log_level")
    @classmethod
    def _is_a_level(cls, level: str) -> str:
        if level.upper() not in ("DEBUG", "INFO", "WARNING", "ERROR"):
            raise ValueError("it is not DEBUG, INFO, WARNING or ERROR")
        return level

    @property
    def token(self) -> str:
        """Empty if there is none."""
        return _revealed(self.telegram_bot_token)

    @property
    def secret(self) -> str:
        """The webhook's. Empty if there is none."""
        return _revealed(self.webhook_secret)

    def secrets(self) -> list[str]:
        """What must never be shown. Some may be empty."""
        password = ""
        with suppress(InputError):
            proxy = self.telegram_proxy()
            password = (proxy and proxy.password) or ""
        urls = [_revealed(url) for url in (self.network, self.loads) if isinstance(url, SecretStr)]
        keys = [text for one in self.live_sources() for text in (one.url, *one.headers.values())]
        return [self.token, self.secret, password, *urls, *keys]

    def bot_id(self) -> int:
        """The part of the token that stays the same when @BotFather gives the bot a new one."""
        if not (match := re.fullmatch(r"([0-9]{1,18}):[\w-]+", self.token, re.ASCII)):
            state = (
                "is not a bot's token, which is like 123456:ABC-def" if self.token else "is not set"
            )
            raise InputError(f"{TOKEN} {state}. Send /newbot or /token to @BotFather to get one.")
        return int(match[1])

    def check_webhook(self) -> None:
        """Raises InputError if there is a webhook without a usable secret."""
        if self.webhook_url and not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", self.secret):
            raise InputError(
                "A webhook needs a secret token, or anyone could send the bot updates. "
                "Set METROBOT_WEBHOOK_SECRET to up to 256 letters, digits, _ and -."
            )

    def trusted_proxies(self) -> list[IPv4Network | IPv6Network]:
        """Those in front of the page."""
        return _networks(self.web_proxies)

    def telegram_proxy(self) -> Proxy | None:
        """METROBOT_PROXY, or else as for any URL."""
        if self.proxy:
            return read_proxy(_revealed(self.proxy), f"{PREFIX}PROXY")
        return self.proxy_for(self.api_url)

    @staticmethod
    def proxy_for(url: str) -> Proxy | None:
        """What HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY say."""
        parts = urlsplit(url)
        # The system's own, which on macOS and Windows may come from elsewhere, override the file's.
        proxies = {
            name.removesuffix("_PROXY").lower(): value
            for name, value in variables().items()
            if name.endswith("_PROXY")
        } | getproxies()
        proxies = {kind: unquoted(value) for kind, value in proxies.items()}
        host = parts.netloc.rpartition("@")[2]
        if proxy_bypass(host) or proxy_bypass_environment(host, proxies):
            return None
        for kind in (parts.scheme, "all"):
            if address := proxies.get(kind):
                return read_proxy(address, f"{kind.upper()}_PROXY")
        return None

    def live_sources(self) -> list[LiveSource]:
        """The GTFS Realtime feeds, and Shanghai's status page if it is on."""
        sources = realtime_sources(_revealed(self.realtime), _revealed(self.realtime_headers))
        if url := self.shanghai_status_url:
            sources.append(LiveSource("shanghai-status", url, is_status_page=True))
        return sources

    def city_data(self) -> CityData:
        """Where the network and the loads are."""
        network, loads = (
            Mirror(PREFIX + name, _revealed(given), suffix, self.proxy_for)
            if isinstance(given, SecretStr)
            else given
            for name, given, suffix in (
                ("NETWORK", self.network, ".zip"),
                ("LOADS", self.loads, ".csv"),
            )
        )
        return CityData(network, loads, self.route_types, self.overrides)

    def load_network(self) -> Network:
        """The one that the settings name."""
        return self.city_data()._replace(loads=None).fetched().load_network()

    def load_recommender(self) -> Recommender:
        """On the network and the loads that the settings name."""
        return self.city_data().fetched().load()


def read_settings(**flags: Any) -> Settings:
    """A flag that is not None overrides its setting. A likely slip gets a warning."""
    settings, wrong = settle({name: value for name, value in flags.items() if value is not None})
    for problem in wrong.values():
        raise InputError(problem)
    for warning in setting_warnings():
        print(f"metrobot: warning: {warning}", file=sys.stderr)
    return settings


def settle(flags: dict[str, Any]) -> tuple[Settings, dict[str, str]]:
    """The settings, and a sentence for each wrong one, by its field. That one has its default."""
    logging.getLogger("dotenv").setLevel(logging.ERROR)  # `setting_warnings` names those lines
    try:
        return Settings(**flags), {}
    except ValidationError as error:
        reasons = {
            str(problem["loc"][0]): problem["msg"].removeprefix("Value error, ")
            for problem in error.errors(include_input=False)
        }
    except UnicodeError:
        raise InputError(".env is not in UTF-8. Save it again in UTF-8.") from None
    defaults = {field: Settings.model_fields[field].default for field in reasons}
    return Settings(**flags | defaults), {
        field: f"{PREFIX}{field.upper()} is wrong: {reason}. See docs/settings.md."
        for field, reason in reasons.items()
    }


def setting_warnings() -> list[str]:
    """A sentence for each line of .env and each variable that will not do what was meant."""
    known = [
        str(field.validation_alias or PREFIX + name.upper())
        for name, field in Settings.model_fields.items()
    ]
    return [*misread_lines(), *unknown_names(known)]


def _networks(text: str) -> list[IPv4Network | IPv6Network]:
    if text.lower() == "none":
        return []
    try:
        return [ip_network(part, strict=False) for part in text.replace(",", " ").split()]
    except ValueError:
        raise ValueError(
            "it is not `none`, or addresses and networks such as 127.0.0.1, 172.16.0.0/12"
        ) from None


def _revealed(secret: SecretStr | None) -> str:
    return secret.get_secret_value() if secret else ""
