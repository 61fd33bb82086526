"""The role of each name in a sentence, from the words on either side of it."""

from dataclasses import dataclass
from enum import Enum, auto

from bot.parsing.finder import Finder
from bot.parsing.saved import HOME, WORK
from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, Name, Sentence
from bot.parsing.words.cues import EVENTS, Cue


class Role(Enum):
    """What a name is to the trip."""

    ORIGIN = auto()
    DESTINATION = auto()
    LIKELY_ORIGIN = auto()  # "the concert at X ends at ten"
    LIKELY_DESTINATION = auto()  # "a meeting at X"
    HOME = auto()  # "I live at X"
    WORK = auto()
    UNMARKED = auto()
    VIA = auto()
    CHANGE_AT = auto()
    NO_CHANGE_AT = auto()
    AVOID = auto()
    REJECTED = auto()  # "not X", in a correction


@dataclass
class Mention:
    """A name in its place."""

    at: int
    name: Name
    role: Role
    lead: Cue  # the word before it


_PERSONAL = {Cue.HOME: HOME, Cue.WORK: WORK}
_TO = (Cue.TO, Cue.REACH, Cue.ARRIVE, Cue.GET_OFF)
_FROM = (Cue.FROM, Cue.HERE, Cue.LEAVE, Cue.LAND)
_PASSED = SMALL_WORDS | TIME_CUES | {Cue.STATION, Cue.LINE, Cue.WORD, Cue.NEAREST}
_BESIDE = {Cue.FILLER, Cue.STATION, Cue.LINE, Cue.STREET}
_REACH_OF_A_CUE = 4  # tokens


def mentions_in(sentence: Sentence, finder: Finder) -> list[Mention]:
    """In order. "Home" and "work" are names too."""
    mentions: list[Mention] = []
    places = sentence.places_of(Cue.NAME, *_PERSONAL)
    for at in places:
        key = _PERSONAL.get(sentence.cue(at))
        name = Name(key, finder.find_ends(key).found) if key else sentence.tokens[at].value
        lead = sentence.before(at, _PASSED)
        # In "not line 3, X to Y" the cue is the line's.
        is_a_lines = sentence.cue(lead) not in (*_TO, *_FROM, Cue.AT) and any(
            sentence.cue(between) == Cue.LINE for between in range(lead, at)
        )
        lead = at - 1 if is_a_lines or at - lead > _REACH_OF_A_CUE else lead
        mention = Mention(at, name, _role(sentence, at, lead, places), sentence.cue(lead))
        previous = mentions[-1] if mentions else None
        if previous and _goes_on_a_list(sentence, previous, mention, lead):
            mention.role = previous.role
        if previous and _says_where_it_is(sentence, previous, mention, lead):
            own = {Cue.HOME: Role.HOME, Cue.WORK: Role.WORK}.get(sentence.cue(previous.at))
            is_marked = previous.role in (Role.ORIGIN, Role.DESTINATION)
            mention.role = previous.role if is_marked else own or mention.role
            sentence.used.add(mentions.pop().at)
        mentions.append(mention)
    return mentions


def _role(sentence: Sentence, at: int, lead: int, names: list[int]) -> Role:
    cue, outer = sentence.cue(lead), sentence.cue_before(lead, SMALL_WORDS | TIME_CUES)
    follower = sentence.after(at, _BESIDE)
    following, further = sentence.cue(follower), sentence.cue(follower + 1)
    has_both_ends = len(names) > 2
    if cue == Cue.AT and outer == Cue.CHANGE:  # "change at X"
        is_ruled_out = sentence.is_negated(sentence.before(lead))
        return Role.NO_CHANGE_AT if is_ruled_out else Role.CHANGE_AT
    if (following, further) == (Cue.CHANGE, Cue.LESS) and has_both_ends and cue not in _TO:
        return Role.NO_CHANGE_AT  # X换乘太远
    if following == Cue.CHANGE and further not in (Cue.AT, Cue.LESS, Cue.ASKING):  # 在X换乘
        if sentence.is_negated(lead if cue == Cue.AT else at):
            return Role.NO_CHANGE_AT
        is_complained_of = has_both_ends and sentence.has(Cue.NOT, Cue.ANOTHER_WAY, Cue.COMPLAINT)
        if is_complained_of and cue not in (*_TO, *_FROM, Cue.AT):
            return Role.NO_CHANGE_AT
        is_midway = cue in _TO and at != names[-1] and sentence.cue_before(names[-1]) in _TO
        if cue == Cue.AT or is_midway or (has_both_ends and cue not in (*_TO, *_FROM)):
            return Role.CHANGE_AT
    if cue == Cue.AVOID or (cue in (Cue.VIA, Cue.TAKE) and sentence.is_negated(lead)):
        return Role.AVOID
    if cue == Cue.VIA or (cue == Cue.TAKE and has_both_ends and following not in _TO):
        return Role.VIA
    if cue == Cue.FROM and following in (Cue.TAKE, Cue.AFTER) and has_both_ends and at != names[0]:
        return Role.VIA  # 从X走
    if cue == Cue.INSTEAD_OF or (cue in (*_TO, Cue.FROM) and _is_corrected(sentence, lead, names)):
        return Role.REJECTED
    if cue == Cue.NOT and lead == at - 1 and following not in _TO:
        return Role.AVOID if has_both_ends else Role.REJECTED
    if cue in (Cue.HERE, Cue.AT) and following == Cue.START_WORK:
        return Role.WORK
    if cue == Cue.AT and outer in (*_TO, *_FROM):  # "landed at X"
        cue = outer
    if cue in _TO or (following == Cue.GET_OFF != further and further != Cue.NAME):
        return Role.DESTINATION
    if cue in _FROM or (following in (Cue.LEAVE, Cue.LAND) and further not in (Cue.FROM, Cue.AT)):
        return Role.ORIGIN
    if cue in (Cue.LIVES_AT, Cue.WORKS_AT):
        return Role.HOME if cue == Cue.LIVES_AT else Role.WORK
    return _likely_role(sentence, at, cue, following)


def _likely_role(sentence: Sentence, at: int, cue: Cue, following: Cue) -> Role:
    if following in _TO:
        return Role.LIKELY_ORIGIN
    nearby = {sentence.cue(other) for step in (-1, 1) for other in sentence.clause(at, step)}
    if cue == Cue.AT and nearby & {Cue.ENDS, Cue.END_WORK}:
        return Role.LIKELY_ORIGIN
    if cue == Cue.AT and not nearby.isdisjoint(EVENTS):
        return Role.LIKELY_DESTINATION
    return Role.LIKELY_DESTINATION if cue == Cue.REVERSE else Role.UNMARKED


def _is_corrected(sentence: Sentence, lead: int, names: list[int]) -> bool:
    """As in "not to X, to Y". With no other such name, "I can't get to X" still asks for X."""
    if sentence.cue_before(lead) not in (Cue.NOT, Cue.INSTEAD_OF):
        return False
    return sum(sentence.cue_before(at) == sentence.cue(lead) for at in names) > 1


def _goes_on_a_list(sentence: Sentence, previous: Mention, mention: Mention, lead: int) -> bool:
    """As in "avoid X and Y"."""
    is_joined = mention.lead in (Cue.AND, Cue.OR) and sentence.before(lead, _BESIDE) == previous.at
    if is_joined and mention.role == Role.NO_CHANGE_AT:
        return False
    is_open = mention.role == Role.UNMARKED
    return is_joined and is_open and previous.role in (Role.AVOID, Role.NO_CHANGE_AT, Role.VIA)


def _says_where_it_is(sentence: Sentence, previous: Mention, mention: Mention, lead: int) -> bool:
    """As in "my hotel near X", or 公司在X."""
    is_vague = sentence.cue(previous.at) in _PERSONAL or not previous.name.found
    is_placed = mention.lead == Cue.AT and sentence.before(lead) == previous.at
    return is_vague and is_placed and bool(mention.name.found)
