"""The live sources that the settings name."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeAlias
from urllib.parse import urlsplit

from bot.proxy import Proxy, is_host

ProxyFor: TypeAlias = Callable[[str], Proxy | None]  # by URL

# A comma that no scheme follows belongs to its URL, as in ?lines=1,2.
_BETWEEN_URLS = re.compile(r",*\s[,\s]*|,+(?=\w+://)")
_HEADER_START = r"\s*(?:(\d+)\s*=\s*)?([\w-]+)\s*:"
_SEPARATOR = re.compile(rf"[;\n](?={_HEADER_START})", re.ASCII)
_HEADER = re.compile(rf"{_HEADER_START} *([ -~]+)", re.ASCII)


@dataclass(frozen=True, eq=False)
class LiveSource:
    """Any part of its URL or headers may be a key, so only its name is ever shown."""

    name: str
    url: str = field(repr=False)
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    is_status_page: bool = False  # Shanghai's. Otherwise it is GTFS Realtime


def is_url(text: str) -> bool:
    """Whether it is a whole HTTP or HTTPS URL."""
    with suppress(ValueError):  # as for a port that is no number
        parts = urlsplit(text)
        is_whole = is_host(parts.hostname or "") and parts.port != 0
        return is_whole and bool(re.fullmatch(r"https?://\S+", text))
    return False


def host_of(url: str) -> str:
    """The one part of a URL that is safe to show."""
    return urlsplit(url).hostname or ""


def read_urls(text: str) -> list[str]:
    """Raises ValueError, which names a wrong one by its number."""
    urls = [url for url in _BETWEEN_URLS.split(text.strip(", \n")) if url]
    for number, url in enumerate(urls, start=1):
        if not is_url(url):
            raise ValueError(f"entry {number} is not a URL such as https://host/path")
    return urls


def read_headers(text: str) -> list[tuple[int | None, str, str]]:
    """From "Name: value; 2=Name: value": each one's source, or None for all, its name and value."""
    entries = _SEPARATOR.sub("\0", text.strip("; \n")).split("\0")
    headers = []
    for number, entry in enumerate(filter(None, entries), start=1):
        if not (match := _HEADER.fullmatch(entry.rstrip("; \r\n"))):
            raise ValueError(f"entry {number} is not NAME: VALUE or 2=NAME: VALUE, in ASCII")
        headers.append((int(match[1]) if match[1] else None, match[2].lower(), match[3]))
    return headers


def realtime_sources(urls: str, headers: str) -> list[LiveSource]:
    """Each is named by its host and its place in the list. Its own header beats a common one."""
    listed = sorted(read_headers(headers), key=lambda header: header[0] is not None)
    return [
        LiveSource(
            f"{host_of(url)}#{number}",
            url,
            {name: value for source, name, value in listed if source in (None, number)},
        )
        for number, url in enumerate(read_urls(urls), start=1)
    ]
