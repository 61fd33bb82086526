"""What a rider's own wishes cost: a detour, or the whole journey."""

from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from core.advice.service_hours import nearest_journey
from core.network.calendar import MINUTE_S
from core.network.infrastructure import Line, Station
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Router

# A detour is worth a word if it adds both this time and this share.
_LONG_DETOUR_S = 10 * MINUTE_S
_LONG_DETOUR_SHARE = 0.25
_MAX_CUT_SHORT = 4  # searches; each takes about half a second


class WishKind(StrEnum):
    """The values are the names of the query's fields."""

    CHANGE_AT = "change_at"
    BY_LINE = "by_line"
    VIA = "via"
    NO_CHANGE_AT = "no_change_at"
    AVOID = "avoid"


class Wish(NamedTuple):
    """One condition that a rider could give up. Step-free travel is a need, and is not one."""

    kind: WishKind
    subject: Line | Station


class Detour(NamedTuple):
    """How much longer a journey takes for the sake of some wishes."""

    wishes: tuple[Wish, ...]
    extra_s: int


def wishes_of(query: Query) -> tuple[Wish, ...]:
    """What the journey must take in, and then what it must keep off."""
    subjects: dict[WishKind, Iterable[Line | Station | None]] = {
        WishKind.CHANGE_AT: [query.change_at],
        WishKind.BY_LINE: [query.by_line],
        WishKind.VIA: [query.via],
        WishKind.NO_CHANGE_AT: sorted(query.no_change_at, key=lambda station: station.id),
        WishKind.AVOID: sorted(query.avoid, key=lambda avoided: avoided.id),
    }
    return tuple(Wish(kind, one) for kind, listed in subjects.items() for one in listed if one)


def obstacles(router: Router, query: Query, *, runs_at_other_times: bool) -> tuple[Wish, ...]:
    """For a query with no answer: one wish to give up, or else all. Empty if that is no help."""
    wishes = wishes_of(query)
    if not wishes:
        return ()
    plain = _without(query, wishes)
    if not _can_be_made(router, plain):
        if runs_at_other_times or not (nearest := nearest_journey(router, plain)):
            return ()
        query = replace(query, time=nearest.start, arrive_by=False, not_before=None)
    for wish in wishes if len(wishes) > 1 else ():
        if router.searches_cut_short >= _MAX_CUT_SHORT:
            break
        if _can_be_made(router, _without(query, [wish])):
            return (wish,)
    return wishes


def detour(router: Router, query: Query, preference: Preference, shown: Journey) -> Detour | None:
    """The price of a via, a line to ride or a station to change at, if it is high."""
    if not query.has_wishes:
        return None
    kept_off = WishKind.AVOID, WishKind.NO_CHANGE_AT
    wishes = tuple(wish for wish in wishes_of(query) if wish.kind not in kept_off)
    found = router.recommend(_without(query, wishes))
    plain = found.winners.get(preference)
    plain_s = plain.allowed_s if plain else found.walk_s
    if not plain_s:
        return None
    extra_s = shown.allowed_s - plain_s
    is_long = extra_s >= max(_LONG_DETOUR_S, _LONG_DETOUR_SHARE * plain_s)
    return Detour(wishes, extra_s) if is_long else None


def _can_be_made(router: Router, query: Query) -> bool:
    found = router.recommend(query)
    return bool(found.journeys) or found.walk_s is not None


def _without(query: Query, wishes: Iterable[Wish]) -> Query:
    for kind, subject in wishes:
        held = getattr(query, kind)
        query = replace(query, **{kind: held - {subject} if isinstance(held, frozenset) else None})  # type: ignore[arg-type]
    return query
