"""Shanghai Metro's status page: a JSON list of {disLine, status, content}.

The form is taken from the page's own script. No real reply has been seen, so it is only shown.
"""

import html
import json
import re
from collections.abc import Sequence
from typing import NamedTuple

from core.errors import InputError
from core.network.disruption import Disruption, Scope
from core.network.infrastructure import LineId
from core.network.model import Network

_LINE_IDS = {"41": "Pujiang", "51": "Airport"}
_NORMAL = ("", "0")
_MAX_CHARS = 1000
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_UNEXPLAINED = {"zh": "运营异常，请留意车站公告。", "en": "Service is not running normally."}


class LineStatus(NamedTuple):
    """A line that is not running normally."""

    line_id: LineId
    text: str  # plain, in Chinese. It may be empty


def read_status_page(body: bytes) -> list[LineStatus]:
    """Raises InputError for anything but the list, such as the site's challenge to robots."""
    try:
        listed = json.loads(_text(body))
    except (ValueError, RecursionError):
        listed = None
    rows = [
        row
        for row in (listed if isinstance(listed, list) else [])
        if isinstance(row, dict) and "disLine" in row
    ]
    if not rows:
        raise InputError(
            "It is not the list of the lines' status, and may be a page that turns robots away. "
            "Check the URL, or unset it."
        )
    return [
        LineStatus(_line_id(row["disLine"]), _plain(row.get("content")))
        for row in rows
        if str(row.get("status") or "").strip() not in _NORMAL
    ]


def status_notices(network: Network, source: str, lines: Sequence[LineStatus]) -> list[Disruption]:
    """One for each of the network's lines that has any. They change no train."""
    texts: dict[str, list[str]] = {}
    for line in lines:
        if line.line_id in network.lines:
            texts.setdefault(network.lines[line.line_id].id, []).append(line.text)
    return [
        Disruption(
            f"{source}:{line_id}",
            (Scope(line_id),),
            header={"zh": text}
            if (text := " ".join(dict.fromkeys(said)).strip())
            else _UNEXPLAINED,
        )
        for line_id, said in texts.items()
    ]


def _text(body: bytes) -> str:
    try:
        return body.decode("utf-8-sig")
    except UnicodeDecodeError:
        return body.decode("gb18030")


def _line_id(code: object) -> LineId:
    number = str(code).strip().lstrip("0")
    return LineId(_LINE_IDS.get(number, number))


def _plain(content: object) -> str:
    text = html.unescape(_TAG.sub(" ", content)) if isinstance(content, str) else ""
    return "".join(filter(str.isprintable, " ".join(text.split())))[:_MAX_CHARS]
