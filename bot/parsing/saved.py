"""Saved places as riders name them."""

from functools import cache

from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from bot.parsing.words.vocabulary import phrases
from core.places.names import simplified

HOME, WORK = "home", "work"
MAX_PLACE_NAME_CHARS = 20


def place_key(name: str) -> str:
    """The name under which a place is saved: 家 and "Home" are both "home"."""
    name = name.casefold()
    return _keys().get(simplified(name) if len(name) <= 3 else name, name)


@cache
def _keys() -> dict[str, str]:
    return {
        name: key
        for cue, key in ((Cue.HOME, HOME), (Cue.WORK, WORK))
        for language in VOCABULARIES
        for name in phrases(language.cues[cue])
    }
