"""Picks the winner of each of the four preferences."""

from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import TypeAlias

from core.network.calendar import MINUTE_S
from core.riders.weights import Weights
from core.routing.replay import Trial
from core.routing.sensible import longest_sensible_s


class Preference(StrEnum):
    BALANCED = "balanced"  # least impedance under the rider's weights
    FASTEST = "fastest"
    LEAST_CROWDED = "least_crowded"
    FEWEST_TRANSFERS = "fewest_transfers"


Winners: TypeAlias = dict[Preference, Trial]


def by_impedance(trials: Iterable[Trial], weights: Weights) -> list[Trial]:
    # Rounded, so that floating-point noise does not break a tie.
    return sorted(trials, key=lambda trial: (round(trial.impedance(weights) * 1e6), trial))


def pick_winners(ranked: list[Trial]) -> Winners:
    """`ranked` is in order of impedance. The first of it wins every tie."""
    best = ranked[0]
    fastest = min(ranked, key=lambda trial: trial.duration_s)
    calmest = min(ranked, key=lambda trial: trial.exposure)
    simplest = min(ranked, key=lambda trial: (trial.transfers, trial.duration_s))
    return {
        Preference.BALANCED: best,
        Preference.FASTEST: fastest,
        Preference.LEAST_CROWDED: calmest,
        Preference.FEWEST_TRANSFERS: simplest if simplest.transfers < best.transfers else best,
    }


def pick_sensible_winners(
    trials: list[Trial], weights: Weights, is_sensible: Callable[[Trial], bool]
) -> Winners:
    """Nearly every candidate is sensible, so only those that would win are checked."""
    trials = sorted(trials)
    while trials:
        winners = pick_winners(by_impedance(_contenders(trials), weights))
        rejected = [trial for trial in set(winners.values()) if not is_sensible(trial)]
        if not rejected:
            return winners
        trials = [trial for trial in trials if trial not in rejected]
    return {}


def _contenders(fastest_first: list[Trial]) -> list[Trial]:
    """Those that are quick enough, less those that a faster one beats under any weights."""
    limit_s = longest_sensible_s(fastest_first[0].duration_s)
    kept: list[Trial] = []
    for trial in fastest_first:
        if trial.duration_s > limit_s:
            break
        for other in kept:
            if (
                other.exposure <= trial.exposure
                and other.transfers <= trial.transfers
                and other.changing_s <= trial.changing_s
                and trial.changing_s >= MINUTE_S  # below that, a power makes a time count for less
            ):
                break
        else:
            kept.append(trial)
    return kept
