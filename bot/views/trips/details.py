"""A journey's stops and crowding in plain words, and then the formula's terms."""

from datetime import datetime

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold, join
from bot.parsing.request import Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.fares import price
from bot.views.trips.itinerary import journey_sources, rough_percent, sentences, summary, train_name
from bot.views.trips.live import alerts_in_detail, live_note
from bot.views.trips.route import won_by
from bot.views.trips.title import title
from core.advice.alternatives import alternatives
from core.network.model import Network
from core.routing.journey import Journey, Leg
from core.routing.recommender import Recommendation
from core.timetable.loads import FULL, Band, Basis


def details_reply(
    t: Translator, network: Network, request: Request, found: Recommendation, now: datetime
) -> Reply:
    """The journeys are in order of impedance."""
    weights, shown = found.query.weights, found.winners[request.preference]
    journeys = sorted([shown, *alternatives(found, shown).values()], key=lambda one: one.impedance)
    text = lines(
        title(t, found.query, shown),
        *(_stops(t, network, leg) for leg in shown.legs),
        alerts_in_detail(t, network, shown.alerts, now),
        "",
        crowding_summary(t, shown),
        journey_sources(t, shown),
        "",
        bold(t("How it was chosen")),
        t("The route with the least impedance I wins."),
        f"I = {weights.w1:g}·T + {weights.w2:g}·C",
        t(
            "T = waiting and riding + (minutes changing)^{alpha} + {gamma} × changes",
            alpha=f"{weights.alpha:g}",
            gamma=f"{weights.gamma:g}",
        ),
        t("A change counts twice if the timetable does not list its walk between stations.")
        if weights.gamma and any(journey.inferred_walks for journey in journeys)
        else None,
        t("T also counts {delta} min for each unit of premium fare.", delta=f"{weights.delta:g}")
        if any(journey.premium for journey in journeys)
        else None,
        t("C = (load × minutes on board)^{beta}", beta=f"{weights.beta:g}"),
        *(_sums(t, found, journey) for journey in journeys),
        "",
        t("/prefs changes the weights."),
    )
    return Reply(text, [[Button(t("Back"), Action.SHOW.data(pack(request)))]])


def crowding_summary(t: Translator, journey: Journey) -> Html:
    """How full the trip is at its worst, where, and for how long."""
    known = [(leg, hop) for leg in journey.legs for hop in leg.hops if hop.basis != Basis.NONE]
    if not known:
        return t("I have no crowding data for this trip.")
    leg, worst = max(known, key=lambda pair: pair[1].load)
    peak = t(
        "{dot} At its fullest, the train is about {percent} full: {line}, from {start} to {end}.",
        dot=words.DOTS[worst.band],
        percent=rough_percent(worst.load / FULL),
        line=words.line_name(t, leg.line),
        start=words.station_name(t, worst.start),
        end=words.station_name(t, worst.end),
    )
    times = {
        "time": words.walk(t, sum(hop.seconds for _, hop in known if hop.band == worst.band)),
        "total": words.walk(t, sum(hop.seconds for hop in journey.hops)),
    }
    is_whole = len(known) == len(journey.hops)
    if worst.band != Band.GREEN and times["time"] == times["total"]:
        is_red = worst.band == Band.RED
        span = t("It is crowded all the way.") if is_red else t("It is fairly busy all the way.")
    elif worst.band == Band.RED:
        span = t("It is crowded for about {time} of your {total} on board.", **times)
    elif worst.band == Band.YELLOW:
        span = t("It is fairly busy for about {time} of your {total} on board.", **times)
    else:
        span = t("There is room all the way.") if is_whole else Html()
    return sentences(t, peak, span, None if is_whole else t("Part of the trip has no data."))


def _stops(t: Translator, network: Network, leg: Leg) -> Html:
    times = f"{words.clock(leg.departure)}–{words.arrival_clock(leg.arrival)}"
    return lines(
        "",
        join(" · ", [bold(train_name(t, network, leg)), times]),
        live_note(t, leg),
        join(" › ", (words.station_name(t, station) for station in leg.stations)),
    )


def _sums(t: Translator, found: Recommendation, journey: Journey) -> Html:
    weights, terms = journey.weights, journey.terms
    way = join(" › ", (words.line_name(t, leg.line) for leg in journey.legs))
    premium = f" + {weights.delta:g} × {terms.premium:g}" if terms.premium else ""
    changes = (
        f"({terms.transfers} + {terms.inferred_walks})" if terms.inferred_walks else terms.transfers
    )
    return lines(
        "",
        join(" · ", [bold(way), summary(t, journey), journey.fare and price(t, journey.fare)]),
        won_by(t, found, journey),
        f"T = {terms.travelling_min:.1f} + {terms.transferring_min:.1f}^{weights.alpha:g}"
        f" + {weights.gamma:g} × {changes}{premium} = {journey.time_cost:.1f}",
        f"C = {terms.load_minutes:.1f}^{weights.beta:g} = {journey.crowding_cost:.1f}",
        bold(f"I = {journey.impedance:.1f}"),
    )
