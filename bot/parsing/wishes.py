"""The lines and stations that a rider wants to go by, or to keep off."""

from dataclasses import replace

from bot.parsing.ends import Ends
from bot.parsing.finder import Finder, located
from bot.parsing.lines import lines_in
from bot.parsing.request import (
    MAX_AVOIDED,
    Fault,
    NotUnderstoodError,
    Request,
    UnresolvedNameError,
)
from bot.parsing.roles import Mention, Role
from bot.parsing.tokens import Sentence
from core.network.infrastructure import Line, Station
from core.places.location import nearest_station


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

    avoided, ridden = lines_in(sentence, ends)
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
