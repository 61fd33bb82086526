"""Words with more than one sense, which their neighbours settle."""

import re

from bot.parsing.lexicon import ALSO_A_NAME
from bot.parsing.text import folded
from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, TOWARDS, VEHICLES, Sentence
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from core.places.names import has_han

_JOINTS = TOWARDS | {Cue.FROM, Cue.VIA}
_GOES_ON_WITH_A_NAME = (Cue.NAME, Cue.WORD, Cue.BUILDING, Cue.STREET, Cue.AREA, Cue.FILLER)
_DESCRIBING = SMALL_WORDS | {Cue.CLOCK, Cue.DAY, Cue.NAME, Cue.WORD, Cue.NUMBER}


def settle_senses(sentence: Sentence) -> None:
    """Relabels them. Numbers have been read by now."""
    for at, token in enumerate(sentence.tokens):
        if token.value is ALSO_A_NAME and _stands_as_a_name(sentence, at):
            sentence.relabel(at, Cue.NAME)
    for at in sentence.places_of(Cue.FOR):  # "get to X for 7"
        is_a_deadline = (sentence.cue(at - 1), sentence.cue(at + 1)) == (Cue.NAME, Cue.CLOCK)
        sentence.relabel(at, Cue.BY if is_a_deadline else Cue.ABOUT)
    for at in sentence.places_of(Cue.BY):
        if sentence.cue_after(at) not in TIME_CUES:
            sentence.relabel(at, Cue.TAKE)
    for at in sentence.places_of(Cue.HOW):
        sentence.relabel(at, Cue.FILLER)
        if _asks_the_way_there(sentence, at):
            sentence.relabel(at + 1, Cue.HOW_TO_GO)
    _settle_fetching(sentence)


def is_to_fetch_someone(sentence: Sentence) -> bool:
    """Not if the rider travels too: "picking up mum, our flight is at 9"."""
    if not sentence.has(Cue.FETCH) or sentence.has(Cue.THEN):
        return False
    after = sentence.places_of(Cue.FETCH)[0]
    if any(sentence.cue_before(at) == Cue.TO for at in sentence.places_of(Cue.NAME) if at > after):
        return False  # they go on together
    text = folded(sentence.text)
    return not any(re.search(language.own_journey, text) for language in VOCABULARIES)


def _settle_fetching(sentence: Sentence) -> None:
    for at in sentence.places_of(Cue.OFF):  # "meeting Tom off the 8pm flight"
        is_off_a_vehicle = sentence.cue(at + 1) == Cue.ARTICLE and (
            sentence.cue_after(at, _DESCRIBING) in VEHICLES
        )
        sentence.relabel(at, Cue.FETCH if is_off_a_vehicle else Cue.FILLER)
    for at in sentence.places_of(Cue.FETCH):  # "picking her up from X" is not a trip from X
        source = sentence.after(at, SMALL_WORDS | TIME_CUES | {Cue.AT, Cue.WORD})
        if sentence.cue(source) == Cue.FROM and not has_han(sentence.typed(source)):
            sentence.relabel(source, Cue.AT)
    if is_to_fetch_someone(sentence):  # who lands when the rider is to arrive
        for at in sentence.places_of(Cue.LAND):
            sentence.relabel(at, Cue.ARRIVE)


def _stands_as_a_name(sentence: Sentence, at: int) -> bool:
    """A word such as "A" or "Home" is a station where it is all that is on one side of "to"."""
    before, after = sentence.cue(at - 1), sentence.cue(at + 1)
    return after in _JOINTS or (before in _JOINTS and after not in _GOES_ON_WITH_A_NAME)


def _asks_the_way_there(sentence: Sentence, how: int) -> bool:
    """In A怎么去 B, the space shows that 去 is not "to" B. In A 怎么去 B it shows nothing."""
    if sentence.cue(how + 1) not in TOWARDS or not sentence.is_joined(how):
        return False
    return not all(map(sentence.is_joined, range(how + 2, sentence.after(how + 1) + 1)))
