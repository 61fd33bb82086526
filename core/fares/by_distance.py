"""Fares by the shortest distance, with lines that have a tariff of their own. See docs/fares.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import permutations, product
from typing import NamedTuple

from core.fares.tariff import Tariff
from core.fares.track import Track, Way
from core.network.fare import Fare, PricedRide
from core.network.infrastructure import StopIndex

ORDINARY = ""  # in place of a line's id: all the lines without a tariff of their own
_FREE = Decimal(0)


class FareStop(NamedTuple):
    """A stop, as pricing sees it."""

    point: int  # stops behind the same gates share one
    group: str  # its line's id if that has its own tariff, or else ORDINARY
    station_points: tuple[int, ...]  # all those of its station


class _Stage(NamedTuple):
    """Consecutive rides under one tariff. The way that they take makes no difference."""

    group: str
    start: int
    end: int


class _Ticket(NamedTuple):
    """What is paid from gate to gate."""

    amounts: dict[str, Decimal]  # by group
    is_estimate: bool


@dataclass(frozen=True, eq=False)
class DistanceFares:
    """`Fares` from a network's fare tables."""

    currency: str
    stops: Sequence[FareStop]
    tariffs: Mapping[str, Sequence[tuple[date, Tariff]]]  # by group: from each day, latest first
    tracks: Mapping[str, Track]  # by group

    def fare(self, rides: Sequence[PricedRide], day: date) -> Fare | None:
        """Of a journey on that service day. None before a tariff's first day."""
        tickets: list[list[_Stage]] = []
        is_estimate = False
        for ride in rides:
            board, end = self.stops[ride.stops[0]], self.stops[ride.stops[-1]].point
            stage = _Stage(board.group, board.point, end)
            last = tickets[-1][-1] if tickets else None
            if last and last.group == stage.group:
                tickets[-1][-1] = _Stage(last.group, last.start, end)
                is_estimate |= last.end != stage.start  # the gates between may charge afresh
            elif last and last.end == stage.start:
                tickets[-1].append(stage)
            else:
                tickets.append([stage])
        amounts: dict[str, Decimal] = {}
        for stages in tickets:
            ticket = self._ticket(stages, day)
            if ticket is None:
                return None
            is_estimate |= ticket.is_estimate
            for group, amount in ticket.amounts.items():
                amounts[group] = amounts.get(group, _FREE) + amount
        total = sum(amounts.values(), _FREE)
        amounts.pop(ORDINARY, None)
        return Fare(total, self.currency, is_estimate, amounts) if tickets else None

    def premiums(self, day: date) -> Mapping[tuple[StopIndex, StopIndex], float]:
        """By boarding and alighting stop: what that ride costs above the ordinary fare."""
        ordinary = self._tariff(ORDINARY, day)
        if ordinary is None:
            return {}
        by_ride = {}
        for board, alight in self._premium_rides():
            start, end = self.stops[board], self.stops[alight]
            if ticket := self._ticket([_Stage(start.group, start.point, end.point)], day):
                usual = max(ordinary.price(self._ordinary_m(start, end)), ordinary.minimum)
                if (premium := ticket.amounts[start.group] - usual) > 0:
                    by_ride[board, alight] = float(premium)
        return by_ride

    def _ticket(self, stages: list[_Stage], day: date) -> _Ticket | None:
        """None before a tariff's first day, or where no track joins a stage's ends."""
        amounts, is_estimate, minimum = {}, False, _FREE
        groups = [stage.group for stage in stages]
        for group in dict.fromkeys(groups):
            tariff = self._tariff(group, day)
            if tariff is None:
                return None
            if tariff.is_flat:
                amounts[group] = tariff.minimum
                continue
            distance_m = margin_m = 0
            for stage in stages:
                if stage.group == group:
                    way = self.tracks[group].between(stage.start, stage.end)
                    if way is None:
                        return None
                    distance_m, margin_m = distance_m + way.distance_m, margin_m + way.margin_m
            amounts[group] = tariff.price(distance_m)
            least, most = tariff.price(distance_m - margin_m), tariff.price(distance_m + margin_m)
            is_estimate |= least != most
            minimum = max(minimum, tariff.minimum)
        amounts[groups[0]] += max(minimum - sum(amounts.values()), _FREE)
        # That ordinary rides on both sides of another line add up to one distance is assumed.
        return _Ticket(amounts, is_estimate or groups.count(ORDINARY) > 1)

    def _tariff(self, group: str, day: date) -> Tariff | None:
        for first_day, tariff in self.tariffs.get(group, ()):
            if first_day <= day:
                return tariff
        return None

    def _premium_rides(self) -> Iterator[tuple[StopIndex, StopIndex]]:
        for group in self.tariffs.keys() - {ORDINARY}:
            stops = [index for index, stop in enumerate(self.stops) if stop.group == group]
            yield from permutations(stops, 2)

    def _ordinary_m(self, start: FareStop, end: FareStop) -> int:
        """By the ordinary lines, or where they do not join the two stations, by the ride itself."""
        ends = product(start.station_points, end.station_points)
        ways = [way for pair in ends if (way := self.tracks[ORDINARY].between(*pair))]
        own = self.tracks[start.group].between(start.point, end.point)
        return min(ways, default=own or Way(0, 0)).distance_m
