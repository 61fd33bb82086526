"""A feed's fares, from whichever of the two versions can price a journey."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import combinations, groupby

from core.fares.published.classes import FareClasses
from core.fares.published.legs import FareLeg, UnknownFareError, legs_of, total
from core.fares.published.products import FareProducts
from core.network.fare import Fare, PricedRide
from core.network.infrastructure import Line, Station
from core.network.model import Network


@dataclass(frozen=True)
class PublishedFares:
    """`Fares` by a feed's rules. Products come first, and classes price the routes they omit."""

    network: Network
    classes: FareClasses | None
    products: FareProducts | None
    product_routes: frozenset[str]  # the ids of the routes that the products price

    def fare(self, rides: Sequence[PricedRide], day: date) -> Fare | None:
        """None if it cannot be worked out. The rules go by the rides' own dates, not by `day`."""
        if not rides:
            return None
        # A ride does not say when its train changes route, so the fare must not depend on that.
        early = [legs_of(ride, ride.departure) for ride in rides]
        try:
            fare = self._price(early)
            if any(len(legs) > 1 for legs in early):
                late = [legs_of(ride, ride.arrival) for ride in rides]
                return fare if fare == self._price(late) else None
        except UnknownFareError:
            return None
        return fare

    def premiums(self, day: date) -> Mapping[tuple[int, int], float]:
        """What a ride costs above the cheapest other line between its stations, both at noon."""
        stops, premiums = self.network.stops, {}
        for rides in self._rival_rides(day):
            fares = [(ride, fare) for ride in rides if (fare := self.fare([ride], day))]
            if len({fare.amount for _, fare in fares}) < 2:
                continue
            least: dict[tuple[int, int], Fare] = {}
            for ride, fare in sorted(fares, key=lambda priced: priced[1].amount):
                least.setdefault((ride.stops[0], ride.stops[-1]), fare)
            for (board, alight), fare in least.items():
                savings = [
                    fare.amount - other.amount
                    for (start, _), other in least.items()
                    if stops[start].line is not stops[board].line
                    and other.currency == fare.currency
                ]
                if (saving := max(savings, default=0)) > 0:
                    premiums[board, alight] = float(saving)
        return premiums

    def _price(self, rides: Sequence[Sequence[FareLeg]]) -> Fare:
        def has_products(legs: Sequence[FareLeg]) -> bool:
            return any(leg.route_id in self.product_routes for leg in legs)

        if self.products and all(map(has_products, rides)):
            return self.products.price(rides)
        if self.classes is None:
            raise UnknownFareError
        if self.products is None or not any(map(has_products, rides)):
            return self.classes.price(rides)
        # Each version prices its part. The sum holds if neither has a transfer between the parts.
        fare = total(
            [
                (self.products if by_products else self.classes).price(list(part))
                for by_products, part in groupby(rides, has_products)
            ]
        )
        is_open = any("" in groups for groups in self.products.transfer_rules.rules)
        if is_open or fare != self.classes.price(rides):
            raise UnknownFareError
        return fare

    def _rival_rides(self, day: date) -> list[list[PricedRide]]:
        """For each two stations that several lines run between, the rides on those lines."""
        network, stops = self.network, self.network.stops
        noon = datetime.combine(day, time(12), network.timezone)
        shared = {station for station in network.stops_at if len(network.lines_at(station)) > 1}
        rides: dict[tuple[Station, Station], dict[object, PricedRide]] = defaultdict(dict)
        lines: dict[tuple[Station, Station], set[Line]] = defaultdict(set)
        for pattern in dict.fromkeys(trip.pattern for trip in network.schedule.trips(day)):
            calls, route_ids = pattern.stops, pattern.route_ids
            positions = [at for at, stop in enumerate(calls) if stops[stop].station in shared]
            for on, off in combinations(positions, 2):
                if on in pattern.no_boarding or off in pattern.no_alighting:
                    continue
                ends = stops[calls[on]].station, stops[calls[off]].station
                key = calls[on], calls[off], route_ids[on], route_ids[off - 1]
                if key not in rides[ends]:
                    ridden = slice(on, off + 1)
                    rides[ends][key] = PricedRide(calls[ridden], route_ids[ridden], noon, noon)
                    lines[ends].add(stops[calls[on]].line)
        return [list(rides[ends].values()) for ends in rides if len(lines[ends]) > 1]
