"""Whether a clock time is when to leave, when to be there, or that of a train or a flight."""

from bot.parsing.tokens import SMALL_WORDS, VEHICLES, Sentence
from bot.parsing.words.cues import EVENTS, Cue

BESIDE_A_CLOCK = SMALL_WORDS | {Cue.ABOUT, Cue.DAY}
BESIDE_AT = BESIDE_A_CLOCK | {Cue.AT}
APPOINTMENTS = frozenset({*EVENTS, Cue.START_WORK})
ARRIVING = APPOINTMENTS | {Cue.ARRIVE}
_SETTING_OUT = frozenset({Cue.LEAVE, Cue.ENDS, Cue.END_WORK, Cue.LAND, Cue.AFTER})
_LEAVING = _SETTING_OUT | {Cue.HERE}


def is_of_the_onward_trip(sentence: Sentence, at: int, origin_at: int | None) -> bool:
    """As in "my train leaves at 9:15" and 十点的高铁, but not "leave at 8 to catch a flight"."""
    if sentence.cue_after(at, BESIDE_A_CLOCK | {Cue.NAME, Cue.FROM, Cue.AT}) in VEHICLES:
        return True
    if sentence.cue_after(at, BESIDE_A_CLOCK | {Cue.BEFORE}) in (Cue.REACH, Cue.ARRIVE):
        return False
    earlier = [sentence.cue(other) for other in sentence.clause(at, -1)]
    vehicle = next((number for number, cue in enumerate(earlier) if cue in VEHICLES), None)
    if vehicle is None:
        return False
    between = earlier[:vehicle]
    if {Cue.BY, Cue.ARRIVE, Cue.BEFORE} & set(between) or between.count(Cue.NAME) > 1:
        return False
    follower = sentence.after(at, BESIDE_A_CLOCK)
    is_from_the_origin = (
        sentence.cue(follower) == Cue.FROM and sentence.after(follower) == origin_at
    )
    return Cue.AT in between or not (sentence.cue(follower) == Cue.LEAVE or is_from_the_origin)


def is_of_arrival(sentence: Sentence, at: int, origin_at: int | None) -> bool:
    """The words just after it count first, then those just before, then the rest of its clause."""
    for said in (_said_after(sentence, at, origin_at), _said_before(sentence, at)):
        if said is not None:
            return said
    return sentence.cue_after(at, BESIDE_A_CLOCK | {Cue.AT, Cue.NAME}) in APPOINTMENTS


def is_of_departure(sentence: Sentence, at: int) -> bool:
    """Whether a word such as "leave" stands next to it."""
    return Cue.LEAVE in (sentence.cue_before(at, BESIDE_AT), sentence.cue_after(at, BESIDE_AT))


def may_be_of_arrival(sentence: Sentence, at: int) -> bool:
    """For one taken as when to leave: whether it could be the time of something unknown."""
    follower = sentence.cue_after(at, BESIDE_A_CLOCK)
    if sentence.has(Cue.FETCH) and not is_of_departure(sentence, at):
        return True  # what ends then may be the other's: 孩子四点放学
    if sentence.has(*_SETTING_OUT) or follower in (Cue.FROM, Cue.TAKE):
        return False
    beside = {sentence.cue_before(at, BESIDE_AT), follower}
    is_a_limit = not beside.isdisjoint({Cue.HOURS, Cue.HOW_LONG})  # 九点关门, "ETA 9pm"
    return is_a_limit or sentence.has(Cue.WORD, Cue.GO_TO_WORK, Cue.WORKS_AT, *ARRIVING)


def _said_after(sentence: Sentence, at: int, origin_at: int | None) -> bool | None:
    """As in 九点到 or 九点出发. None if those words do not say."""
    if sentence.cue(at - 1) == Cue.ARTICLE and sentence.cue(at - 2) == Cue.AFTER:
        return False  # "after my 7pm class"
    follower = sentence.after(at, BESIDE_A_CLOCK | {Cue.BEFORE})
    following = sentence.cue(follower)
    if sentence.cue_after(follower, BESIDE_A_CLOCK | {Cue.AT, Cue.BY}) == Cue.CLOCK:
        return None  # they are about another time
    if following in _SETTING_OUT and sentence.cue(follower + 1) != Cue.FROM:
        return False  # but not "by 9 leaving from X"
    if following == Cue.TAKE and sentence.cue_after(follower) == Cue.BREAK:
        return False  # 八点走
    if following in ARRIVING | {Cue.REACH}:
        is_at_the_origin = sentence.after(follower) == origin_at
        is_its_end = Cue.ENDS in (sentence.cue_after(follower), sentence.cue_after(follower + 1))
        return not (is_at_the_origin or is_its_end)
    return None


def _said_before(sentence: Sentence, at: int) -> bool | None:
    """As in "by 9", or "the meeting is at 9". None if those words do not say."""
    lead = sentence.before(at, BESIDE_AT)
    is_a_deadline = sentence.cue(lead) in (Cue.BY, Cue.BEFORE)
    if is_a_deadline or sentence.cue_after(at, BESIDE_A_CLOCK) == Cue.BEFORE:
        verb = sentence.before(lead, SMALL_WORDS | {Cue.NAME, Cue.STATION, Cue.FROM})
        names = sum(sentence.cue(other) == Cue.NAME for other in range(verb, lead))
        # "leave A by 7", but not "leave A to make B by 7"
        return names > 1 or _SETTING_OUT.isdisjoint(map(sentence.cue, (lead, verb)))
    for other in sentence.clause(at, -1):
        if sentence.cue(other) in _LEAVING:
            return False
        if sentence.cue(other) in ARRIVING:  # but not "after the concert at ten"
            return sentence.cue_before(other) not in (Cue.AFTER, Cue.ENDS)
    return None
