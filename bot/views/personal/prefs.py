"""A rider's weights, in plain words and then in numbers."""

from dataclasses import replace

from bot.buttons.actions import Action
from bot.buttons.fields import pack_weights
from bot.locales import Html, Translator, bold, join, translatable
from bot.views.reply import Button, Reply, lines, rows
from core.riders.weights import MAX_DELTA, MAX_EXPONENT, MAX_GAMMA, PRESETS, Weights
from core.storage.riders.profiles import Profile

_PRESET_NAMES = {
    "fastest": translatable("Fastest"),
    "balanced": translatable("Balanced"),
    "comfort": translatable("Comfort"),
    "direct": translatable("Direct"),
    "calm": translatable("Calm"),
}
_STEP = 0.1
_GAMMA_STEP = 2
_LEAST_BETA = 1.1


def prefs_reply(
    t: Translator, user_id: int, profile: Profile, choice_count: int, *, has_premiums: bool
) -> Reply:
    """The rider's weights, with buttons for presets, small steps, learning and step-free travel."""
    weights = profile.weights
    name = next(
        (t(label) for preset, label in _PRESET_NAMES.items() if PRESETS[preset] == weights),
        t("Your own"),
    )
    if profile.is_learning:
        name = t.plural("learnt from {n} choice", "learnt from {n} choices", choice_count)
    text = lines(
        bold(t("Your preferences: {name}", name=name)),
        *_in_words(t, weights),
        _premium_in_words(t, weights) if has_premiums else None,
        t("Step-free routes: on, for all your trips and commutes.") if profile.step_free else None,
        t("I keep learning from each route that you mark as yours.")
        if profile.is_learning
        else None,
        "",
        *_in_numbers(t, weights),
        t("δ = {delta} (dislike of dearer fares)", delta=f"{weights.delta:g}")
        if has_premiums
        else None,
        t("Or type them: /prefs 0.4 0.6 2 2 15, /prefs w1=0.7 gamma=12, /prefs reset."),
    )

    def button(label: Html, chosen: Weights) -> Button:
        # The whole set of weights, so that pressing twice is the same as once.
        return Button(label, Action.WEIGHTS.data(user_id, *pack_weights(chosen)))

    def balance(step: float) -> Weights:
        w1 = _stepped(weights.w1, step, 0, 1)
        return replace(weights, w1=w1, w2=round(1 - w1, 6))

    presets = [
        button(join(" ", ["✓" if PRESETS[name] == weights else None, t(label)]), PRESETS[name])
        for name, label in _PRESET_NAMES.items()
    ]
    steppers = [
        button(
            Html(f"{letter} {sign}"),
            replace(weights, **{field: _stepped(getattr(weights, field), way * step, least, most)}),
        )
        for letter, field, step, least, most in (
            ("α", "alpha", _STEP, 1.0, MAX_EXPONENT),
            ("β", "beta", _STEP, min(_LEAST_BETA, weights.beta), MAX_EXPONENT),
            ("γ", "gamma", _GAMMA_STEP, 0.0, MAX_GAMMA),
        )
        for sign, way in (("−", -1), ("+", 1))
    ]
    balances = [
        button(t("Save more time"), balance(_STEP)),
        button(t("Avoid more crowds"), balance(-_STEP)),
    ]
    learning = [Button(t("Quiz me"), Action.LEARN.data(user_id, "quiz"))]
    if not profile.is_learning:
        learning.append(Button(t("Learn from my choices"), Action.LEARN.data(user_id, "auto")))
    step_free = Button(
        t("♿ Turn step-free off") if profile.step_free else t("♿ Turn step-free on"),
        Action.STEP_FREE.data(user_id, int(not profile.step_free)),
    )
    return Reply(text, [*rows(presets, 3), balances, steppers, learning, [step_free]])


def quiz_result_reply(t: Translator, user_id: int, weights: Weights) -> Reply:
    """For a rider whose weights were set by hand, and so stay unless they say otherwise."""
    text = lines(
        bold(t("Your answers suggest")),
        *_in_words(t, weights),
        "",
        *_in_numbers(t, weights),
        "",
        t("The weights that you set stay as they are, unless you tap below."),
    )
    return Reply(text, [[Button(t("Use these"), Action.LEARN.data(user_id, "auto"))]])


def _in_words(t: Translator, weights: Weights) -> list[Html | None]:
    """What the weights mean on a trip."""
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
        balance,
        t("A 5 min change feels like {n} min.", n=round(5**weights.alpha)),
        t("Each change counts as {n} min more, however quick.", n=f"{weights.gamma:g}")
        if weights.gamma
        else t("A change counts only for the time that it takes."),
        t("Twice as long in a crowd feels {n} times as bad.", n=f"{2**weights.beta:.1f}")
        if weights.w2
        else None,
    ]


def _in_numbers(t: Translator, weights: Weights) -> list[Html]:
    return [
        bold(t("In numbers")),
        t("w1 = {w1} (time), w2 = {w2} (crowding)", w1=f"{weights.w1:g}", w2=f"{weights.w2:g}"),
        t("α = {alpha} (dislike of changing)", alpha=f"{weights.alpha:g}"),
        t("β = {beta} (dislike of long crowded rides)", beta=f"{weights.beta:g}"),
        t("γ = {gamma} (the bother of a change)", gamma=f"{weights.gamma:g}"),
    ]


def weights_refused(t: Translator, *, has_premiums: bool) -> Reply:
    """The answer to invalid weights: their allowed ranges, and examples."""
    return Reply(
        lines(
            t("I cannot use those weights, so yours stay as they were."),
            t(
                "w1 and w2 are from 0 to 1 and add up to 1. α is from 1 to {most}. β is above 1 "
                "and at most {most}. γ is from 0 to {most_gamma} min.",
                most=f"{MAX_EXPONENT:g}",
                most_gamma=f"{MAX_GAMMA:g}",
            ),
            t("δ is from 0 to {most} min.", most=f"{MAX_DELTA:g}") if has_premiums else None,
            t("Try /prefs comfort, /prefs 0.4 0.6 2 2 15 or /prefs w1=0.7 gamma=12."),
            t("For a wheelchair or a pram: /prefs step-free, or /prefs step-free off."),
        )
    )


def _premium_in_words(t: Translator, weights: Weights) -> Html:
    if not weights.delta:
        return t("A higher fare does not count against a route.")
    return t(
        "Each unit of money above the ordinary fare counts as {n} min.", n=f"{weights.delta:g}"
    )


def _stepped(value: float, step: float, least: float, most: float) -> float:
    return min(max(round(value + step, 4), least), most)
