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
from bot.parsing.tokens import SMALL_WORDS, Sentence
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
    is_trip = bool(ends.origin and ends.destination)
    for at in sentence.places_of(Cue.LINE):
        lines, following = (
            sentence.tokens[at].value,
            sentence.cue_after(at, SMALL_WORDS | {Cue.NOW, Cue.DAY}),
        )
        is_broken = following in (Cue.BROKEN, Cue.CANCEL) and (is_trip or following == Cue.CANCEL)
        is_listed = sentence.before(at, _LISTING) in avoided and following != Cue.NAME
        is_replaced = sentence.cue_before(at, SMALL_WORDS | {Cue.TAKE}) == Cue.INSTEAD_OF
        if not lines:
            continue
        if (
            sentence.is_negated(at)
            or is_broken
            or is_listed
            or is_replaced
            or _is_refused(sentence, at)
        ):
            avoided[at] = lines
        elif _says_which_station(sentence, at):
            sentence.used.add(at)
        elif Cue.OR not in (sentence.cue_before(at), sentence.cue_after(at)):
            ridden.append(at)
    sentence.used.update(avoided, ridden[:1])
    line = sentence.tokens[ridden[0]].value[0] if ridden else None
    return [line for lines in avoided.values() for line in lines], line


def _is_refused(sentence: Sentence, at: int) -> bool:
    """As in 2号线不要, or "line 2 is too crowded"."""
    after = sentence.after(at)
    rest = sentence.cue_after(after, SMALL_WORDS | {Cue.TAKE})
    is_last_word = sentence.cue(after) == Cue.NOT and rest == Cue.BREAK
    is_crowded = sentence.cue(after) == Cue.CROWDING and is_wished(sentence, after)
    is_unwanted = is_crowded or (
        sentence.has(Cue.ANOTHER_WAY) and sentence.cue_before(at) != Cue.TAKE
    )
    return is_last_word or is_unwanted or (sentence.cue(after) == Cue.LESS and rest == Cue.CROWDING)


def _says_which_station(sentence: Sentence, at: int) -> bool:
    """As in 到13号线新天地. At the start of a sentence, or after "by", it is the line to ride."""
    lead = sentence.cue_before(at)
    return sentence.cue(at + 1) == Cue.NAME and lead in (
        Cue.TO,
        Cue.REACH,
        Cue.FROM,
        Cue.HERE,
        Cue.AT,
    )
