"""A bare number is a line or a time only where the words around it say so."""

from bot.parsing.finder import Finder
from bot.parsing.time_patterns import clock_of_number
from bot.parsing.tokens import Sentence
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import EVENTS, Cue

_BEFORE_A_TIME = {
    *(Cue.AT, Cue.BY, Cue.FOR, Cue.ABOUT, Cue.BEFORE, Cue.AFTER, Cue.ARRIVE, Cue.LEAVE, Cue.DAY),
    *(Cue.ALSO, Cue.GET_OFF, Cue.START_WORK, Cue.ENDS, Cue.END_WORK, *EVENTS),
}
_COUNTED = {
    *(Cue.WORD, Cue.PEOPLE, Cue.STREET, Cue.STATION, Cue.STOPS, Cue.CHANGE, Cue.LUGGAGE, Cue.FARE)
}
_NUMBERED = {Cue.WORD, Cue.BUILDING, Cue.STREET, Cue.AREA, Cue.EXIT}  # "Sector 118"
_JOINING = (Cue.AND, Cue.OR, Cue.BREAK)


def read_numbers(sentence: Sentence, finder: Finder) -> None:
    """Relabels those that are lines or times."""
    for at in sentence.places_of(Cue.NUMBER, Cue.WORD):
        if sentence.cue(at + 1) in _COUNTED:
            continue
        typed = sentence.typed(at)
        if _stands_for_a_line(sentence, at) and (lines := finder.search.lines(typed)):
            sentence.relabel(at, Cue.LINE, lines)
        elif (digits := _in_digits(typed)) and _stands_for_a_time(sentence, at, digits):
            if clock := clock_of_number(digits):
                sentence.relabel(at, Cue.CLOCK, clock)
            elif sentence.cue(at - 1) in (Cue.AT, Cue.BY) and sentence.cue(at + 1) == Cue.BREAK:
                sentence.relabel(at, Cue.BAD_TIME)


def _stands_for_a_line(sentence: Sentence, at: int) -> bool:
    """As in "line 2 or 9", "avoid 2" and "take the 13"."""
    cue = sentence.cue
    joint = sentence.before(at, {Cue.ARTICLE})
    is_listed = (cue(joint) in _JOINING and cue(joint - 1) == Cue.LINE) or (
        cue(at + 1) in _JOINING and cue(at + 2) == Cue.LINE
    )
    is_ridden = cue(at - 1) == Cue.ARTICLE and cue(at - 2) in (Cue.BY, Cue.TAKE)
    return is_listed or is_ridden or sentence.is_negated(at)


def _stands_for_a_time(sentence: Sentence, at: int, digits: str) -> bool:
    """As in "at 9", "9 tomorrow", "830" and "it has moved to 10"."""
    before = sentence.cue(at - 1)
    if before in _BEFORE_A_TIME or (len(digits) == 4 and digits.startswith("0")):
        return True
    if before == Cue.TO and sentence.has(Cue.ALSO, *EVENTS):
        return True
    return before not in _NUMBERED and (len(digits) > 2 or sentence.cue(at + 1) == Cue.DAY)


def _in_digits(word: str) -> str:
    """Of words, only those in letters: a Chinese numeral by itself is part of too many words."""
    if word.isdecimal():
        return word
    numbers = (language.times.numbers.get(word.lower()) for language in VOCABULARIES)
    return str(next(filter(None, numbers), "")) if word.isascii() else ""
