"""Fares v1: the cheapest set of tickets that covers a journey, each for consecutive legs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeAlias

from core.fares.published.legs import FareLeg, cheapest, known, seconds_between, total
from core.network.fare import Fare

# By route, origin zone and destination zone, where "" is any: the ids of the fare classes, each
# with the zones that a rider must pass through, if it names some.
ClassRules: TypeAlias = Mapping[tuple[str, str, str], Mapping[str, frozenset[str]]]


class FareClass(NamedTuple):
    """A ticket, and the limits on its use."""

    price: Fare | None  # None if it could not be read
    agency_id: str = ""
    transfers: int | None = None  # None: any number
    transfer_duration_s: int | None = None  # from the first boarding to the last


@dataclass(frozen=True)
class FareClasses:
    """A feed's fare classes and the rules for where they apply."""

    classes: Mapping[str, FareClass]  # by id
    rules: ClassRules
    general: Sequence[FareClass]  # those with no rules
    zones: Sequence[str]  # by stop; "" for none
    agencies: Mapping[str, str]  # by route id

    def price(self, rides: Sequence[Sequence[FareLeg]]) -> Fare:
        """Of rides, each as its legs. Raises UnknownFareError."""
        stages: list[Sequence[FareLeg]] = []
        for legs in rides:
            # A rider who stays seated holds one ticket, unless none is valid on all the routes.
            is_whole = len(legs) == 1 or self._tickets([legs])
            stages += [legs] if is_whole else [[leg] for leg in legs]

        # The gates charge the fare between the two ends, even where split tickets would cost less.
        if self._has_through_fare(stages):
            return cheapest(self._tickets(stages))

        least: dict[int, Fare] = {}  # by the number of stages paid for
        for end in range(1, len(stages) + 1):
            ways = [
                total([least[start], ticket]) if start else ticket
                for start in (0, *least)
                for ticket in self._tickets(stages[start:end])
            ]
            if ways:
                least[end] = cheapest(ways)
        return known(least.get(len(stages)))

    def _has_through_fare(self, stages: Sequence[Sequence[FareLeg]]) -> bool:
        """Whether a class is valid all the way by a rule for these two zones, on any route."""
        ends = self.zones[stages[0][0].stops[0]], self.zones[stages[-1][-1].stops[-1]]
        fare_ids = self.rules.get(("", *ends), ()) if all(ends) else ()
        return any(self.classes[fare_id] in self._ruled(stages) for fare_id in fare_ids)

    def _tickets(self, stages: Sequence[Sequence[FareLeg]]) -> list[Fare]:
        """The price of each class that is valid for all these stages."""
        prices = [known(fare.price) for fare in self._ruled(stages)]
        if general := [known(fare.price) for fare in self.general if self._allows(fare, stages)]:
            # A general fare does not undercut the fare that a rule sets, as for an airport train.
            floors = [
                min(known(fare.price).amount for fare in ruled)
                for stage in stages
                if (ruled := self._ruled([stage]))
            ]
            prices += [price for price in general if price.amount >= max(floors, default=0)]
        return prices

    def _ruled(self, stages: Sequence[Sequence[FareLeg]]) -> list[FareClass]:
        """The classes that have a rule for every route ridden, and for the zones."""
        legs = [leg for stage in stages for leg in stage]
        origin, destination = self.zones[legs[0].stops[0]], self.zones[legs[-1].stops[-1]]
        route_ids = {leg.route_id for leg in legs}
        routes: dict[str, set[str]] = {}
        contains: dict[str, set[str]] = {}
        for key in product({*route_ids, ""}, {origin, ""}, {destination, ""}):
            for fare_id, zones in self.rules.get(key, {}).items():
                routes.setdefault(fare_id, set()).update([key[0]] if key[0] else route_ids)
                contains.setdefault(fare_id, set()).update(zones)
        return [
            self.classes[fare_id]
            for fare_id, zones in contains.items()
            if routes[fare_id] == route_ids
            and (not zones or zones == {self.zones[s] for leg in legs for s in leg.stops} - {""})
            and self._allows(self.classes[fare_id], stages)
        ]

    def _allows(self, fare: FareClass, stages: Sequence[Sequence[FareLeg]]) -> bool:
        if fare.transfers is not None and len(stages) - 1 > fare.transfers:
            return False
        if fare.transfer_duration_s is not None and fare.transfer_duration_s < seconds_between(
            stages[0][0].departure, stages[-1][0].departure
        ):
            return False
        return not fare.agency_id or all(
            self.agencies[leg.route_id] in (fare.agency_id, "") for legs in stages for leg in legs
        )
