"""Reads a query string, in which every value is text."""

import re
from collections.abc import Collection
from copy import copy
from datetime import datetime
from difflib import get_close_matches
from typing import Self
from urllib.parse import parse_qsl

from aiohttp import web

from bot.locales import LANGUAGES, Translator, translator
from bot.queries.times import parse_moment
from bot.services import Services
from core.errors import InputError

MAX_VALUE_CHARS = 200
_MAX_PAIRS = 64
_FLAGS = dict.fromkeys(("true", "1", "yes", "on"), True) | dict.fromkeys(
    ("false", "0", "no", "off"), False
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_LOST_PLUS = re.compile(r"(?<=:\d\d)((?:\.\d+)?) (\d\d(?::?\d\d)?)$")


class Parameters:
    """An empty value counts as left out. Whatever is wrong raises InputError."""

    def __init__(self, request: web.Request, allowed: Collection[str]) -> None:
        self._values: dict[str, list[str]] = {}
        for key, value in _pairs(request.rel_url.raw_query_string):
            key = key.removesuffix("[]")  # as some libraries write a list
            if key not in allowed:
                raise _unknown(key, allowed)
            if len(value) > MAX_VALUE_CHARS:
                raise InputError(f'"{key}" is over {MAX_VALUE_CHARS} characters. Shorten it.')
            if _CONTROL.search(value):
                raise InputError(f'"{key}" holds a control character, such as NUL. Remove it.')
            if value := value.strip():
                self._values.setdefault(key, []).append(value)

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def only(self, keys: Collection[str]) -> Self:
        """As if no other key had been given."""
        fewer = copy(self)
        fewer._values = {key: self._values[key] for key in keys}
        return fewer

    def texts(self, key: str) -> list[str]:
        """Every value of a key that may be repeated."""
        return self._values.get(key, [])

    def text(self, key: str) -> str | None:
        """The value of a key that may be given once."""
        values = self.texts(key)
        if len(values) > 1:
            raise InputError(f'"{key}" is given {len(values)} times. Give it once.')
        return values[0] if values else None

    def flag(self, key: str) -> bool:
        """False if it is left out."""
        text = self.text(key) or "false"
        if text.lower() not in _FLAGS:
            raise InputError(f'"{key}" is {text!r}. Give true or false.')
        return _FLAGS[text.lower()]

    def count(self, key: str, most: int) -> int | None:
        """A whole number from 1 to `most`."""
        if (text := self.text(key)) is None:
            return None
        if not (text.isdecimal() and 1 <= int(text) <= most):
            raise InputError(f'"{key}" is {text!r}. Give a whole number from 1 to {most}.')
        return int(text)

    def time_text(self, key: str) -> str | None:
        """With the + of its offset put back: a URL reads a bare + as a space."""
        text = self.text(key)
        return text and _LOST_PLUS.sub(r"\1+\2", text)

    def moment(self, key: str, services: Services) -> datetime:
        """In the network's zone. Now, if it is left out."""
        return parse_moment(self.time_text(key), services.network, services.clock)

    def translator(self) -> Translator | None:
        """For `lang`, which may have a region or a script, as zh-CN has."""
        if (code := self.text("lang")) is None:
            return None
        if re.split("[-_]", code.lower())[0] not in LANGUAGES:
            raise InputError(f'"lang" is {code!r}. Give {" or ".join(LANGUAGES)}.')
        return translator(code)


def _pairs(query: str) -> list[tuple[str, str]]:
    try:
        query.encode()  # fails on bytes that were neither escaped nor UTF-8
        return parse_qsl(query, keep_blank_values=True, errors="strict", max_num_fields=_MAX_PAIRS)
    except UnicodeError:
        raise InputError("The query is not in UTF-8. Percent-encode its UTF-8 bytes.") from None
    except ValueError:
        raise InputError(f"The query has over {_MAX_PAIRS} parameters. Give fewer.") from None


def _unknown(key: str, allowed: Collection[str]) -> InputError:
    if alike := get_close_matches(key[:40].lower(), allowed, 1, 0.7):
        cure = f'Did you mean "{alike[0]}"?'
    else:
        cure = f"This route takes {', '.join(allowed) or 'none'}."
    return InputError(f"There is no parameter {key[:40]!r}. {cure}")
