"""Where the last name begins, in a trip that is still being typed."""

import re

from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from bot.parsing.words.vocabulary import phrases

_BEFORE_A_NAME = re.compile(
    "|".join(
        rf"(?<![a-z]){re.escape(phrase)}(?![a-z])"
        if phrase[0].isascii() and phrase[0].isalnum()
        else re.escape(phrase)
        for vocabulary in VOCABULARIES
        for cue in (Cue.FROM, Cue.TO, Cue.REACH, Cue.VIA)
        for phrase in sorted(phrases(vocabulary.cues.get(cue, "")), key=len, reverse=True)
    ),
    re.IGNORECASE,
)


def last_name_starts(text: str) -> list[int]:
    """The offsets after each word such as "to" or, with no such word, after each space."""
    matches = list(_BEFORE_A_NAME.finditer(text)) or re.finditer(r"\s+", text)
    return [match.end() for match in matches]
