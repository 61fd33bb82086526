"""A message as tokens, with its names looked up."""

from datetime import date

from bot.parsing.finder import Finder
from bot.parsing.names import with_names
from bot.parsing.scanner import scan
from bot.parsing.tokens import TIME_CUES, TOWARDS, Name, Sentence, Token
from bot.parsing.words.cues import Cue

_BETWEEN_NAMES = TOWARDS | TIME_CUES


def tokenised(text: str, finder: Finder, today: date) -> tuple[Sentence, list[str]]:
    """Also gives the text that was read as only a part of itself.

    A code, or a name that is also a cue, is read as a name only by itself, or beside a lone "to".
    """
    sentence = scan(text, finder, today)
    tokens = sentence.tokens
    for joint in [None, *sentence.places_of(*TOWARDS)[:2]]:
        if joint is None:
            sides, spans, between = [tokens], [(0, len(text))], []
        else:
            sides, between = [tokens[:joint], tokens[joint + 1 :]], [tokens[joint]]
            spans = [(0, tokens[joint].start), (tokens[joint].end, len(text))]
        parts = [text[start:end].strip() for start, end in spans]
        if all(map(_could_be_one_name, sides)) and all(map(finder.named_ends, parts)):
            first, *second = (
                Token(Cue.NAME, *span, Name(part, finder.find_ends(part).found))
                for span, part in zip(spans, parts, strict=True)
            )
            return Sentence(text, [first, *between, *second]), []
    return with_names(sentence, finder)


def _could_be_one_name(tokens: list[Token]) -> bool:
    """Not a name with "to" or a time: had that been one, it would have been found whole."""
    cues = {token.cue for token in tokens}
    return bool(cues) and (Cue.NAME not in cues or cues.isdisjoint(_BETWEEN_NAMES))
