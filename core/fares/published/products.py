"""Fares v2: the cheapest products that pay for a journey, all with one fare medium."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from core.fares.published.leg_rules import LegRule, LegRules
from core.fares.published.legs import FareLeg, UnknownFareError, cheapest, known, total
from core.fares.published.transfer_rules import PaidLeg, PriceList, TransferRules
from core.network.fare import Fare


@dataclass(frozen=True)
class FareProducts:
    """A feed's fare products and the rules for where they apply."""

    price_lists: Sequence[PriceList]  # one for each fare medium
    leg_rules: LegRules
    # The changes across which two legs count as one: from and to network, from and to stop, where
    # "" is any. False if the rule could not be read.
    joins: Mapping[tuple[str, str, str, str], bool]
    transfer_rules: TransferRules

    def price(self, rides: Sequence[Sequence[FareLeg]]) -> Fare:
        """Of rides, each as its legs. Raises UnknownFareError."""
        matches = [(legs, self.leg_rules.matching(legs)) for legs in self._effective_legs(rides)]
        fares = []
        for prices in self.price_lists:
            for journey in product(*(_ways_to_pay(*match, prices) for match in matches)):
                if fare := self.transfer_rules.price(journey, prices):
                    fares.append(fare)
        fare = cheapest(fares) if fares else self._paid_separately(matches)
        if fare.amount < 0:
            raise UnknownFareError
        return fare

    def prices_route(self, route_id: str) -> bool:
        """Whether any rule has, or may have, an adult's single fare for that route."""
        product_ids = {rule.product_id for rule in self.leg_rules.on_route(route_id)}
        return any(not product_ids.isdisjoint(prices) for prices in self.price_lists)

    def _paid_separately(self, matches: Sequence[tuple[list[FareLeg], list[LegRule]]]) -> Fare:
        """Where no one medium pays for every leg, as across two operators."""
        ways = [
            [
                way
                for prices in self.price_lists
                for way in _ways_to_pay(*match, prices)
                if not way.is_transfer_only
            ]
            for match in matches
        ]
        if any(
            self.transfer_rules.key(before.group_id, after.group_id) in self.transfer_rules.rules
            for pair in pairwise(ways)
            for before, after in product(*pair)
        ):
            raise UnknownFareError  # no rule says what a transfer from one medium to another costs
        return total([cheapest([way.price for way in choices]) for choices in ways])

    def _effective_legs(self, rides: Sequence[Sequence[FareLeg]]) -> list[list[FareLeg]]:
        networks = self.leg_rules.networks
        joined: list[list[FareLeg]] = []
        for legs in rides:
            for number, leg in enumerate(legs):
                # Staying seated within one network is no transfer.
                stays = number > 0 and networks[legs[number - 1].route_id] == networks[leg.route_id]
                if stays or (joined and self._are_joined(joined[-1][-1], leg)):
                    joined[-1].append(leg)
                else:
                    joined.append([leg])
        return joined

    def _are_joined(self, before: FareLeg, after: FareLeg) -> bool:
        networks, stops = self.leg_rules.networks, self.leg_rules.stops
        off, on = stops[before.stops[-1]], stops[after.stops[0]]
        places = list(product((off.id, off.station_id), (on.id, on.station_id)))
        places += [("", "")] * (off.station_id == on.station_id)
        found = [
            self.joins[key]
            for from_network in (networks[before.route_id] or "", "")
            for to_network in (networks[after.route_id] or "", "")
            for from_stop, to_stop in places
            if (key := (from_network, to_network, from_stop, to_stop)) in self.joins
        ]
        if found and not any(found):
            raise UnknownFareError
        return bool(found)


def _ways_to_pay(
    legs: Sequence[FareLeg], rules: Sequence[LegRule], prices: PriceList
) -> list[PaidLeg]:
    return [
        PaidLeg(legs, rule.group_id, known(prices[rule.product_id]), rule.is_transfer_only)
        for rule in rules
        if rule.product_id in prices
    ]
