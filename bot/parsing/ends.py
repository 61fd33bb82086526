"""Chooses a trip's two ends from the names in a sentence."""

from typing import NamedTuple

from bot.parsing.finder import Finder
from bot.parsing.onward import (
    came_by,
    complete_the_name,
    hub_among,
    is_a_hub,
    is_beyond_the_network,
    names_a_departure,
    onward_in,
)
from bot.parsing.request import Onward, RequestedEndpoint, UnresolvedName
from bot.parsing.roles import END_ROLES, Mention, Role, implied
from bot.parsing.saved import HOME, WORK
from bot.parsing.tokens import Sentence
from bot.parsing.words.cues import Cue
from core.network.infrastructure import Line, Station
from core.network.model import Network

_BETWEEN_LISTED_ENDS = {Cue.BREAK, Cue.STATION, Cue.LINE, Cue.AND, Cue.ARTICLE, Cue.ABOUT}


class Ends(NamedTuple):
    """Either may be missing."""

    origin: Mention | None
    destination: Mention | None
    is_lone: bool  # one name, in `origin`, with nothing to say which end it is
    onward: Onward | None  # what the rider must catch at the destination
    is_order_guessed: bool  # no word such as "from" or "to" says which is which


def ends_in(sentence: Sentence, mentions: list[Mention], finder: Finder) -> Ends:
    """Names with a word such as "from" come first. The others fill what is left, in order."""
    free = _candidates(sentence, mentions)
    onward = onward_in(sentence, free, finder)
    free = _with_hubs(sentence, free, onward, finder)
    hub = hub_among(sentence, free, onward, finder) if onward else None
    free = [mention for mention in free if mention is not hub]
    origin, destination = _marked(sentence, free, hub, finder)
    is_marked = bool(origin or destination)

    is_homeward = sentence.has(Cue.GO_HOME, Cue.END_WORK)
    start, finish = (Role.WORK, Role.HOME) if is_homeward else (Role.HOME, Role.WORK)
    rest = [one for one in free if one not in (origin, destination)]
    origin = origin or _take(rest, Role.LIKELY_ORIGIN) or _take(rest, start)
    destination = destination or _take(rest, Role.LIKELY_DESTINATION) or _take(rest, finish)
    spare = (Role.DESTINATION, *([Role.ORIGIN] if origin and origin.lead == Cue.FROM else []))
    rest = [one for one in rest if one.role not in spare]
    is_lone = not (origin or destination) and len(rest) == 1
    if not (origin or destination):
        rest = sorted(rest[:2], key=lambda mention: mention.at)
    origin = origin or _take(rest, *END_ROLES)
    destination = destination or _take(rest, *END_ROLES)
    is_guessed = bool(origin and destination and not is_marked and _is_prose(sentence, free))

    if not destination and _is_a_commute(sentence):
        destination, is_lone = implied(HOME if is_homeward else WORK, finder), False
    for end in filter(None, (origin, destination)):  # and wherever else it is named
        sentence.used.update(one.at for one in mentions if one is end or _are_one(one, end))
    if destination and not onward and names_a_departure(sentence):
        onward = Onward.TRAIN if is_a_hub(destination, Onward.TRAIN, finder) else None
    if origin and destination and _is_to_meet_someone(sentence, origin, destination, finder):
        for at in sentence.places_of(Cue.LAND):
            sentence.relabel(at, Cue.ARRIVE)
    return Ends(origin, destination, is_lone, onward, is_guessed)


def to_end(mention: Mention | None, ridden: Line | None, network: Network) -> RequestedEndpoint:
    """The one station or place that it names, or its one on the line to ride; or else its name."""
    if mention is None:
        return None
    text, found = mention.name
    if found[1:] and all(isinstance(end, Station) for end in found):
        found = tuple(
            end for end in found if isinstance(end, Station) and ridden in network.lines_at(end)
        )
    return found[0] if len(found) == 1 else UnresolvedName(text)


def _candidates(sentence: Sentence, mentions: list[Mention]) -> list[Mention]:
    """The known names first."""
    free = [one for one in mentions if one.role in END_ROLES and not _is_in_passing(sentence, one)]
    proper = [one for one in free if sentence.cue(one.at) == Cue.NAME]
    if sum(bool(one.name.found) for one in proper) > 1:  # "leaving the office, A to B"
        free = proper
    return sorted(free, key=lambda mention: not mention.name.found)


def _with_hubs(
    sentence: Sentence, free: list[Mention], onward: Onward | None, finder: Finder
) -> list[Mention]:
    """With airports and railway stations by their whole names, and without the far city."""
    if sentence.has(Cue.LAND) and (origin := _take([*free], Role.ORIGIN)):
        complete_the_name(sentence, origin, came_by(sentence, finder), finder)
    if not onward:
        return free
    kept = []
    for mention in free:
        complete_the_name(sentence, mention, onward, finder)
        if is_beyond_the_network(sentence, mention) and not is_a_hub(mention, onward, finder):
            sentence.used.add(mention.at)
        else:
            kept.append(mention)
    return kept


def _marked(
    sentence: Sentence, free: list[Mention], hub: Mention | None, finder: Finder
) -> tuple[Mention | None, Mention | None]:
    """The ends that the rider's words leave in no doubt."""
    origin = _take([*free], Role.ORIGIN)
    goals = [one for one in free if one.role == Role.DESTINATION]
    goals = [goal for goal in goals if goal.name.found] or goals
    # "I got to X and need to go to Y", unless it is "first to X, then to Y".
    if not hub and 1 < len(goals) == len(free) and not _is_a_tour(sentence, goals):
        origin = goals.pop(0)
    destination = hub or next(iter(goals), None)
    if not destination and sentence.has(Cue.GO_HOME):
        destination = _take([*free], Role.HOME) or implied(HOME, finder)
    return origin, destination


def _take(mentions: list[Mention], *roles: Role) -> Mention | None:
    """Takes the first with one of those roles out of the list."""
    at = next((at for at, mention in enumerate(mentions) if mention.role in roles), None)
    return None if at is None else mentions.pop(at)


def _are_one(one: Mention, other: Mention) -> bool:
    return not set(one.name.found).isdisjoint(other.name.found)


def _is_in_passing(sentence: Sentence, mention: Mention) -> bool:
    """A word such as "work", or an unknown name, with nothing to make it an end."""
    is_proper = sentence.cue(mention.at) == Cue.NAME
    if mention.role != Role.UNMARKED:
        return False
    if is_proper and (mention.name.found or mention.lead == Cue.AT):
        return False
    bare = sentence.places_of(Cue.NAME, Cue.HOME, Cue.WORK, Cue.CLOCK, Cue.DAY, Cue.AT, Cue.BY)
    return len(bare) < len(sentence.tokens)


def _is_prose(sentence: Sentence, mentions: list[Mention]) -> bool:
    """Whether words stand between the names. "A B" and "A, B" are in order by custom."""
    places = [mention.at for mention in mentions]
    between = {sentence.cue(at) for at in range(min(places) + 1, max(places))}
    return not between <= _BETWEEN_LISTED_ENDS


def _is_to_meet_someone(
    sentence: Sentence, origin: Mention, destination: Mention, finder: Finder
) -> bool:
    """On the way to an airport, it is not the rider who lands."""
    if not sentence.has(Cue.LAND):
        return False
    kind = came_by(sentence, finder)
    return is_a_hub(destination, kind, finder) and not any(
        is_a_hub(origin, one, finder) for one in Onward
    )


def _is_a_commute(sentence: Sentence) -> bool:
    daily = sentence.places_of(Cue.GO_TO_WORK, Cue.START_WORK, Cue.END_WORK)
    return not all(map(sentence.is_negated, daily))


def _is_a_tour(sentence: Sentence, goals: list[Mention]) -> bool:
    return any(sentence.cue(at) in (Cue.THEN, Cue.OR) for at in range(goals[0].at, goals[1].at))
