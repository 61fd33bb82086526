"""A rider's weights, in numbers and in plain words."""

from dataclasses import replace

from bot.locales import Html, Translator, bold, join, translatable
from bot.parsing.buttons import Action
from bot.views.reply import Button, Reply, lines
from core.riders.weights import MAX_EXPONENT, PRESETS, Weights

_PRESET_NAMES = {
    "fastest": translatable("Fastest"),
    "balanced": translatable("Balanced"),
    "comfort": translatable("Comfort"),
    "direct": translatable("Direct"),
}
_STEP = 0.1
_LEAST_BETA = 1.1


def prefs_reply(t: Translator, user_id: int, weights: Weights) -> Reply:
    preset = next(
        (t(label) for name, label in _PRESET_NAMES.items() if PRESETS[name] == weights),
        t("Your own"),
    )
    text = lines(
        bold(t("Your weights: {name}", name=preset)),
        *in_words(t, weights),
        "",
        t("Or type them: /prefs 0.4 0.6 2 2, /prefs w1=0.7 beta=1.8, /prefs reset."),
    )

    def button(label: Html, chosen: Weights) -> Button:
        # The whole set of weights, so that pressing twice is the same as once.
        return Button(
            label,
            Action.WEIGHTS.data(
                user_id, *(f"{n:g}" for n in (chosen.w1, chosen.alpha, chosen.beta))
            ),
        )

    def balance(step: float) -> Weights:
        w1 = _stepped(weights.w1, step, 0, 1)
        return replace(weights, w1=w1, w2=round(1 - w1, 6))

    presets = [
        button(join(" ", ["✓" if PRESETS[name] == weights else None, t(label)]), PRESETS[name])
        for name, label in _PRESET_NAMES.items()
    ]
    steps = {"−": -_STEP, "+": _STEP}
    return Reply(
        text,
        [
            presets,
            [button(t("w1 + time"), balance(_STEP)), button(t("w2 + space"), balance(-_STEP))],
            [
                button(
                    Html(f"α {sign}"),
                    replace(weights, alpha=_stepped(weights.alpha, step, 1, MAX_EXPONENT)),
                )
                for sign, step in steps.items()
            ]
            + [
                button(
                    Html(f"β {sign}"),
                    replace(weights, beta=_stepped(weights.beta, step, _LEAST_BETA, MAX_EXPONENT)),
                )
                for sign, step in steps.items()
            ],
        ],
    )


def in_words(t: Translator, weights: Weights) -> list[Html]:
    if weights.w2 == 0:
        balance = t("Only time counts.")
    elif abs(weights.w1 - weights.w2) < _STEP:
        balance = t("Time and crowding count alike.")
    else:
        balance = (
            t("Time counts more than crowding.")
            if weights.w1 > weights.w2
            else t("Crowding counts more than time.")
        )
    return [
        t("w1 = {w1} (time), w2 = {w2} (crowding)", w1=f"{weights.w1:g}", w2=f"{weights.w2:g}"),
        join("", ["  ", balance]),
        t("α = {alpha} (dislike of changing)", alpha=f"{weights.alpha:g}"),
        join("", ["  ", t("A 5 min change feels like {n} min.", n=round(5**weights.alpha))]),
        t("β = {beta} (dislike of long crowded rides)", beta=f"{weights.beta:g}"),
        join(
            "",
            [
                "  ",
                t("Twice as long in a crowd feels {n} times as bad.", n=f"{2**weights.beta:.1f}"),
            ],
        ),
    ]


def weights_refused(t: Translator) -> Reply:
    return Reply(
        lines(
            t("I cannot use those weights, so yours stay as they were."),
            t(
                "w1 and w2 are from 0 to 1 and add up to 1. α is from 1 to {most}. β is above 1 "
                "and at most {most}.",
                most=f"{MAX_EXPONENT:g}",
            ),
            t("Try /prefs comfort, /prefs 0.4 0.6 2 2 or /prefs w1=0.7 beta=1.8."),
        )
    )


def _stepped(value: float, step: float, least: float, most: float) -> float:
    return min(max(round(value + step, 4), least), most)
