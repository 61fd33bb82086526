"""What a rider minds on a trip: time, crowds, changes, stairs or money."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bot.parsing.request import Request
from bot.parsing.roles import Mention, Role
from bot.parsing.tokens import SMALL_WORDS, Sentence
from bot.parsing.words.cues import Cue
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
    *(Cue.FAST, Cue.CALM, Cue.SEAT, Cue.DIRECT, Cue.CHEAP),
    *(Cue.LUGGAGE, Cue.STAIRS, Cue.STEP_FREE),
)
UNWANTED = (Cue.CROWDING, Cue.CHANGE, Cue.WALK)  # a wish only after "no" or "less"
_BETWEEN = SMALL_WORDS | {Cue.TAKE, Cue.OR, Cue.AND, Cue.NUMBER, *UNWANTED}


class Preferences(NamedTuple):
    """As the fields of Request that have the same names."""

    preference: Preference = Preference.BALANCED
    walks_little: bool = False
    wants_a_seat: bool = False
    is_thrifty: bool = False
    step_free: bool = False


def preferences_in(sentence: Sentence, mentions: list[Mention], *, is_lone: bool) -> Preferences:
    """Of two preferences, the first holds. With a lone name, a lift is asked about, not for."""
    if not sentence.has(*_WANTED, *UNWANTED, Cue.LIFT):
        return Preferences()
    wished = list(_wishes(sentence, mentions))
    cues = {sentence.cue(at) for at in wished}
    walks_little = bool(cues & {Cue.LUGGAGE, Cue.WALK})
    preferences = [_PREFERENCES[cue] for cue in map(sentence.cue, wished) if cue in _PREFERENCES]
    usual = Preference.FEWEST_TRANSFERS if walks_little else Preference.BALANCED
    preference = next(iter(preferences), usual)
    passed_over = {
        at for at in wished if _PREFERENCES.get(sentence.cue(at), preference) != preference
    }
    sentence.used.update(set(sentence.places_of(*_WANTED, *UNWANTED)) - passed_over)
    needs_lifts = sentence.has(Cue.LIFT) and not is_lone
    return Preferences(
        preference=preference,
        walks_little=walks_little,
        wants_a_seat=Cue.SEAT in cues and preference == Preference.LEAST_CROWDED,
        is_thrifty=Cue.CHEAP in cues,
        step_free=needs_lifts or bool(cues & {Cue.STEP_FREE, Cue.STAIRS}),
    )


def waived_in(sentence: Sentence) -> frozenset[Cue]:
    """The wishes that it gives up: "forget the seat", "I don't mind changes"."""
    wanted = (at for at in sentence.places_of(*_WANTED) if _is_waived(sentence, at))
    unwanted = (
        at for at in sentence.places_of(*UNWANTED) if sentence.cue_before(at) == Cue.DO_NOT_MIND
    )
    return frozenset(map(sentence.cue, (*wanted, *unwanted)))


def without(request: Request, waived: frozenset[Cue]) -> Request:
    """The request without the wishes that those cues stand for."""
    if any(_PREFERENCES.get(cue) == request.preference for cue in waived):
        request = replace(request, preference=Preference.BALANCED, wants_a_seat=False)
    return replace(
        request,
        walks_little=request.walks_little and waived.isdisjoint({Cue.LUGGAGE, Cue.WALK}),
        step_free=request.step_free and waived.isdisjoint({Cue.STEP_FREE, Cue.STAIRS}),
        is_thrifty=request.is_thrifty and Cue.CHEAP not in waived,
    )


def is_wished(sentence: Sentence, at: int) -> bool:
    """Whether a word such as "crowded" is said to be unwanted, rather than asked about."""
    lead = sentence.before(at, _BETWEEN)
    is_asked = sentence.cue(lead) == Cue.LESS and sentence.cue_before(lead) == Cue.ASKING
    is_lessened = sentence.cue(lead) in (Cue.NOT, Cue.AVOID, Cue.LESS)
    is_lessened_after = (
        sentence.cue_after(at) == Cue.LESS and sentence.cue_after(at + 1) not in UNWANTED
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
    for at in sentence.places_of(*_WANTED, *UNWANTED):
        if sentence.cue(at) in UNWANTED:
            if is_wished(sentence, at) and at not in about_a_station:
                yield at
        elif not _is_waived(sentence, at):
            yield at


def _is_waived(sentence: Sentence, at: int) -> bool:
    lead = sentence.cue_before(at)
    if sentence.cue(at) == Cue.STAIRS:  # nobody names them for wanting them
        is_accepted = sentence.cue_after(at) == Cue.OK and not sentence.is_negated(at)
        return is_accepted or lead == Cue.DO_NOT_MIND
    return lead in (Cue.NOT, Cue.DO_NOT_MIND)
