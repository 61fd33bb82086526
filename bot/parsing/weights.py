"""Weights as typed: a preset, four to six numbers, or some of them by name."""

import re
import unicodedata

from bot.parsing.words import VOCABULARIES
from core.errors import InputError
from core.riders.weights import ALLOWED, PRESETS, Weights

_PRESET_NAMES = {
    name: preset for language in VOCABULARIES for name, preset in language.commands.presets.items()
}
_NAMES = {
    "w1": "w1",
    "w2": "w2",
    "alpha": "alpha",
    "α": "alpha",
    "beta": "beta",
    "β": "beta",
    "gamma": "gamma",
    "γ": "gamma",
    "delta": "delta",
    "δ": "delta",
}


def parse_weights(text: str, current: Weights, gamma: float = 0) -> Weights:
    """Naming one of w1 and w2 sets the other. What is not named stays as in `current`.

    `gamma` goes with four bare numbers.
    """
    text = unicodedata.normalize("NFKC", text).strip().lower()
    if preset := PRESETS.get(_PRESET_NAMES.get(text, text)):
        return preset
    parts = re.sub(r"\s*[=:]\s*", "=", text).replace(",", " ").split()
    try:
        if len(parts) in (4, 5, 6) and "=" not in text:
            return Weights(*map(float, parts), *(gamma, current.delta)[len(parts) - 4 :])
        named = {_NAMES[name]: float(value) for name, value in (part.split("=") for part in parts)}
        if not named or len(named) < len(parts):
            raise ValueError
    except InputError:
        raise
    except (KeyError, ValueError):
        raise InputError(
            f"Weights are four numbers, w1,w2,alpha,beta, and optionally gamma and delta: "
            f"{ALLOWED}."
        ) from None
    w1 = named.get("w1", round(1 - named.get("w2", current.w2), 9))
    return Weights(
        w1,
        named.get("w2", round(1 - w1, 9)),
        named.get("alpha", current.alpha),
        named.get("beta", current.beta),
        named.get("gamma", current.gamma),
        named.get("delta", current.delta),
    )
