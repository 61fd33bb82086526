"""Reads the weights of a query, or its preset."""

import unicodedata
from dataclasses import replace

from bot.parsing.weights import parse_weights
from core.errors import InputError
from core.riders.weights import ALLOWED, DEFAULT_WEIGHTS, PRESETS, Weights


def chosen_weights(preset: object, weights: str | None) -> Weights:
    """Those of `--preset` or `--weights`. With neither, the default."""
    if preset is not None and weights is not None:
        raise InputError("Both a preset and weights are given. Give one.")
    if weights is not None:
        return parse_weights(weights, replace(DEFAULT_WEIGHTS, delta=0))
    if preset is None:
        return DEFAULT_WEIGHTS
    name = unicodedata.normalize("NFKC", str(preset)).strip().lower()
    if name not in PRESETS:
        raise InputError(f"There is no preset {str(preset)[:80]!r}. Use {', '.join(PRESETS)}.")
    return PRESETS[name]


def batch_weights(weights: object, preset: object) -> Weights | None:
    """Those that a batch line sets. None if it sets neither key."""
    if isinstance(weights, list) and len(weights) in (4, 5, 6):
        kinds = set(map(type, weights))
        if kinds <= {int, float}:
            return Weights(*weights)
        if kinds == {str}:
            weights = " ".join(weights)
    if weights is not None and not isinstance(weights, str):
        raise InputError(
            f'"weights" must be [w1, w2, alpha, beta], then optionally gamma and delta: {ALLOWED}.'
        )
    return None if weights is None and preset is None else chosen_weights(preset, weights)
