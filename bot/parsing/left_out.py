"""The rider's words that looked as if they mattered, and that no reader used."""

from collections.abc import Iterator

from bot.parsing.roles import Mention, Role
from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, Sentence
from bot.parsing.words.cues import Cue
from core.places.names import has_han

_WORTH_NAMING = {
    *(Cue.LINE, Cue.CLOCK, Cue.DAY, Cue.VAGUE_TIME, Cue.OTHER_WISH),
    *(Cue.FAST, Cue.CALM, Cue.SEAT, Cue.DIRECT, Cue.CROWDING, Cue.CHANGE),
}
_LEADS_A_WISH = (Cue.AVOID, Cue.NOT, Cue.PREFER)
_BEFORE_A_LOOSE_NUMBER = TIME_CUES | {Cue.NAME, Cue.BREAK, Cue.AND, Cue.OR, Cue.FILLER}
_UNKNOWN = {Cue.WORD, Cue.STREET, Cue.BUILDING}


def left_out(sentence: Sentence, mentions: list[Mention]) -> Iterator[str]:
    """As typed, in order."""
    unwanted = {one.at for one in mentions if one.role in (Role.AVOID, Role.NO_CHANGE_AT)}
    for at, token in enumerate(sentence.tokens):
        if at in sentence.used:
            continue
        if at in unwanted or _matters(sentence, at):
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
            is_last = sentence.cue(at + 1) == Cue.BREAK
            return is_last and sentence.cue(at - 1) in _BEFORE_A_LOOSE_NUMBER
        case Cue.DURATION:  # the answer says whether 40 minutes are enough
            return not sentence.has(Cue.HOW_LONG)
    return token.cue in _WORTH_NAMING


def _end_of_unknown_wish(sentence: Sentence, at: int) -> int | None:
    """Where it ends, if a word such as "avoid" or "prefer" governs words that are not known."""
    first = sentence.after(at, SMALL_WORDS | {Cue.TAKE, Cue.VIA, Cue.LESS})
    if sentence.cue(first) not in _UNKNOWN:
        return None
    last = sentence.after(first, _UNKNOWN) - 1
    return last if len(sentence.typed(first, last)) > 1 else None
