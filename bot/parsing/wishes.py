"""The lines and stations that a rider wants to go by, or to keep off."""

from typing import NamedTuple

from bot.parsing.ends import Ends
from bot.parsing.finder import Finder, located
from bot.parsing.lines import lines_in
from bot.parsing.request import MAX_AVOIDED, Fault, NotUnderstoodError, UnresolvedNameError
from bot.parsing.roles import END_ROLES, Mention, Role
from bot.parsing.tokens import Sentence
from core.network.infrastructure import Line, Station
from core.places.location import nearest_station


class Wishes(NamedTuple):
    """As the fields of Request that have the same names."""

    avoid: tuple[Line | Station, ...]
    no_change_at: tuple[Station, ...]
    by_line: Line | None
    via: Station | None
    change_at: Station | None


def wishes_in(sentence: Sentence, mentions: list[Mention], ends: Ends, finder: Finder) -> Wishes:
    """A station to go by that is unknown or ambiguous raises UnresolvedNameError."""
    avoided, ridden = lines_in(sentence, ends)
    kept_off: dict[Role, list[Station]] = {Role.AVOID: [], Role.NO_CHANGE_AT: []}
    gone_by: dict[Role, Station] = {}
    for mention in mentions:
        role, (text, found) = mention.role, mention.name
        if role in END_ROLES or role == Role.REJECTED or role in gone_by:
            continue
        stations = [nearest_station(located(finder.search.network, end)) for end in found]
        if role in kept_off:
            kept_off[role] += stations  # every one of that name
        elif len(stations) == 1:
            gone_by[role] = stations[0]
        else:
            raise UnresolvedNameError(text)
        if found:
            sentence.used.add(mention.at)
    unwanted: list[Line | Station] = [*avoided, *kept_off[Role.AVOID]]
    avoid = tuple(dict.fromkeys(unwanted))
    no_change_at = tuple(dict.fromkeys(kept_off[Role.NO_CHANGE_AT]))
    if max(len(avoid), len(no_change_at)) > MAX_AVOIDED:
        raise NotUnderstoodError(Fault.AVOID_TOO_MANY)
    return Wishes(avoid, no_change_at, ridden, gone_by.get(Role.VIA), gone_by.get(Role.CHANGE_AT))
