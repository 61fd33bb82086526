"""The rider's words that looked as if they mattered, and that no reader used."""

from collections.abc import Iterator

from bot.parsing.roles import Mention, Role
from bot.parsing.time_patterns import clock_of_number
from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, Sentence
from bot.parsing.words.cues import Cue
from core.places.names import has_han

_WORTH_NAMING = {
    *(Cue.LINE, Cue.CLOCK, Cue.DAY, Cue.VAGUE_TIME, Cue.OTHER_WISH),
    *(Cue.FAST, Cue.CALM, Cue.SEAT, Cue.DIRECT, Cue.CROWDING, Cue.CHANGE),
}
_LEADS_A_WISH = (Cue.AVOID, Cue.NOT, Cue.PREFER)
_BEFORE_A_LOOSE_NUMBER = TIME_CUES | {Cue.NAME, Cue.BREAK, Cue.AND, Cue.OR, Cue.FILLER, Cue.TO}
_BEFORE_AN_HOUR = (Cue.AT, Cue.TAKE, Cue.BEFORE, Cue.AFTER, Cue.ARRIVE, Cue.LEAVE, Cue.DAY)
_UNKNOWN = {Cue.WORD, Cue.STREET, Cue.AREA, Cue.BUILDING}


def left_out(sentence: Sentence, mentions: list[Mention]) -> Iterator[str]:
    """As typed, in order."""
    unwanted = {one.at for one in mentions if one.role in (Role.AVOID, Role.NO_CHANGE_AT)}
    for at, token in enumerate(sentence.tokens):
        if at in sentence.used:
            continue
        if _is_an_ordinal(sentence, at):
            yield sentence.typed(at, at + 1)
        elif at in unwanted or _matters(sentence, at):
            yield sentence.typed(at)
        elif token.cue in _LEADS_A_WISH and (last := _end_of_unknown_wish(sentence, at)):
            yield sentence.typed(at, last)


def _matters(sentence: Sentence, at: int) -> bool:
    token, typed = sentence.tokens[at], sentence.typed(at)
    match token.cue:
        case Cue.NAME:
            looks_like_a_place = typed[0].isupper() or (has_han(typed) and len(typed) > 2)
            return bool(token.value.found) or looks_like_a_place
        case Cue.NUMBER:  # one that counts nothing may be a time: "A to B 9"
            before, after = sentence.cue(at - 1), sentence.cue(at + 1)
            if before in _BEFORE_AN_HOUR and after == Cue.WORD:
                return clock_of_number(typed) is not None
            return after == Cue.BREAK and before in _BEFORE_A_LOOSE_NUMBER
        case Cue.DURATION:  # the answer says whether 40 minutes are enough
            return not sentence.has(Cue.HOW_LONG)
    return token.cue in _WORTH_NAMING


def _is_an_ordinal(sentence: Sentence, at: int) -> bool:
    """Or any other number with unknown letters on it, which may be a date or a time: "24th"."""
    is_suffixed = sentence.cue(at) == Cue.NUMBER and sentence.cue(at + 1) in (Cue.WORD, Cue.ARTICLE)
    return is_suffixed and sentence.is_joined(at + 1) and sentence.typed(at + 1).isascii()


def _end_of_unknown_wish(sentence: Sentence, at: int) -> int | None:
    """Where it ends, if a word such as "avoid" or "prefer" governs words that are not known."""
    first = sentence.after(at, SMALL_WORDS | {Cue.TAKE, Cue.VIA, Cue.LESS})
    if sentence.cue(first) not in _UNKNOWN:
        return None
    last = sentence.after(first, _UNKNOWN) - 1
    return last if len(sentence.typed(first, last)) > 1 else None
