"""The formula's terms, for a journey and its alternatives."""

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold, join
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.fares import price
from bot.views.trips.itinerary import summary
from bot.views.trips.route import title, won_by
from core.advice.alternatives import alternatives
from core.routing.journey import Journey
from core.routing.recommender import Recommendation


def details_reply(t: Translator, request: Request, found: Recommendation) -> Reply:
    """The journeys are in order of impedance."""
    weights, shown = found.query.weights, found.winners[request.preference]
    journeys = sorted([shown, *alternatives(found, shown).values()], key=lambda one: one.impedance)
    text = lines(
        title(t, found.query, shown),
        t("The route with the least impedance I wins."),
        f"I = {weights.w1:g}·T + {weights.w2:g}·C",
        t(
            "T = waiting and riding + (minutes changing)^{alpha} + {gamma} × changes",
            alpha=f"{weights.alpha:g}",
            gamma=f"{weights.gamma:g}",
        ),
        t("T also counts {delta} min for each unit of premium fare.", delta=f"{weights.delta:g}")
        if any(journey.premium for journey in journeys)
        else None,
        t("C = (load × minutes on board)^{beta}", beta=f"{weights.beta:g}"),
        *(_sums(t, found, journey) for journey in journeys),
        "",
        t("/prefs changes the weights."),
    )
    return Reply(text, [[Button(t("Back"), Action.SHOW.data(pack(request)))]])


def _sums(t: Translator, found: Recommendation, journey: Journey) -> Html:
    weights, terms = journey.weights, journey.terms
    way = join(" › ", (words.line_name(t, leg.line) for leg in journey.legs))
    premium = f" + {weights.delta:g} × {terms.premium:g}" if terms.premium else ""
    return lines(
        "",
        join(" · ", [bold(way), summary(t, journey), journey.fare and price(t, journey.fare)]),
        won_by(t, found, journey),
        f"T = {terms.travelling_min:.1f} + {terms.transferring_min:.1f}^{weights.alpha:g}"
        f" + {weights.gamma:g} × {terms.transfers}{premium} = {journey.time_cost:.1f}",
        f"C = {terms.load_minutes:.1f}^{weights.beta:g} = {journey.crowding_cost:.1f}",
        bold(f"I = {journey.impedance:.1f}"),
    )
