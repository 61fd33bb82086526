"""A rider's weights, and the impedance that they give a journey."""

from dataclasses import dataclass

from core.errors import InputError

MAX_EXPONENT = 5.0  # beyond this, one term drowns the other whatever w1 and w2 are
ALLOWED = (
    "w1 and w2 must be from 0 to 1 and add up to 1, "
    f"alpha from 1 to {MAX_EXPONENT:g}, and beta above 1 and at most {MAX_EXPONENT:g}"
)


@dataclass(frozen=True, slots=True)
class Weights:
    w1: float  # of time
    w2: float  # of crowding
    alpha: float  # how sharply time spent changing trains hurts
    beta: float  # how sharply time spent in a crowd hurts

    def __post_init__(self) -> None:
        # Written so that NaN fails every comparison.
        if not (
            0 <= self.w1 <= 1
            and 0 <= self.w2 <= 1
            and abs(self.w1 + self.w2 - 1) <= 1e-6
            and 1 <= self.alpha <= MAX_EXPONENT
            and 1 < self.beta <= MAX_EXPONENT
        ):
            raise InputError(f"These weights are out of range: {ALLOWED}.")

    def time_cost(self, waiting_and_riding_min: float, changing_min: float) -> float:
        cost: float = waiting_and_riding_min + changing_min**self.alpha
        return cost

    def crowding_cost(self, load_minutes: float) -> float:
        cost: float = load_minutes**self.beta
        return cost

    def impedance(
        self, waiting_and_riding_min: float, changing_min: float, load_minutes: float
    ) -> float:
        time_cost = self.time_cost(waiting_and_riding_min, changing_min)
        return self.w1 * time_cost + self.w2 * self.crowding_cost(load_minutes)


PRESETS = {
    "fastest": Weights(1, 0, 1, 2),
    "balanced": Weights(0.6, 0.4, 1.2, 1.5),
    "comfort": Weights(0.4, 0.6, 2, 2),
    "direct": Weights(1, 0, 2, 2),
}
DEFAULT_WEIGHTS = PRESETS["balanced"]
