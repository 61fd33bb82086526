"""English and Simplified Chinese. The English text in the source is the catalogue's key."""

import html
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

LANGUAGES = {"en": "English", "zh": "简体中文"}
CATALOGUES = {"zh": Path(__file__).with_name("zh_Hans.po")}


class Html(str):
    """Text that is safe to send as Telegram's HTML. Any other text is escaped on its way in."""

    __slots__ = ()


def escape(value: object) -> Html:
    return value if isinstance(value, Html) else Html(html.escape(str(value), quote=False))


def join(separator: str, parts: Iterable[object]) -> Html:
    """Leaves out the parts that are None."""
    return Html(separator.join(escape(part) for part in parts if part is not None))


def bold(text: object) -> Html:
    return Html(f"<b>{escape(text)}</b>")


def translatable(text: str) -> str:
    """Marks text that is translated later, when the reader is known."""
    return text


@dataclass(frozen=True)
class Translator:
    language: str

    def __call__(self, text: str, /, **values: object) -> Html:
        template = _catalogue(self.language).get(text, text)
        return Html(template.format_map({name: escape(value) for name, value in values.items()}))

    def plural(self, one: str, many: str, n: int, /, **values: object) -> Html:
        # Chinese has one form, filed under the singular.
        return self(one if n == 1 or one in _catalogue(self.language) else many, n=n, **values)


def translator(language_code: str | None) -> Translator:
    """For a code such as Telegram's "zh-hans". English where we have no other."""
    language = (language_code or "")[:2].lower()
    return Translator(language if language in LANGUAGES else "en")


@cache
def _catalogue(language: str) -> dict[str, str]:
    if language not in CATALOGUES:
        return {}
    with CATALOGUES[language].open("rb") as file:
        messages = [message for message in read_po(file) if message.id and message.string]
    return {_first(message.id): _first(message.string or "") for message in messages}


def _first(forms: str | Iterable[str]) -> str:
    return forms if isinstance(forms, str) else next(iter(forms))
