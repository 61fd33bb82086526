"""A rider's weights, in numbers and in plain words."""

from dataclasses import replace

from bot.locales import Html, Translator, bold, join, translatable
from bot.parsing.buttons import Action
from bot.views.reply import Button, Reply, lines
from core.riders.weights import MAX_EXPONENT, PRESETS, Weights
from core.storage.riders import Profile

_PRESET_NAMES = {
    "fastest": translatable("Fastest"),
    "balanced": translatable("Balanced"),
    "comfort": translatable("Comfort"),
    "direct": translatable("Direct"),
}
_STEP = 0.1
_LEAST_BETA = 1.1


def prefs_reply(t: Translator, user_id: int, profile: Profile, choice_count: int) -> Reply:
    weights = profile.weights
    name = next(
        (t(label) for each, label in _PRESET_NAMES.items() if PRESETS[each] == weights),
        t("Your own"),
    )
    if profile.is_learning:
        name = t.plural("learnt from {n} choice", "learnt from {n} choices", choice_count)
    text = lines(
        bold(t("Your weights: {name}", name=name)),
        *in_words(t, weights),
        "",
        t("Tap “I take this one” under a route, and they keep learning.")
        if profile.is_learning
        else None,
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
    exponents = [
        button(
            Html(f"{letter} {sign}"),
            replace(
                weights, **{field: _stepped(getattr(weights, field), step, least, MAX_EXPONENT)}
            ),
        )
        for letter, field, least in (("α", "alpha", 1.0), ("β", "beta", _LEAST_BETA))
        for sign, step in steps.items()
    ]
    balances = [button(t("w1 + time"), balance(_STEP)), button(t("w2 + space"), balance(-_STEP))]
    learning = [Button(t("Quiz me"), Action.LEARN.data(user_id, "quiz"))]
    if not profile.is_learning:
        learning.append(Button(t("Learn from my choices"), Action.LEARN.data(user_id, "auto")))
    return Reply(text, [presets, balances, exponents, learning])


def quiz_result_reply(t: Translator, user_id: int, weights: Weights) -> Reply:
    """For a rider whose weights were set by hand, and so stay unless they say otherwise."""
    text = lines(
        bold(t("Your answers suggest")),
        *in_words(t, weights),
        "",
        t("The weights that you set stay as they are, unless you tap below."),
    )
    return Reply(text, [[Button(t("Use these"), Action.LEARN.data(user_id, "auto"))]])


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
