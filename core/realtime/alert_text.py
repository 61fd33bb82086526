"""A service alert's texts, as plain text by language."""

import html
import re
from html.parser import HTMLParser
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import TranslatedString

_MAX_CHARS = 4000
_BLOCKS = ("p", "div", "br", "hr", "li", "ul", "ol", "table", "tr", "td", "h1", "h2", "h3", "h4")
_UNSEEN = ("script", "style")
_INLINE = ("a", "b", "i", "u", "em", "strong", "span", "font", "img")
# In lower case only, since New York writes its expresses as <F>.
_MARKUP = re.compile(rf"</\w+>|<(?:{'|'.join(_BLOCKS + _UNSEEN + _INLINE)}|BR|P)\b[^<>]*>")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def texts_of(translated: "TranslatedString") -> dict[str, str]:
    """By lower-case language tag. Empty texts are left out, so that another language stands in."""
    texts: dict[str, str] = {}
    for translation in translated.translation:
        if text := _plain(translation.text):
            texts.setdefault(translation.language.lower().replace("_", "-"), text)
    return texts


def _plain(text: str) -> str:
    if _MARKUP.search(text):
        reader = _VisibleText()
        reader.feed(text)
        reader.close()
        text = "".join(reader.parts)
    else:
        text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
    rows = (" ".join(row.split()) for row in _CONTROL.sub("", text).splitlines())
    return "\n".join(filter(None, rows))[:_MAX_CHARS]


class _VisibleText(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_hidden = tag in _UNSEEN
        self.parts.append("\n" * (tag in _BLOCKS))

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = False
        self.parts.append("\n" * (tag in _BLOCKS))

    def handle_data(self, data: str) -> None:
        if not self._is_hidden:
            self.parts.append(data)
