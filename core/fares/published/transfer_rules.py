"""Fares v2: what consecutive legs cost together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from math import inf
from typing import NamedTuple, TypeAlias

from core.fares.published.legs import FareLeg, cheapest, known, seconds_between, total
from core.network.fare import Fare

# What an adult pays with one fare medium, by product id. None if it could not be read.
PriceList: TypeAlias = Mapping[str | None, Fare | None]


class Charge(IntEnum):
    """What is paid for two legs, A and B, beside the transfer's own product."""

    FIRST_LEG = 0  # A + AB
    BOTH_LEGS = 1  # A + AB + B
    NEITHER_LEG = 2  # AB


class TransferRule(NamedTuple):
    """The terms of a transfer between two groups of legs."""

    product_id: str | None  # "" if it is free, None if the rule could not be read
    charge: Charge = Charge.FIRST_LEG
    most_transfers: float = inf  # in a row
    limit_s: float = inf
    limit_from_arrival: bool = False  # or else from the earlier leg's departure
    limit_to_arrival: bool = False  # or else to the later leg's departure


class PaidLeg(NamedTuple):
    """Legs that count as one, with one of the products that could pay for them."""

    legs: Sequence[FareLeg]
    group_id: str
    price: Fare
    is_transfer_only: bool


@dataclass(frozen=True)
class TransferRules:
    """A feed's transfer rules."""

    # By the leg groups before and after. "" is any group that no other rule names on that side.
    rules: Mapping[tuple[str, str], Sequence[TransferRule]]

    def price(self, journey: Sequence[PaidLeg], prices: PriceList) -> Fare | None:
        """None if these products cannot be used in this order. Raises UnknownFareError."""
        paid: list[Fare] = []
        run_key, run_start = None, 0  # of the transfers in a row under the same two groups
        for number, leg in enumerate(journey):
            key, rules = None, []
            if number:
                key = self.key(journey[number - 1].group_id, leg.group_id)
                run_start = run_start if key == run_key else number - 1
                rules = self._in_force(key, journey[run_start : number + 1], prices)
            if rules:
                is_first = run_key is None
                paid = [cheapest([_after(rule, paid, leg, prices, is_first) for rule in rules])]
                run_key = key
            elif leg.is_transfer_only:
                return None
            else:
                paid.append(leg.price)
                run_key = None
        return total(paid)

    def key(self, from_group_id: str, to_group_id: str) -> tuple[str, str]:
        """Where in `rules` the transfers between two groups are."""
        before, after = self._named
        return (
            from_group_id if from_group_id in before else "",
            to_group_id if to_group_id in after else "",
        )

    def _in_force(
        self, key: tuple[str, str], run: Sequence[PaidLeg], prices: PriceList
    ) -> list[TransferRule]:
        """The rules for the last transfer of the run."""
        rules = [
            rule
            for rule in self.rules.get(key, ())
            if (rule.product_id == "" or rule.product_id in prices)
            and len(run) - 1 <= rule.most_transfers
            and _is_in_time(rule, run[0].legs, run[-1].legs)
        ]
        fewest = min((rule.most_transfers for rule in rules), default=0)
        return [rule for rule in rules if rule.most_transfers == fewest or rule.product_id is None]

    @cached_property
    def _named(self) -> tuple[set[str], set[str]]:
        return {before for before, _ in self.rules}, {after for _, after in self.rules}


def _is_in_time(rule: TransferRule, first: Sequence[FareLeg], last: Sequence[FareLeg]) -> bool:
    start = first[-1].arrival if rule.limit_from_arrival else first[0].departure
    end = last[-1].arrival if rule.limit_to_arrival else last[0].departure
    return seconds_between(start, end) <= rule.limit_s


def _after(
    rule: TransferRule, paid: Sequence[Fare], leg: PaidLeg, prices: PriceList, is_first: bool
) -> Fare:
    """The total after a transfer to `leg`. Before a first transfer, `paid` ends with its A."""
    free = Fare(0 * leg.price.amount, leg.price.currency)
    transfer = free if rule.product_id == "" else known(prices[rule.product_id])
    if rule.charge is Charge.BOTH_LEGS:
        return total([*paid, transfer, leg.price])
    if rule.charge is Charge.NEITHER_LEG and is_first:
        return total([*paid[:-1], transfer])
    return total([*paid, transfer])
