"""The answer to a trip."""

from dataclasses import replace
from datetime import datetime

from bot.locales import Html, Translator, bold, join
from bot.parsing.buttons import Action, pack
from bot.parsing.request import STILL_NOW, Question, Request
from bot.views import words
from bot.views.itinerary import itinerary, sources, summary
from bot.views.reply import Button, Reply, lines
from bot.views.route_buttons import OFFERS, extra_min, route_buttons
from core.network.calendar import MINUTE_S, service_day
from core.network.model import Network, Station
from core.routing.departures import emptier_train
from core.routing.journey import Journey
from core.routing.ranking import Preference
from core.routing.recommender import Recommendation


def route_reply(
    t: Translator,
    request: Request,
    found: Recommendation,
    now: datetime,
    walks_s: tuple[int, int] = (0, 0),
) -> Reply:
    """`walks_s` are to the first station and from the last, where an end is a shared location."""
    journey = found.winners[request.preference]
    query = found.query
    pinned = replace(
        request,
        origin=query.origin,
        destination=query.destination,
        time=query.time,
        is_pinned_now=request.is_pinned_now or (request.time is None and not walks_s[0]),
    )
    text = lines(
        title(t, query.origin, query.destination),
        _outcome(t, journey, query.arrive_by),
        day_note(t, request, journey, now),
        t("It has already left.") if journey.departure < now - STILL_NOW else None,
        _choice_note(t, request),
        _trade_off(t, journey, found.winners[Preference.FASTEST]),
        "",
        t("🚶 Walk about {time} to the station.", time=words.minutes(t, walks_s[0]))
        if walks_s[0]
        else None,
        itinerary(t, journey),
        t("🚶 Then walk about {time}.", time=words.minutes(t, walks_s[1])) if walks_s[1] else None,
        "",
        _tip(t, journey) if not query.arrive_by else None,
        _last_train_warning(t, journey),
        _sources(t, journey),
    )
    return Reply(text, route_buttons(t, pinned, found, now))


def commute_reply(t: Translator, request: Request, found: Recommendation, now: datetime) -> Reply:
    heading = t("Your commute today")
    if not found.journeys:
        trip = title(t, found.query.origin, found.query.destination)
        return Reply(
            lines(
                heading,
                trip,
                t("No train makes this trip at {time}.", time=words.clock(found.query.time)),
            )
        )
    reply = route_reply(t, request, found, now)
    return replace(reply, text=lines(heading, reply.text))


def edge_of_service_reply(
    t: Translator, request: Request, journey: Journey, now: datetime, *, all_night: bool
) -> Reply:
    """The first or the last journey of a day."""
    when = {"time": bold(words.clock(journey.departure)), "day": _day_of_leaving(t, journey, now)}
    is_last = request.question == Question.LAST
    text = lines(
        title(t, journey.legs[0].board.station, journey.legs[-1].alight.station),
        t("Trains run all night on this trip.") if all_night else None,
        t("Last journey: leave at {time} ({day})", **when)
        if is_last
        else t("First journey: leave at {time} ({day})", **when),
        t("It has already left.") if journey.departure < now else None,
        _outcome(t, journey, arrive_by=False),
        _choice_note(t, request),
        "",
        itinerary(t, journey),
        "",
        _last_train_warning(t, journey),
        _sources(t, journey),
    )
    other = replace(request, question=Question.FIRST if is_last else Question.LAST)
    return Reply(
        text,
        [
            [
                Button(
                    t("First journey") if is_last else t("Last journey"),
                    Action.SHOW.data(pack(other)),
                )
            ]
        ],
    )


def no_service_reply(
    t: Translator,
    request: Request,
    network: Network,
    ends: tuple[Station, Station],
    nearest: Journey | None,
    now: datetime,
) -> Reply:
    """`nearest` is the next journey or, for arrive-by, the best that can be done."""
    moment = request.time or now
    if nearest is None and (why := words.outside_timetable(t, network, moment.date())):
        return Reply(lines(title(t, *ends), why))
    if nearest is None:
        why = t("No train connects these stations within a day of that time.")
        return Reply(lines(title(t, *ends), why, _choice_note(t, request)))
    when = {
        "time": bold(words.clock(nearest.departure)),
        "day": words.day_name(t, nearest.departure.date(), now.date()),
        "arrival": words.arrival_clock(nearest.arrival),
    }
    if request.arrive_by and nearest.arrival <= moment:
        why = t("No train arrives near {time}.", time=words.clock(moment))
        then = t(
            "The last one before it leaves at {time} ({day}) and arrives about {arrival}.", **when
        )
    else:
        why = (
            t("No train gets you there by {time}.", time=words.clock(moment))
            if request.arrive_by
            else t("No train makes this trip at {time}.", time=words.clock(moment))
        )
        then = t("The first one leaves at {time} ({day}) and arrives about {arrival}.", **when)
    instead = Request(*ends, time=nearest.departure, avoid=request.avoid)
    button = Button(t("Show that journey"), Action.SHOW.data(pack(instead)))
    return Reply(lines(title(t, *ends), why, then, _choice_note(t, request)), [[button]])


def details_reply(t: Translator, request: Request, found: Recommendation) -> Reply:
    """The formula's terms, for the journey shown and for the others."""
    weights = found.query.weights
    text = [
        title(t, found.query.origin, found.query.destination),
        t("The route with the least impedance I wins."),
        Html(f"I = {weights.w1:g}·T + {weights.w2:g}·C"),
        t("T = waiting and riding + (minutes changing)^{alpha}", alpha=f"{weights.alpha:g}"),
        t("C = (load × minutes on board)^{beta}", beta=f"{weights.beta:g}"),
    ]
    for journey in found.journeys:
        riding, changing, load_minutes = journey.trial.terms()
        text += [
            Html(),
            join(
                " · ",
                [
                    bold(join(" › ", (words.line_name(t, leg.line) for leg in journey.legs))),
                    summary(t, journey),
                ],
            ),
            won_by(t, found, journey),
            Html(f"T = {riding:.1f} + {changing:.1f}^{weights.alpha:g} = {journey.time_cost:.1f}"),
            Html(f"C = {load_minutes:.1f}^{weights.beta:g} = {journey.crowding_cost:.1f}"),
            bold(f"I = {journey.impedance:.1f}"),
        ]
    text += [Html(), t("/prefs changes the weights.")]
    return Reply(lines(*text), [[Button(t("Back"), Action.SHOW.data(pack(request)))]])


def won_by(t: Translator, found: Recommendation, journey: Journey) -> Html:
    """The preferences under which a journey is the best."""
    return join(
        t(", "), (t(label) for each, label in OFFERS.items() if found.winners[each] is journey)
    )


def title(t: Translator, origin: Station, destination: Station) -> Html:
    return bold(words.stretch(t, origin, destination))


def _outcome(t: Translator, journey: Journey, arrive_by: bool) -> Html:
    leave = t("leave at {time}", time=words.clock(journey.departure)) if arrive_by else None
    return join(
        " · ",
        [
            summary(t, journey),
            leave,
            t("arrive about {time}", time=words.arrival_clock(journey.arrival)),
        ],
    )


def day_note(t: Translator, request: Request, journey: Journey, now: datetime) -> Html | None:
    day = words.day_name(t, journey.start.date(), now.date())
    if request.is_rolled_over and request.time:
        return t(
            "{time} has passed today, so this is for {day}.",
            time=words.clock(request.time),
            day=day,
        )
    # After midnight, "tomorrow" may mean either day.
    is_plain = journey.start.date() == now.date() == service_day(now, journey.day.network.timezone)
    return (
        t("For {day}.", day=day)
        if request.time and not (is_plain or request.is_pinned_now)
        else None
    )


def _day_of_leaving(t: Translator, journey: Journey, now: datetime) -> Html:
    day = words.day_name(t, journey.departure.date(), now.date())
    is_late = journey.departure.date() != service_day(
        journey.departure, journey.day.network.timezone
    )
    return t("{day}, just after midnight", day=day) if is_late else day


def _choice_note(t: Translator, request: Request) -> Html | None:
    """Shows what was understood."""
    avoided = join(t(", "), (words.place_name(t, place) for place in request.avoid))
    notes = [
        t(OFFERS[request.preference]) if request.preference != Preference.BALANCED else None,
        t("Avoiding {places}", places=avoided) if avoided else None,
    ]
    return join(" · ", notes) or None


def _trade_off(t: Translator, journey: Journey, fastest: Journey) -> Html | None:
    if journey.trial.duration_s == fastest.trial.duration_s:
        return None
    gains = []
    if (red_s := fastest.red_s - journey.red_s) >= MINUTE_S:
        gains.append(t("{time} less in red", time=words.minutes(t, red_s)))
    elif journey.trial.exposure < fastest.trial.exposure:
        share = 1 - journey.trial.exposure / fastest.trial.exposure
        gains.append(t("{percent}% less crowding", percent=max(1, round(100 * share))))
    if (fewer := fastest.transfers - journey.transfers) > 0:
        gains.append(t.plural("{n} change fewer", "{n} changes fewer", fewer))
    elif (
        shorter_s := fastest.trial.changing_s - journey.trial.changing_s
    ) >= MINUTE_S or not gains:
        gains.append(t("{time} less changing", time=words.minutes(t, max(shorter_s, MINUTE_S))))
    extra = max(1, extra_min(journey, fastest))
    return t(
        "{n} min slower than the fastest, for {gains}.", n=extra, gains=join(t(" and "), gains)
    )


def _last_train_warning(t: Translator, journey: Journey) -> Html | None:
    late = dict.fromkeys(words.line_name(t, leg.line) for leg in journey.legs if leg.is_among_last)
    if not late:
        return None
    return t(
        "⚠️ This uses the last train, or nearly, on {lines}. Allow 10 min to spare.",
        lines=join(t(", "), late),
    )


def _sources(t: Translator, journey: Journey) -> Html:
    return sources(t, journey.day, {hop.basis for leg in journey.legs for hop in leg.hops()})


def _tip(t: Translator, journey: Journey) -> Html | None:
    later = emptier_train(journey)
    if later is None:
        return None
    return t(
        "💡 The {time} train is typically emptier: {percent} full instead of {was}. You would "
        "arrive about {arrival}.",
        time=words.clock(later.departure),
        percent=f"{later.legs[0].load:.0%}",
        was=f"{journey.legs[0].load:.0%}",
        arrival=words.arrival_clock(later.arrival),
    )
