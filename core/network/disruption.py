"""Something that riders should know of: a feed's service alert, or an operator's closure."""

from collections.abc import Iterable, Mapping
from enum import StrEnum, auto
from typing import NamedTuple

from core.network.infrastructure import Stop
from core.network.trains import Pattern


class Effect(StrEnum):
    """What a disruption does to the trains in its scope."""

    NOTICE = auto()  # nothing that a search can use: it is only shown
    CLOSED = auto()
    SLOW = auto()


class Scope(NamedTuple):
    """What a disruption touches: whatever meets every field given. Ids are the network's."""

    line_id: str = ""
    route_id: str = ""  # the feed's, where it is only a part of the line
    direction: int | None = None
    trip_id: str = ""  # the feed's
    station_id: str = ""
    stop_id: str = ""  # one platform of that station
    stretch: tuple[str, ...] = ()  # stations in order: the track between them, in both directions

    def covers(self, stop: Stop) -> bool:
        """Whether its line, station and platform, as far as it gives them, are the stop's."""
        return (
            (not self.line_id or self.line_id in stop.line.ids)
            and self.station_id in ("", stop.station.id)
            and self.stop_id in ("", stop.id)
        )

    def takes_in(self, pattern: Pattern) -> bool:
        """Whether its route and direction, as far as it gives them, are those trains'."""
        is_route = not self.route_id or self.route_id in pattern.route_ids
        return is_route and self.direction in (None, pattern.direction)


class Period(NamedTuple):
    """In Unix time, from `start` up to `end`. None is open."""

    start: int | None = None
    end: int | None = None

    def overlaps(self, start: float, end: float) -> bool:
        """Whether any moment from `start` to `end` lies in it."""
        return (self.start is None or self.start <= end) and (self.end is None or start < self.end)


class Disruption(NamedTuple):
    """Its texts are plain, by lower-case language tag. The key "" holds unlabelled text."""

    id: str  # stays the same while it is edited, and differs between sources
    scopes: tuple[Scope, ...]  # it touches any of them
    effect: Effect = Effect.NOTICE
    periods: tuple[Period, ...] = (Period(),)  # when it bears on trains
    header: Mapping[str, str] = {}  # of a closure, its reason
    description: Mapping[str, str] = {}
    extra_s: int = 0  # if SLOW: for each hop in its scope
    is_closure: bool = False  # entered by the operator, so the bot words what is closed
    is_severe: bool = True  # False for what changes no journey, such as a lift out of order
    feed_effect: str = ""  # in GTFS Realtime's word, such as "DETOUR"

    def is_active(self, start: float, end: float) -> bool:
        """Whether it holds at any moment between those Unix times."""
        return any(period.overlaps(start, end) for period in self.periods)

    def period_from(self, time: float) -> Period:
        """The period that holds at that Unix time, or else the next, or else the last."""
        in_order = sorted(self.periods, key=lambda period: period.start or 0)
        return next((one for one in in_order if one.end is None or time < one.end), in_order[-1])


def in_language(texts: Mapping[str, str], *languages: str) -> str:
    """In the first of the languages that it has ("en" finds "en-us"), else unlabelled, else any."""
    for language in (*(code.lower().partition("-")[0] for code in languages), ""):
        if language in texts:
            return texts[language]
        for tag, text in texts.items():
            if tag.partition("-")[0] == language:
                return text
    return next(iter(texts.values()), "")


def in_order(disruptions: Iterable[Disruption]) -> tuple[Disruption, ...]:
    """The worst first. Of a feed's alerts with the same words, only one is kept."""
    distinct: dict[object, Disruption] = {}
    for one in sorted(disruptions, key=by_gravity):
        words = (*one.header.values(), *one.description.values())
        distinct.setdefault(words if words and not one.is_closure else one.id, one)
    return tuple(distinct.values())


def by_gravity(disruption: Disruption) -> tuple[bool, ...]:
    """Sorts the worst first. Among alike ones, a station's own comes before a line's."""
    is_local = any(scope.station_id or scope.trip_id for scope in disruption.scopes)
    effect = disruption.effect
    return effect != Effect.CLOSED, effect != Effect.SLOW, not disruption.is_severe, not is_local
