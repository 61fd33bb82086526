"""Finds the routes that could win, so that a query does not replay those that cannot.

A route could win if, for some rider at some hour, it would with lucky connections beat every
other route with unlucky ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.network.calendar import MINUTE_S
from core.routing.sensible import longest_sensible_s

# Riders as w1, alpha and beta: the corners of the usual weights, and points between them.
_RIDERS = [
    *((1, alpha, 2) for alpha in (1, 1.5, 3)),
    *((0.5, alpha, beta) for alpha in (1.5, 2, 3) for beta in (2, 3)),
    (0.6, 1.2, 1.5),
    (0, 1, 2),
]
_W1, _ALPHA, _BETA = np.array(_RIDERS).T[:, :, None, None]


class Luck(NamedTuple):
    """How far a route can turn out from its usual self, either way."""

    waits: float  # in standard deviations
    loads: float  # as a share


SOME_LUCK = Luck(1.5, 0.05)
RARE_LUCK = Luck(2.5, 0.1)


class Usual(NamedTuple):
    """A route on a usual day, in minutes. A wait is spread evenly from 0 to twice its mean."""

    riding: float
    walking: float
    first_wait: float
    later_waits: float
    later_waits_squared: float  # the sum of their squares
    load_minutes: Sequence[float]  # by period


def could_win(routes: Sequence[Usual], luck: Luck) -> list[bool]:
    terms = np.array([(*route[:-1], *route.load_minutes) for route in routes]).T
    riding, walking, first_wait, later_waits, squares = terms[:5]
    load_minutes = terms[5:]
    spread = np.sqrt(squares / 3)
    whole_spread = np.sqrt((squares + first_wait**2) / 3)

    def outcome(sign: int) -> tuple[np.ndarray, np.ndarray]:
        """Durations, and impedances by rider and period. `sign` is 1 for good luck, or -1."""
        changing = walking + np.maximum(later_waits - sign * luck.waits * spread, 0)
        waits = np.maximum(first_wait + later_waits - sign * luck.waits * whole_spread, 0)
        duration = riding + walking + waits
        crowding = (load_minutes * (1 - sign * luck.loads)) ** _BETA
        return duration, _W1 * (duration - changing + changing**_ALPHA) + (1 - _W1) * crowding

    def limit(durations: np.ndarray) -> float:
        return longest_sensible_s(round(durations.min() * MINUTE_S)) / MINUTE_S

    (quick, hoped), (slow, feared) = outcome(1), outcome(-1)
    # Only a route that is sure to be sensible can rule another out.
    is_rival = (slow <= limit(quick)) | (slow == slow.min())
    to_beat = feared[:, :, is_rival].min(axis=2, keepdims=True)
    # Strictly less, or without crowding data every route would tie for least crowded.
    is_kept = (hoped < to_beat).any(axis=(0, 1)) & (quick <= limit(slow))
    return [bool(each) for each in is_kept]
