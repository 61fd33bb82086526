"""Fares v2: which rules match a leg, by its network, areas and times."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from core.fares.published.legs import FareLeg, UnknownFareError
from core.network.calendar import MINUTE_S
from core.network.schedules.published import ServiceDates


class FareStop(NamedTuple):
    """As much of a stop as a rule can depend on."""

    id: str
    station_id: str  # its parent's, or else its own
    areas: frozenset[str] | None  # None if the feed has lost them
    timezone: ZoneInfo


class Timeframe(NamedTuple):
    """A part of the day, on some dates."""

    span_s: range  # on the local wall clock
    dates: ServiceDates

    def holds(self, local: datetime) -> bool:
        """The date is the calendar's, even for a train of the service day before."""
        seconds = (local.hour * 60 + local.minute) * MINUTE_S + local.second
        return seconds in self.span_s and self.dates.runs_on(local.date())


class LegRule(NamedTuple):
    """A product that pays for a leg."""

    product_id: str | None  # None if the rule could not be read
    group_id: str = ""
    priority: float = 0
    starts_in: Sequence[Timeframe] = ()  # empty: at any time
    ends_in: Sequence[Timeframe] = ()
    is_transfer_only: bool = False  # it cannot start a journey


@dataclass(frozen=True)
class LegRules:
    """A feed's leg rules, and what they refer to."""

    rules: Mapping[tuple[str, str, str], Sequence[LegRule]]  # by network, from area and to area
    # With priorities, an empty field is any value. Without, it is any that no other rule names.
    has_priorities: bool
    stops: Sequence[FareStop]
    networks: Mapping[str, str | None]  # by route id; "" for none, None if the feed has lost it

    def matching(self, legs: Sequence[FareLeg]) -> list[LegRule]:
        """The rules for legs that count as one. Raises UnknownFareError."""
        first, last = legs[0], legs[-1]
        start, end = self.stops[first.stops[0]], self.stops[last.stops[-1]]
        networks = {self.networks[leg.route_id] for leg in legs}
        if None in networks or start.areas is None or end.areas is None:
            raise UnknownFareError
        network = {name for name in networks if name and len(networks) == 1}
        fields = (network, start.areas, end.areas)

        def in_force(values: Iterable[Collection[str]]) -> list[LegRule]:
            return [
                rule
                for network_id, from_id, to_id in product(*values)
                for rule in self.rules.get((network_id, from_id, to_id), ())
                if _is_within(rule.starts_in, first.departure, start)
                and _is_within(rule.ends_in, last.arrival, end)
            ]

        if self.has_priorities:
            rules = in_force({*values, ""} for values in fields)
            highest = max((rule.priority for rule in rules), default=0)
            return [rule for rule in rules if rule.priority == highest]
        named = list(zip(fields, self._named, strict=True))
        return in_force(values & names or {""} for values, names in named) or in_force(
            # A stop may be in several areas, of which the rules name only some.
            values if values and values <= names else {*values, ""}
            for values, names in named
        )

    def on_route(self, route_id: str) -> list[LegRule]:
        """Every rule that could match a leg of that route, somewhere and at some time."""
        network = self.networks[route_id]
        names = {network, ""} if self.has_priorities or network not in self._named[0] else {network}
        return [
            rule
            for key, rules in self.rules.items()
            if network is None or key[0] in names
            for rule in rules
        ]

    @cached_property
    def _named(self) -> list[set[str]]:
        return [{key[field] for key in self.rules} - {""} for field in range(3)]


def _is_within(timeframes: Sequence[Timeframe], moment: datetime, stop: FareStop) -> bool:
    return not timeframes or any(
        timeframe.holds(moment.astimezone(stop.timezone)) for timeframe in timeframes
    )
