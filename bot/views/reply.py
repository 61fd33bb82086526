"""What a view returns."""

import html
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from bot.locales import Html, join

MAX_TEXT_CHARS = 4096
MAX_CAPTION_CHARS = 1024
_TAG = re.compile(r"<[^>]*>")

T = TypeVar("T")


class Button(NamedTuple):
    """A key under a message. `data` comes back to the bot when it is pressed."""

    label: Html
    data: str
    works_inline: bool = False  # an inline message can become other text, but not a picture
    url: str = ""  # to open, in place of sending `data`
    is_mini_app: bool = False  # `url` opens inside Telegram, which tells the page who the rider is


class Document(NamedTuple):
    """A file to send."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Reply:
    """One message to send, independent of Telegram's library."""

    text: Html  # no tag spans two lines, so it can be cut between any two
    buttons: Sequence[Sequence[Button]] = ()
    picture: bytes | None = None  # PNG; `text` is then its caption
    document: Document | None = None  # a file; `text` is then its caption

    @property
    def preview(self) -> tuple[str, str]:
        """A title and one more line, without markup, for a list of inline results."""
        title, _, rest = plain(self.text).partition("\n")
        return title, rest.partition("\n")[0]

    @property
    def fitted_text(self) -> str:
        """Within Telegram's limit, which counts UTF-16 units after markup."""
        room = (MAX_CAPTION_CHARS if self.picture or self.document else MAX_TEXT_CHARS) - 2
        if len(self.text) * 2 <= room:
            return self.text
        kept: list[str] = []
        for line in self.text.split("\n"):
            room -= len(plain(line).encode("utf-16-le")) // 2 + 1
            if room < 0:
                return "\n".join([*kept, "…"])
            kept.append(line)
        return self.text


def lines(*parts: object) -> Html:
    """One to a line. None is left out; "" is a blank line."""
    return join("\n", parts)


def plain(text: str) -> str:
    """The text without HTML tags or entities, for pictures and the terminal."""
    return html.unescape(_TAG.sub("", text))


def rows(items: Iterable[T], width: int) -> list[list[T]]:
    """Split items into keyboard rows of `width`. The last may be shorter."""
    listed = list(items)
    return [listed[start : start + width] for start in range(0, len(listed), width)]
