"""Which of the lines in a sentence are to be ridden, and which kept off."""

from bot.parsing.ends import Ends
from bot.parsing.preferences import UNWANTED, is_wished
from bot.parsing.tokens import SMALL_WORDS, TOWARDS, Sentence
from bot.parsing.words.cues import Cue
from core.network.infrastructure import Line

_LISTING = {Cue.AND, Cue.OR, Cue.BREAK, Cue.ARTICLE}
_IN_A_LIST = SMALL_WORDS | {Cue.NOW, Cue.DAY, Cue.AND, Cue.LINE}
_REACH_OF_A_NEGATION = 4  # tokens


def lines_in(sentence: Sentence, ends: Ends) -> tuple[list[Line], Line | None]:
    """Those to keep off, and the one to ride."""
    avoided: dict[int, list[Line]] = {}
    ridden = []
    for at in sentence.places_of(Cue.LINE):
        if not (lines := sentence.tokens[at].value):
            continue
        # In "avoid line 2, line 9 Qibao to ...", the second only says which Qibao.
        is_listed = sentence.before(at, _LISTING) in avoided and (
            sentence.cue(at - 1) != Cue.BREAK or sentence.cue_after(at) != Cue.NAME
        )
        if _is_only_allowed(sentence, at) and ends.origin and ends.destination:
            sentence.used.add(at)
        elif is_listed or _is_refused(sentence, at) or _is_out_of_use(sentence, at, ends):
            avoided[at] = lines
        elif _says_which_station(sentence, at) or _is_for_afterwards(sentence, at, ends):
            sentence.used.add(at)
        elif not _is_in_doubt(sentence, at):
            ridden.append(at)
    sentence.used.update(avoided, ridden[:1])
    line = sentence.tokens[ridden[0]].value[0] if ridden else None
    return [line for lines in avoided.values() for line in lines], line


def _is_only_allowed(sentence: Sentence, at: int) -> bool:
    """As in "I don't mind line 2", "no need to avoid line 2" or 2号线也行."""
    lead = sentence.before(at)
    if sentence.cue(lead) == Cue.AVOID:
        return sentence.cue(lead - 1) in (Cue.NOT, Cue.DO_NOT_MIND)
    is_bare = sentence.cue(lead) in (Cue.BREAK, Cue.NAME)
    is_fine = sentence.cue(at + 1) == Cue.OK
    return sentence.cue(lead) == Cue.DO_NOT_MIND or (is_bare and is_fine)


def _is_refused(sentence: Sentence, at: int) -> bool:
    """As in "not line 2", 2号线不要, or "line 2 is too crowded"."""
    passed = SMALL_WORDS | {Cue.TAKE}
    if _is_negated(sentence, at) or sentence.cue_before(at, passed) == Cue.INSTEAD_OF:
        return True
    if sentence.has(Cue.ANOTHER_WAY) and sentence.cue_before(at) != Cue.TAKE:
        return True
    after = sentence.after(at, _IN_A_LIST)
    verdict, rest = sentence.cue(after), sentence.cue_after(after, passed)
    if verdict in (Cue.NOT, Cue.AVOID):
        return rest not in (Cue.LINE, Cue.NAME, Cue.WORD, Cue.VIA, Cue.STAIRS, *UNWANTED)
    if verdict == Cue.CROWDING:  # a question about it is no complaint
        return is_wished(sentence, after)
    return verdict == Cue.COMPLAINT or (verdict == Cue.LESS and rest in (Cue.CROWDING, Cue.WORD))


def _is_negated(sentence: Sentence, at: int) -> bool:
    """Also across a word or two that we do not know: 别给我排1号线, 不想挤1号线."""
    lead = sentence.before(at, SMALL_WORDS | {Cue.WORD, Cue.CROWDING})
    is_near = at - lead <= _REACH_OF_A_NEGATION and sentence.cue(lead) in (Cue.NOT, Cue.AVOID)
    return is_near or sentence.is_negated(at)


def _is_in_doubt(sentence: Sentence, at: int) -> bool:
    """In "line 2 or 9", or "A to B, line 1 is always packed", it is no wish to ride it."""
    is_of_a_trip = len(sentence.places_of(Cue.NAME)) > 1 and sentence.cue_before(at) != Cue.TAKE
    is_remarked_on = sentence.cue_after(at, SMALL_WORDS | {Cue.WORD}) == Cue.CROWDING
    is_a_choice = Cue.OR in (sentence.cue_before(at), sentence.cue_after(at))
    return is_a_choice or (is_of_a_trip and is_remarked_on)


def _is_out_of_use(sentence: Sentence, at: int, ends: Ends) -> bool:
    """With no trip, "line 2 is down" asks for news."""
    following = sentence.cue_after(at, SMALL_WORDS | {Cue.NOW, Cue.DAY})
    is_trip = bool(ends.origin and ends.destination)
    return following == Cue.CANCEL or (following == Cue.BROKEN and is_trip)


def _is_for_afterwards(sentence: Sentence, at: int, ends: Ends) -> bool:
    """As in "to Longyang Road for the maglev"."""
    lead = sentence.before(at)
    follows_the_goal = ends.destination and sentence.before(lead) == ends.destination.at
    return bool(follows_the_goal) and sentence.cue(lead) == Cue.ABOUT


def _says_which_station(sentence: Sentence, at: int) -> bool:
    """As in 到13号线新天地. At the start of a sentence, or after "by", it is the line to ride."""
    is_led = sentence.cue_before(at) in TOWARDS | {Cue.FROM, Cue.HERE, Cue.AT}
    return is_led and sentence.cue(at + 1) == Cue.NAME
