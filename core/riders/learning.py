"""Learns a rider's weights from the routes that they take.

A rider is modelled as picking a route with odds that fall with its impedance, and now and then at
random. Bayes' rule on a grid of weights, from a prior around the default, does the rest.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.riders.weights import DEFAULT_WEIGHTS, Weights

Terms: TypeAlias = tuple[float, float, float]  # minutes riding, minutes changing, load-minutes
_Floats: TypeAlias = NDArray[np.float64]

QUIZ_QUESTIONS = 6
_WHIMS = 0.1  # the share of choices that tell nothing
# A route whose impedance is higher by this share is 1/e as likely. Riders differ in it too.
_SLOPPINESS = (0.02, 0.06, 0.15)
_PRIOR_SPREAD = (1.6, 0.5, 0.45)  # standard deviations of log(w2 / w1), alpha and beta

_DEFAULT = (
    np.log(DEFAULT_WEIGHTS.w2 / DEFAULT_WEIGHTS.w1),
    DEFAULT_WEIGHTS.alpha,
    DEFAULT_WEIGHTS.beta,
)
_GRID = np.array(
    np.meshgrid(
        _DEFAULT[0] + np.linspace(-4.5, 4.5, 19),
        np.linspace(1, 3, 11),
        np.linspace(1.1, 2.9, 10),
        _SLOPPINESS,
    )
).reshape(4, -1)
_LOG_PRIOR = -0.5 * (((_GRID[:3].T - _DEFAULT) / _PRIOR_SPREAD) ** 2).sum(axis=1)


class Choice(NamedTuple):
    taken: Terms
    passed_over: Sequence[Terms]


def learn(choices: Sequence[Choice]) -> Weights:
    """The posterior mean, drawn back to the default for as long as the choices are few."""
    mean = _GRID[:3] @ _posterior(choices)
    # The grid's edges put the prior's own mean off the default. That offset fades with evidence.
    offset = (_GRID[:3] @ _posterior([]) - _DEFAULT) / (1 + len(choices))
    log_ratio, alpha, beta = (mean - offset).tolist()
    w2 = round(1 / (1 + float(np.exp(-log_ratio))), 2)
    return Weights(round(1 - w2, 2), w2, max(1, round(alpha, 2)), max(1.05, round(beta, 2)))


def most_telling(choices: Sequence[Choice], questions: Sequence[tuple[Terms, Terms]]) -> int:
    """The either-or whose answer is expected to say the most about the weights."""
    posterior = _posterior(choices)

    def information(question: tuple[Terms, Terms]) -> float:
        first = _chance_of_first(question)
        return float(_entropy(posterior @ first) - posterior @ _entropy(first))

    return max(range(len(questions)), key=lambda number: information(questions[number]))


def _posterior(choices: Sequence[Choice]) -> _Floats:
    log_odds = _LOG_PRIOR + sum(
        np.log(_chance_of_first([each.taken, *each.passed_over])) for each in choices
    )
    odds: _Floats = np.exp(log_odds - log_odds.max())
    odds /= odds.sum()
    return odds


def _chance_of_first(options: Sequence[Terms]) -> _Floats:
    """At each point of the grid."""
    riding, changing, load_minutes = np.array(options).T[:, :, None]
    log_ratio, alpha, beta, sloppiness = _GRID
    # Impedance over w1. Only ratios between routes matter here.
    impedance = riding + changing**alpha + np.exp(log_ratio) * load_minutes**beta + 1e-9
    odds = (impedance.min(axis=0) / impedance) ** (1 / sloppiness)
    chance: _Floats = (1 - _WHIMS) * odds[0] / odds.sum(axis=0) + _WHIMS / len(options)
    return chance


def _entropy(chance: _Floats) -> _Floats:
    entropy: _Floats = -chance * np.log(chance) - (1 - chance) * np.log(1 - chance)
    return entropy
