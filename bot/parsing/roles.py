"""The role of each name in a sentence, from the words on either side of it."""

from dataclasses import dataclass
from enum import Enum, auto

from bot.parsing.finder import Finder
from bot.parsing.saved import HOME, WORK
from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, TOWARDS, VEHICLES, Name, Sentence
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


END_ROLES = frozenset(Role) - {
    *(Role.VIA, Role.CHANGE_AT, Role.NO_CHANGE_AT, Role.AVOID, Role.REJECTED)
}
_PERSONAL = {Cue.HOME: HOME, Cue.WORK: WORK}
_OWN_ROLES = {Cue.HOME: Role.HOME, Cue.WORK: Role.WORK}
_TO = TOWARDS | {Cue.ARRIVE, Cue.GET_OFF}
_FROM = frozenset({Cue.FROM, Cue.HERE, Cue.LEAVE, Cue.LAND})
_OF_AN_END = _TO | _FROM
_PASSED = SMALL_WORDS | TIME_CUES | {Cue.STATION, Cue.LINE, Cue.WORD, Cue.NEAREST}
_BESIDE = {Cue.FILLER, Cue.PEOPLE, Cue.PREFER, Cue.STATION, Cue.LINE, Cue.STREET, Cue.AREA}
_IN_A_REMARK = SMALL_WORDS | {Cue.STATION, Cue.CROWDING, Cue.LESS, Cue.WORD, Cue.BREAK}
_REACH_OF_A_CUE = 4  # tokens
_MAX_NAMES = 16  # it bounds the work; the reply names any others as left out
_NOWHERE = -1


def mentions_in(sentence: Sentence, finder: Finder) -> list[Mention]:
    """In order. "Home" and "work" are names too."""
    mentions: list[Mention] = []
    places = sentence.places_of(Cue.NAME, *_PERSONAL)[:_MAX_NAMES]
    for at in places:
        key = _PERSONAL.get(sentence.cue(at))
        name = implied(key, finder).name if key else sentence.tokens[at].value
        around = _Surroundings(sentence, at, places)
        mention = Mention(at, name, around.role(), around.lead)
        previous = mentions[-1] if mentions else None
        if previous and mention.role == Role.UNMARKED and around.goes_on_a_list(previous):
            mention.role = previous.role
        if previous and name.found and around.says_where_it_is(previous):
            is_marked = previous.role in (Role.ORIGIN, Role.DESTINATION)
            own = _OWN_ROLES.get(sentence.cue(previous.at), mention.role)
            mention.role = previous.role if is_marked else own
            sentence.used.add(mentions.pop().at)
        elif previous and around.corrects(previous, mention.role):
            mention.role = previous.role
            sentence.used.add(mentions.pop().at)
        mentions.append(mention)
    return mentions


def implied(text: str, finder: Finder) -> Mention:
    """A destination that goes without saying, such as home in "after work"."""
    return Mention(_NOWHERE, Name(text, finder.find_ends(text).found), Role.DESTINATION, Cue.TO)


class _Surroundings:
    """The words around one name: [outer] [lead] NAME [following] [further]."""

    def __init__(self, sentence: Sentence, at: int, names: list[int]) -> None:
        self._sentence, self._at, self._names = sentence, at, names
        self._lead_at = _lead_of(sentence, at)
        self.lead = sentence.cue(self._lead_at)
        self._outer = sentence.cue_before(self._lead_at, SMALL_WORDS | TIME_CUES)
        self._follower = follower = sentence.after(at, _BESIDE)
        self._following, self._further = sentence.cue(follower), sentence.cue(follower + 1)
        self._is_spare = len(names) > 2  # there are enough others for both ends

    def role(self) -> Role:
        return self._as_a_change() or self._on_the_way() or self._as_an_end() or self._likely()

    def goes_on_a_list(self, previous: Mention) -> bool:
        """As in "avoid X and Y"."""
        is_next = self._sentence.before(self._lead_at, _BESIDE) == previous.at
        can_be_listed = previous.role in (Role.AVOID, Role.NO_CHANGE_AT, Role.VIA)
        return self.lead in (Cue.AND, Cue.OR) and is_next and can_be_listed

    def says_where_it_is(self, previous: Mention) -> bool:
        """As in "my hotel near X", or 公司在X."""
        is_vague = self._sentence.cue(previous.at) in _PERSONAL or not previous.name.found
        is_next = self._sentence.before(self._lead_at) == previous.at
        return is_vague and is_next and self.lead == Cue.AT

    def corrects(self, previous: Mention, role: Role) -> bool:
        """As in "A to B, sorry, I mean C"."""
        is_marked = self._sentence.cue_before(self._at, SMALL_WORDS | _OF_AN_END) == Cue.ALSO
        is_alike = previous.role in END_ROLES and role in (previous.role, Role.UNMARKED)
        return self._is_spare and is_marked and is_alike

    def _as_a_change(self) -> Role | None:
        sentence, lead = self._sentence, self.lead
        if (self._outer, lead) == (Cue.CHANGE, Cue.AT):  # "change at X"
            is_ruled_out = sentence.is_negated(sentence.before(self._lead_at))
            return Role.NO_CHANGE_AT if is_ruled_out else Role.CHANGE_AT
        if self._following != Cue.CHANGE or self._further in (Cue.AT, Cue.ASKING):
            return None
        if self._further == Cue.LESS:  # X换乘太远
            return Role.NO_CHANGE_AT if self._is_spare and lead not in _TO else None
        if lead == Cue.AT or (lead == Cue.HERE and self._is_spare and self._at != self._names[0]):
            is_ruled_out = sentence.is_negated(self._lead_at)  # 不在X换乘, 别让我在X换
            return Role.NO_CHANGE_AT if is_ruled_out else Role.CHANGE_AT
        if sentence.is_negated(self._at):
            return Role.NO_CHANGE_AT
        if self._is_spare and lead not in _OF_AN_END:
            is_disliked = sentence.has(Cue.NOT, Cue.ANOTHER_WAY, Cue.COMPLAINT)
            return Role.NO_CHANGE_AT if is_disliked else Role.CHANGE_AT
        goes_further = self._at != self._names[-1] and sentence.cue_before(self._names[-1]) in _TO
        return Role.CHANGE_AT if lead in _TO and goes_further else None

    def _on_the_way(self) -> Role | None:
        """Or to be kept off it."""
        lead, starts_a_trip = self.lead, self._following in _TO
        is_ruled_out = lead in (Cue.VIA, Cue.TAKE) and self._sentence.is_negated(self._lead_at)
        if lead == Cue.AVOID or is_ruled_out or (self._is_spare and self._is_shunned()):
            return Role.AVOID
        if lead == Cue.VIA or (lead == Cue.TAKE and self._is_spare and not starts_a_trip):
            return Role.VIA
        is_gone_by = lead == Cue.FROM and self._following in (Cue.TAKE, Cue.AFTER)  # 从X走
        if is_gone_by and self._is_spare and self._at != self._names[0]:
            return Role.VIA
        if lead == Cue.INSTEAD_OF or self._is_corrected():
            return Role.REJECTED
        if self._sentence.cue(self._at - 1) == Cue.NOT and not starts_a_trip:
            return Role.AVOID if self._is_spare else Role.REJECTED
        return None

    def _is_shunned(self) -> bool:
        """As in "nowhere near X", "X is hell" or X人太多 绕开."""
        sentence = self._sentence
        if self.lead == Cue.AT:
            return sentence.is_negated(self._lead_at) and self._at != self._names[0]
        verdict = sentence.after(self._at, _IN_A_REMARK)
        is_of_another = sentence.cue_after(verdict, SMALL_WORDS | {Cue.TAKE}) != Cue.BREAK
        is_refused = sentence.cue(verdict) in (Cue.AVOID, Cue.COMPLAINT) and not is_of_another
        return is_refused and self.lead in (Cue.BREAK, Cue.NAME)

    def _is_corrected(self) -> bool:
        """As in "not to X, to Y". With no other such name, "I can't get to X" still asks for X."""
        sentence = self._sentence
        is_denied = sentence.cue_before(self._lead_at) in (Cue.NOT, Cue.INSTEAD_OF)
        if not (is_denied and self.lead in _TO | {Cue.FROM}):
            return False
        return sum(sentence.cue_before(at) == self.lead for at in self._names) > 1

    def _as_an_end(self) -> Role | None:
        lead, following, further = self.lead, self._following, self._further
        if lead in (Cue.HERE, Cue.AT) and following == Cue.START_WORK:
            return Role.WORK
        if lead == Cue.AT and self._outer in _OF_AN_END:  # "landed at X"
            lead = self._outer
        if lead == Cue.AT and self._has_come_in():
            return Role.ORIGIN
        is_left = following in (Cue.LEAVE, Cue.LAND) and further not in (Cue.FROM, Cue.AT)
        if is_left and lead == Cue.GET_OFF and self._outer == Cue.NAME:  # B下车 A上车
            return Role.ORIGIN
        if lead in _TO or (following == Cue.GET_OFF and further != Cue.NAME):
            return Role.DESTINATION
        if lead in _FROM or is_left:
            return Role.ORIGIN
        return {Cue.LIVES_AT: Role.HOME, Cue.WORKS_AT: Role.WORK}.get(lead)

    def _has_come_in(self) -> bool:
        """As in "just got off the train at X"."""
        passed = SMALL_WORDS | VEHICLES | {Cue.WORD}
        return self._sentence.cue_before(self._lead_at, passed) == Cue.LAND

    def _is_asked_for(self) -> bool:
        """As B in "B怎么走 A", but not A in A怎么走B. A name by itself stays without a role."""
        runs_on = self._further == Cue.NAME and self._sentence.is_joined(self._follower + 1)
        return len(self._names) > 1 and not runs_on

    def _likely(self) -> Role:
        sentence = self._sentence
        if self._following in _TO | {Cue.ENDS, Cue.END_WORK}:
            return Role.LIKELY_ORIGIN
        if self._following == Cue.HOW_TO_GO and self._is_asked_for():
            return Role.LIKELY_DESTINATION
        nearby = {sentence.cue(at) for step in (-1, 1) for at in sentence.clause(self._at, step)}
        if self.lead == Cue.AT and nearby & {Cue.ENDS, Cue.END_WORK}:
            return Role.LIKELY_ORIGIN
        is_a_venue = self.lead == Cue.AT and not nearby.isdisjoint(EVENTS)
        return Role.LIKELY_DESTINATION if is_a_venue or self.lead == Cue.REVERSE else Role.UNMARKED


def _lead_of(sentence: Sentence, at: int) -> int:
    """Where the word is that governs a name. In "not line 3, X to Y", "not" is the line's."""
    lead = sentence.before(at, _PASSED)
    has_a_line = any(sentence.cue(between) == Cue.LINE for between in range(lead, at))
    is_the_lines = has_a_line and sentence.cue(lead) not in _OF_AN_END | {Cue.AT}
    return at - 1 if is_the_lines or at - lead > _REACH_OF_A_CUE else lead
