"""Chooses a trip's two ends from the names in a sentence."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from bot.parsing.finder import Finder
from bot.parsing.lexicon import lexicon_of
from bot.parsing.request import Onward, RequestedEndpoint, UnresolvedName
from bot.parsing.roles import Mention, Role
from bot.parsing.saved import HOME, WORK
from bot.parsing.text import folded, units_of
from bot.parsing.tokens import Name, Sentence
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from core.places.names import without_suffix

_HUBS = {Onward.FLIGHT: Cue.AIRPORT, Onward.TRAIN: Cue.RAILWAY}
_END_ROLES = (
    *(Role.ORIGIN, Role.DESTINATION, Role.LIKELY_ORIGIN, Role.LIKELY_DESTINATION),
    *(Role.HOME, Role.WORK, Role.UNMARKED),
)
_NOWHERE = -1  # the place of an end that is only implied


class Ends(NamedTuple):
    """Either may be missing."""

    origin: Mention | None
    destination: Mention | None
    is_lone: bool  # one name, in `origin`, with nothing to say which end it is
    onward: Onward | None  # what the rider must catch at the destination


def ends_in(sentence: Sentence, mentions: list[Mention], finder: Finder) -> Ends:
    """Names with a word such as "from" come first. The others fill what is left, in order."""
    free = [mention for mention in mentions if mention.role in _END_ROLES]
    free = [mention for mention in free if not _is_in_passing(sentence, mention)]
    named = [one for one in free if one.name.found and sentence.cue(one.at) == Cue.NAME]
    if len(named) > 1:  # "leaving the office, A to B"
        free = [mention for mention in free if sentence.cue(mention.at) == Cue.NAME]
    free.sort(key=lambda mention: not mention.name.found)
    onward = _onward(sentence, free)
    if sentence.has(Cue.LAND):
        for mention in free:
            if mention.role == Role.ORIGIN:
                _complete_the_name(sentence, mention, Onward.FLIGHT, finder)
    if onward:
        for mention in free:
            _complete_the_name(sentence, mention, onward, finder)
        beyond = [
            mention
            for mention in free
            if _is_beyond_the_network(sentence, mention)
            and not _has_kind(mention, _HUBS[onward], finder)
        ]
        sentence.used.update(mention.at for mention in beyond)
        free = [mention for mention in free if mention not in beyond]
    destination = onward and _hub(sentence, free, onward, finder)
    others = [mention for mention in free if mention is not destination]
    origin = _first(others, Role.ORIGIN)
    goals = sorted((one for one in others if one.role == Role.DESTINATION), key=lambda one: one.at)
    goals = [goal for goal in goals if goal.name.found] or goals
    # "I got to X and need to go to Y", unless it is "first to X, then to Y".
    is_chain = len(goals) > 1 and len(goals) == len(others) and not _is_a_tour(sentence, goals)
    if is_chain and not destination:
        origin = goals.pop(0)
    destination = destination or next(iter(goals), None)
    if not destination and sentence.has(Cue.GO_HOME):
        destination = _first(others, Role.HOME) or _implied(HOME, finder)

    is_homeward = sentence.has(Cue.GO_HOME, Cue.END_WORK)
    start, finish = (Role.WORK, Role.HOME) if is_homeward else (Role.HOME, Role.WORK)
    rest = [one for one in others if one is not origin and one is not destination]
    origin = origin or _first(rest, Role.LIKELY_ORIGIN, start)
    destination = destination or _first(rest, Role.LIKELY_DESTINATION, finish)
    rest = [
        one for one in rest if one not in (origin, destination) and one.role != Role.DESTINATION
    ]
    rest = [
        one for one in rest if one.role != Role.ORIGIN or not (origin and origin.lead == Cue.FROM)
    ]
    is_lone = not (origin or destination) and len(rest) == 1
    origin = origin or (rest.pop(0) if rest else None)
    destination = destination or (rest.pop(0) if rest else None)
    daily = sentence.places_of(Cue.GO_TO_WORK, Cue.START_WORK, Cue.END_WORK)
    if not destination and not all(map(sentence.is_negated, daily)):
        destination, is_lone = _implied(HOME if is_homeward else WORK, finder), False
    for end in filter(None, (origin, destination)):  # and wherever else it is named
        sentence.used.update(one.at for one in mentions if one is end or _are_one(one, end))
    if not onward and destination and _has_kind(destination, Cue.RAILWAY, finder):
        onward = Onward.TRAIN if _names_a_departure(sentence) else None
    return Ends(origin, destination, is_lone, onward)


def to_end(mention: Mention | None) -> RequestedEndpoint:
    """The one station or place that it names, or else an unresolved name."""
    if mention is None:
        return None
    text, found = mention.name
    return found[0] if len(found) == 1 else UnresolvedName(text)


def _first(mentions: Iterable[Mention], *roles: Role) -> Mention | None:
    return next((mention for mention in mentions if mention.role in roles), None)


def _are_one(one: Mention, other: Mention) -> bool:
    return bool(set(one.name.found) & set(other.name.found))


def _implied(text: str, finder: Finder) -> Mention:
    return Mention(_NOWHERE, Name(text, finder.find_ends(text).found), Role.DESTINATION, Cue.TO)


def _is_in_passing(sentence: Sentence, mention: Mention) -> bool:
    """A word such as "work", or an unknown name, with nothing to make it an end."""
    is_weak = sentence.cue(mention.at) != Cue.NAME or not mention.name.found
    names = len(sentence.places_of(Cue.NAME, Cue.HOME, Cue.WORK))
    is_all = (
        len(sentence.tokens) - len(sentence.places_of(Cue.CLOCK, Cue.DAY, Cue.AT, Cue.BY)) == names
    )
    is_placed = sentence.cue(mention.at) == Cue.NAME and mention.lead == Cue.AT
    return is_weak and mention.role == Role.UNMARKED and not (is_all or is_placed)


def _is_a_tour(sentence: Sentence, goals: list[Mention]) -> bool:
    between = range(goals[0].at, goals[1].at)
    return any(sentence.cue(at) in (Cue.THEN, Cue.OR) for at in between)


def _onward(sentence: Sentence, free: list[Mention]) -> Onward | None:
    if sentence.has(Cue.LAND):
        return None
    if sentence.has(Cue.FLIGHT):
        return Onward.FLIGHT
    leaves_town = any(_is_beyond_the_network(sentence, mention) for mention in free)
    is_long_distance = sentence.has(Cue.LONG_DISTANCE) or (
        leaves_town and _names_a_departure(sentence)
    )
    return Onward.TRAIN if is_long_distance else None


def _is_beyond_the_network(sentence: Sentence, mention: Mention) -> bool:
    """Where the onward trip goes: "a train to Hangzhou", 去南京的高铁."""
    beside = sentence.cue_before(mention.at - 1), sentence.cue_after(mention.at)
    is_its_goal = not {Cue.FLIGHT, Cue.LONG_DISTANCE, Cue.TRAIN}.isdisjoint(beside)
    return mention.lead in (Cue.TO, Cue.REACH) and is_its_goal and len(mention.name.found) != 1


def _names_a_departure(sentence: Sentence) -> bool:
    """As in "the 9:15 train", 九点的车 or "train leaves at 9"."""
    return any(
        sentence.cue_before(at) == Cue.CLOCK or sentence.cue_after(at) == Cue.LEAVE
        for at in sentence.places_of(Cue.TRAIN)
    )


def _hub_forms(sentence: Sentence, onward: Onward) -> list[str]:
    return [
        language.airport if onward == Onward.FLIGHT else language.railway
        for language in VOCABULARIES
        if re.search(language.letters, sentence.text.lower())
    ]


def _complete_the_name(
    sentence: Sentence, mention: Mention, onward: Onward, finder: Finder
) -> None:
    """In "a flight from Pudong", the district stands for its airport."""
    for form in _hub_forms(sentence, onward):
        text = form.format(without_suffix(mention.name.text))
        if len(mention.name.found) != 1 and (found := finder.named_ends(text)):
            mention.name = Name(text, tuple(found))


def _hub(sentence: Sentence, free: list[Mention], onward: Onward, finder: Finder) -> Mention | None:
    """The airport or railway station, which is the destination even in "a flight from X"."""
    hubs = [mention for mention in free if _has_kind(mention, _HUBS[onward], finder)]
    goals = [one for one in free if one.role == Role.DESTINATION and one.name.found]
    if goals:
        return next((goal for goal in goals if goal in hubs), None)
    if hubs and (hubs[-1].lead != Cue.HERE or (len(free) > len(hubs) and _first(free, Role.HOME))):
        return hubs[-1]
    forms = _hub_forms(sentence, onward)
    if hubs or sum(bool(mention.name.found) for mention in free) > 1 or not forms:
        return None
    return _implied(forms[-1].format("").strip(), finder)


def _has_kind(mention: Mention, kind: Cue, finder: Finder) -> bool:
    """Whether all that it may mean are called an airport, say, in some language."""

    def says_so(name: str) -> bool:
        text = folded(name)
        return any(
            token.cue == kind for token in lexicon_of(finder.ends).scan(text, units_of(text))
        )

    return bool(mention.name.found) and all(
        any(map(says_so, (end.name, *getattr(end, "translations", {}).values())))
        for end in mention.name.found
    )
