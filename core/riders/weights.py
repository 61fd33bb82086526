"""A rider's weights, and the impedance that they give a journey.

The formula is that of Dai and Song (2022), with a fifth weight for each transfer and a sixth for
a premium fare.
"""

from dataclasses import dataclass
from typing import NamedTuple

from core.errors import InputError

MAX_EXPONENT = 5.0  # beyond this, one term dominates the other whatever w1 and w2 are
MAX_GAMMA = 120.0
MAX_DELTA = 120.0
ALLOWED = (
    "w1 and w2 must be from 0 to 1 and add up to 1, "
    f"alpha from 1 to {MAX_EXPONENT:g}, beta above 1 and at most {MAX_EXPONENT:g}, "
    f"gamma from 0 to {MAX_GAMMA:g}, and delta from 0 to {MAX_DELTA:g}"
)


class Terms(NamedTuple):
    """What the weights are applied to."""

    travelling_min: float  # on trains, waiting for the first, and walking at the ends
    transferring_min: float  # walking and waiting at transfers
    load_minutes: float  # the sum over segments of load times minutes
    transfers: int
    premium: float = 0  # the fare above the ordinary one, in the network's currency
    inferred_walks: int = 0  # transfers between stations that the feed does not link


@dataclass(frozen=True, slots=True)
class Weights:
    """A rider's balance of time, transfers and crowding. With four, it is the paper's."""

    w1: float  # of time
    w2: float  # of crowding
    alpha: float  # the exponent on the minutes spent at transfers
    beta: float  # the exponent on the load-minutes
    gamma: float = 0  # minutes for each transfer, beyond its walk and wait; twice if inferred
    delta: float = 0  # minutes for each unit of fare above the ordinary one

    def __post_init__(self) -> None:
        # Written so that NaN fails every comparison.
        if not (
            0 <= self.w1 <= 1
            and 0 <= self.w2 <= 1
            and abs(self.w1 + self.w2 - 1) <= 1e-6
            and 1 <= self.alpha <= MAX_EXPONENT
            and 1 < self.beta <= MAX_EXPONENT
            and 0 <= self.gamma <= MAX_GAMMA
            and 0 <= self.delta <= MAX_DELTA
        ):
            raise InputError(f"These weights are out of range: {ALLOWED}.")

    def time_cost(self, terms: Terms) -> float:
        """The formula's T."""
        transferring: float = terms.transferring_min**self.alpha
        extras = self.gamma * (terms.transfers + terms.inferred_walks) + self.delta * terms.premium
        return terms.travelling_min + transferring + extras

    def crowding_cost(self, terms: Terms) -> float:
        """The formula's C."""
        cost: float = terms.load_minutes**self.beta
        return cost

    def impedance(self, terms: Terms) -> float:
        """The formula's I. The route with the least is the best."""
        return self.w1 * self.time_cost(terms) + self.w2 * self.crowding_cost(terms)


# docs/riders.md gives the reasons for these numbers.
PRESETS = {
    "fastest": Weights(1, 0, 1, 2, 0),
    "balanced": Weights(0.5, 0.5, 1.1, 1.1, 12, 1.5),
    "comfort": Weights(0.4, 0.6, 2, 2, 15, 1.5),
    "direct": Weights(1, 0, 2, 2, 20, 1.5),
    "calm": Weights(0.25, 0.75, 1.1, 1.1, 15, 1.5),
}
DEFAULT_WEIGHTS = PRESETS["balanced"]
