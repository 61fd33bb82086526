"""The words of commands, in every language at once."""

import re
from functools import cache

from bot.parsing.words import VOCABULARIES
from bot.parsing.words.vocabulary import Keyword


@cache
def any_of(*keywords: Keyword) -> str:
    """A pattern without groups, which matches any way to say any of them."""
    ways = (language.commands.keywords.get(one) for one in keywords for language in VOCABULARIES)
    return f"(?:{'|'.join(filter(None, ways))})"


def says(text: str, *keywords: Keyword) -> bool:
    """Whether the text is one of them, and nothing more."""
    return re.fullmatch(any_of(*keywords), text, re.IGNORECASE) is not None


def switch_in(text: str, setting: Keyword) -> bool | None:
    """Whether text such as "step-free off" turns the setting on. None if it is about another."""
    switch = f"({any_of(Keyword.ON, Keyword.OFF)})?"
    match = re.fullmatch(rf"{switch}\s*{any_of(setting)}[\s=:：]*{switch}", text, re.IGNORECASE)
    return not any(says(word, Keyword.OFF) for word in match.groups("")) if match else None
