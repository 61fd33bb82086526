"""Learns a rider's weights from the routes that they take.

A rider is modelled as picking a route with odds that fall with its impedance, and now and then at
random. The weights are estimated by Bayes' rule on a grid, from a prior centred on the default.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.riders.weights import DEFAULT_WEIGHTS, Terms, Weights

_Grid: TypeAlias = NDArray[np.float32]  # a value for each combination of weights and choice noise

QUIZ_QUESTIONS = 6
_RANDOM_SHARE = 0.1  # of choices: those made at random, which say nothing of the weights
_PRIOR_SPREAD = (1.6, 0.7, 0.7, 10)  # standard deviations of log(w2 / w1), alpha, beta and gamma
_DEFAULT = (
    float(np.log(DEFAULT_WEIGHTS.w2 / DEFAULT_WEIGHTS.w1)),
    DEFAULT_WEIGHTS.alpha,
    DEFAULT_WEIGHTS.beta,
    DEFAULT_WEIGHTS.gamma,
)
_POINTS: list[ArrayLike] = [
    _DEFAULT[0] + np.linspace(-4.5, 4.5, 15),
    [1, 1.1, 1.3, 1.6, 2, 2.5, 3],
    [1.05, 1.15, 1.35, 1.6, 2, 2.5, 3],
    [0, 3, 6, 10, 15, 22, 32],
    # Choice noise, which also differs between riders: a route whose impedance is higher by this
    # share is 1/e as likely to be taken.
    [0.02, 0.06, 0.15],
]
*_AXES, _CHOICE_NOISE = np.ix_(*(np.array(points, np.float32) for points in _POINTS))
_LOG_PRIOR = 0 * _CHOICE_NOISE - 0.5 * sum(
    ((axis - default) / spread) ** 2
    for axis, default, spread in zip(_AXES, _DEFAULT, _PRIOR_SPREAD, strict=True)
)


class Choice(NamedTuple):
    """A route that a rider took, and those that they were offered beside it.

    Where the transfers were not counted, all have 0, and the choice says nothing of gamma.
    """

    taken: Terms
    passed_over: Sequence[Terms]


def learn(choices: Sequence[Choice]) -> Weights:
    """The posterior mean of the weights, kept near the default while the choices are few."""
    on_transfers = sum(
        any(terms.transfers for terms in (choice.taken, *choice.passed_over)) for choice in choices
    )
    evidence = np.array([len(choices)] * 3 + [on_transfers])
    # The grid's edges put the prior's own mean off the default. That offset fades with evidence.
    offset = (_means(_posterior([])) - _DEFAULT) / (1 + evidence)
    log_ratio, alpha, beta, gamma = (_means(_posterior(choices)) - offset).tolist()
    w2 = round(1 / (1 + float(np.exp(-log_ratio))), 2)
    return Weights(
        w1=round(1 - w2, 2),
        w2=w2,
        alpha=max(1, round(alpha, 2)),
        beta=max(1.05, round(beta, 2)),
        gamma=max(0, round(gamma, 1)),
        delta=DEFAULT_WEIGHTS.delta,  # too few choices differ in fare to learn it
    )


def most_telling(choices: Sequence[Choice], questions: Sequence[tuple[Terms, Terms]]) -> int:
    """The index of the question whose answer is expected to say the most about the weights."""
    posterior = _posterior(choices)

    def information(question: tuple[Terms, Terms]) -> float:
        first = _chance_of_first(question)
        return float(_entropy((posterior * first).sum()) - (posterior * _entropy(first)).sum())

    return max(range(len(questions)), key=lambda number: information(questions[number]))


def _means(posterior: _Grid) -> NDArray[np.float64]:
    return np.array([(posterior * axis).sum(dtype=np.float64) for axis in _AXES])


def _posterior(choices: Sequence[Choice]) -> _Grid:
    log_odds = _LOG_PRIOR + sum(
        np.log(_chance_of_first([choice.taken, *choice.passed_over])) for choice in choices
    )
    odds: _Grid = np.exp(log_odds - log_odds.max())
    odds /= odds.sum()
    return odds


def _chance_of_first(options: Sequence[Terms]) -> _Grid:
    log_ratio, alpha, beta, gamma = _AXES
    # Impedance over w1. Only ratios between routes matter here.
    log_impedances = np.log(
        [
            travelling
            + transferring**alpha
            + gamma * (transfers + inferred_walks)
            + DEFAULT_WEIGHTS.delta * premium
            + np.exp(log_ratio) * load**beta
            + 1e-9
            for travelling, transferring, load, transfers, premium, inferred_walks in options
        ]
    )
    odds = np.exp((log_impedances.min(axis=0) - log_impedances) / _CHOICE_NOISE)
    chance: _Grid = (1 - _RANDOM_SHARE) * odds[0] / odds.sum(axis=0) + _RANDOM_SHARE / len(options)
    return chance


def _entropy(chance: _Grid) -> _Grid:
    entropy: _Grid = -chance * np.log(chance) - (1 - chance) * np.log(1 - chance)
    return entropy
