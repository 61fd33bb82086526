"""What a rider wants of a trip, beyond its ends and its time."""

from collections.abc import Iterator
from dataclasses import replace

from bot.parsing.ends import Ends
from bot.parsing.finder import Finder, located
from bot.parsing.request import (
    MAX_AVOIDED,
    Fault,
    NotUnderstoodError,
    Request,
    UnresolvedNameError,
)
from bot.parsing.roles import Mention, Role
from bot.parsing.tokens import SMALL_WORDS, TOWARDS, Sentence
from bot.parsing.words.cues import Cue
from core.network.model import Line, Station
from core.places.location import nearest_station
from core.routing.preference import Preference

_PREFERENCES = {
    Cue.FAST: Preference.FASTEST,
    Cue.CALM: Preference.LEAST_CROWDED,
    Cue.SEAT: Preference.LEAST_CROWDED,
    Cue.CROWDING: Preference.LEAST_CROWDED,
    Cue.DIRECT: Preference.FEWEST_TRANSFERS,
    Cue.CHANGE: Preference.FEWEST_TRANSFERS,
}
_WANTED = (
    Cue.STAIRS,
    Cue.FAST,
    Cue.CALM,
    Cue.SEAT,
    Cue.DIRECT,
    Cue.LUGGAGE,
    Cue.STEP_FREE,
    Cue.CHEAP,
)
_UNWANTED = (Cue.CROWDING, Cue.CHANGE, Cue.WALK)  # a wish only after "no" or "less"
_BETWEEN = SMALL_WORDS | {Cue.TAKE, Cue.OR, Cue.AND, Cue.NUMBER, *_UNWANTED}
_LISTING = SMALL_WORDS | {Cue.AND, Cue.OR, Cue.BREAK}


def with_preferences(request: Request, sentence: Sentence, mentions: list[Mention]) -> Request:
    """Of two preferences, the first holds, and the other is left out."""
    wished = list(_wishes(sentence, mentions))
    cues = {sentence.cue(at) for at in wished}
    walks_little = bool(cues & {Cue.LUGGAGE, Cue.WALK})
    preferences = [_PREFERENCES[cue] for cue in map(sentence.cue, wished) if cue in _PREFERENCES]
    usual = Preference.FEWEST_TRANSFERS if walks_little else Preference.BALANCED
    preference = next(iter(preferences), usual)
    passed_over = {
        at for at in wished if _PREFERENCES.get(sentence.cue(at), preference) != preference
    }
    sentence.used.update(set(sentence.places_of(*_WANTED, *_UNWANTED)) - passed_over)
    return replace(
        request,
        preference=preference,
        walks_little=walks_little,
        wants_a_seat=Cue.SEAT in cues and preference == Preference.LEAST_CROWDED,
        is_thrifty=Cue.CHEAP in cues,
        step_free=bool(cues & {Cue.STEP_FREE, Cue.STAIRS}),
    )


def with_lines_and_stations(
    request: Request, sentence: Sentence, mentions: list[Mention], ends: Ends, finder: Finder
) -> Request:
    """A station to go by that is unknown or ambiguous raises UnresolvedNameError."""

    def stations(role: Role, most: int) -> list[Station]:
        chosen = [mention for mention in mentions if mention.role == role][:most]
        if role in (Role.AVOID, Role.NO_CHANGE_AT):  # every station of that name
            chosen = [mention for mention in chosen if mention.name.found]
        sentence.used.update(mention.at for mention in chosen)
        for mention in chosen:
            if len(mention.name.found) != 1 and role in (Role.VIA, Role.CHANGE_AT):
                raise UnresolvedNameError(mention.name.text)
        found = (end for mention in chosen for end in mention.name.found)
        return [nearest_station(located(finder.search.network, end)) for end in found]

    avoided, ridden = _lines(sentence, ends)
    kept_off: list[Line | Station] = [*avoided, *stations(Role.AVOID, len(mentions))]
    avoid = tuple(dict.fromkeys(kept_off))
    no_change_at = tuple(dict.fromkeys(stations(Role.NO_CHANGE_AT, len(mentions))))
    if max(len(avoid), len(no_change_at)) > MAX_AVOIDED:
        raise NotUnderstoodError(Fault.AVOID_TOO_MANY)
    return replace(
        request,
        avoid=avoid,
        no_change_at=no_change_at,
        by_line=ridden,
        via=next(iter(stations(Role.VIA, 1)), None),
        change_at=next(iter(stations(Role.CHANGE_AT, 1)), None),
    )


def is_wished(sentence: Sentence, at: int) -> bool:
    """Whether a word such as "crowded" is said to be unwanted, rather than asked about."""
    lead = sentence.before(at, _BETWEEN)
    is_asked = Cue.ASKING in (sentence.cue(lead), sentence.cue_before(lead))
    is_lessened = sentence.cue(lead) in (Cue.NOT, Cue.AVOID, Cue.LESS)
    is_lessened_after = (
        sentence.cue_after(at) == Cue.LESS and sentence.cue_after(at + 1) not in _UNWANTED
    )
    return (
        (is_lessened or is_lessened_after)
        and not is_asked
        and sentence.cue_before(lead) != Cue.DO_NOT_MIND
    )


def _wishes(sentence: Sentence, mentions: list[Mention]) -> Iterator[int]:
    # The "change" of "no change at X" is about X alone.
    about_a_station = {
        at
        for mention in mentions
        if mention.role == Role.NO_CHANGE_AT
        for at in range(mention.at - 3, mention.at + 3)
        if sentence.cue(at) == Cue.CHANGE
    }
    for at in sentence.places_of(*_WANTED, *_UNWANTED):
        if sentence.cue(at) in _UNWANTED:
            if is_wished(sentence, at) and at not in about_a_station:
                yield at
        elif sentence.cue(at) == Cue.STAIRS:  # nobody names them for wanting them
            if sentence.cue_before(at) != Cue.DO_NOT_MIND:
                yield at
        elif sentence.cue_before(at) not in (Cue.NOT, Cue.DO_NOT_MIND):
            yield at


def _lines(sentence: Sentence, ends: Ends) -> tuple[list[Line], Line | None]:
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
        if is_listed or _is_refused(sentence, at) or _is_out_of_use(sentence, at, ends):
            avoided[at] = lines
        elif _says_which_station(sentence, at) or _is_for_afterwards(sentence, at, ends):
            sentence.used.add(at)
        elif Cue.OR not in (sentence.cue_before(at), sentence.cue_after(at)):
            ridden.append(at)
    sentence.used.update(avoided, ridden[:1])
    line = sentence.tokens[ridden[0]].value[0] if ridden else None
    return [line for lines in avoided.values() for line in lines], line


def _is_refused(sentence: Sentence, at: int) -> bool:
    """As in "not line 2", 2号线不要, or "line 2 is too crowded"."""
    passed = SMALL_WORDS | {Cue.TAKE}
    if sentence.is_negated(at) or sentence.cue_before(at, passed) == Cue.INSTEAD_OF:
        return True
    if sentence.has(Cue.ANOTHER_WAY) and sentence.cue_before(at) != Cue.TAKE:
        return True
    after = sentence.after(at, SMALL_WORDS | {Cue.NOW, Cue.DAY})
    verdict, rest = sentence.cue(after), sentence.cue_after(after, passed)
    if verdict in (Cue.NOT, Cue.AVOID):
        return rest not in (Cue.LINE, Cue.NAME, Cue.WORD, Cue.VIA, Cue.STAIRS, *_UNWANTED)
    if verdict == Cue.CROWDING:  # a question about it is no complaint
        return is_wished(sentence, after)
    return verdict == Cue.COMPLAINT or (verdict == Cue.LESS and rest in (Cue.CROWDING, Cue.WORD))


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
