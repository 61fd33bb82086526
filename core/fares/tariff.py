"""Tariffs: what a distance costs."""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import ROUND_HALF_DOWN, Decimal
from typing import TypeAlias


@dataclass(frozen=True)
class Bands:
    """A fare for each band of distance. A single band without an edge is a flat fare."""

    edges_m: tuple[int, ...]  # where each band ends, rising; the edge belongs to the band
    fares: tuple[Decimal, ...]  # one for each edge, and one for beyond the last
    step_m: int = 0  # if set, the last of `fares` is added for each started step past the last edge

    @property
    def is_flat(self) -> bool:
        """Whether distance makes no difference."""
        return not self.edges_m

    @property
    def minimum(self) -> Decimal:
        """The least that a ticket costs."""
        return self.fares[0]

    def price(self, distance_m: int) -> Decimal:
        """Of that distance."""
        band = bisect_left(self.edges_m, distance_m)
        if not self.step_m or band < len(self.edges_m):
            return self.fares[band]
        steps = -((self.edges_m[-1] - distance_m) // self.step_m)
        return self.fares[-2] + steps * self.fares[-1]


@dataclass(frozen=True)
class Rate:
    """A price for each kilometre."""

    per_km: Decimal
    round_to: Decimal
    minimum: Decimal  # of a whole ticket, of which this tariff may price only a part

    is_flat = False

    def price(self, distance_m: int) -> Decimal:
        """Of that distance, before the minimum. A half is rounded down."""
        units = self.per_km * distance_m / 1000 / self.round_to
        return units.to_integral_value(ROUND_HALF_DOWN) * self.round_to


Tariff: TypeAlias = Bands | Rate
