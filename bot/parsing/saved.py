"""Saved places as riders name them."""

import re
from collections.abc import Mapping

from bot.parsing.request import KnownEndpoint

HOME, WORK = "home", "work"
MAX_PLACE_NAME_CHARS = 20
_OTHER_NAMES = {
    HOME: ("my home", "家", "家里", "我家", "家裡"),
    WORK: ("office", "the office", "my work", "公司", "单位", "办公室", "單位"),
}
_PHRASES = (
    (re.compile(r"^(?:(?:go|going|get|take me) home\b|下班(?:回家)?)|回家", re.IGNORECASE), HOME),
    (re.compile(r"去?上班|回公司"), WORK),
)


def place_key(name: str) -> str:
    """The name under which a place is saved: 家 and "Home" are both "home"."""
    name = name.casefold()
    return next((key for key, others in _OTHER_NAMES.items() if name in others), name)


def by_every_name(places: Mapping[str, KnownEndpoint]) -> dict[str, KnownEndpoint]:
    """Saved places under their synonyms too, so that "office" and 公司 find work."""
    return {name: end for key, end in places.items() for name in (key, *_OTHER_NAMES.get(key, ()))}


def spelt_out(text: str) -> str:
    """Rewrite phrases that imply a saved place: 回家 becomes "to home"."""
    for phrase, place in _PHRASES:
        text = phrase.sub(f" to {place} ", text, count=1)
    return text.strip()
