"""/first and /last."""

from dataclasses import replace
from datetime import datetime

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold
from bot.parsing.request import Intent, Request
from bot.views import words
from bot.views.reply import Button, Reply, lines
from bot.views.trips.fares import fare_note
from bot.views.trips.itinerary import itinerary, journey_sources, step_free_note
from bot.views.trips.last_departure import premium_note
from bot.views.trips.live import alerts_note
from bot.views.trips.route import last_train_warning, outcome
from bot.views.trips.title import title
from bot.views.trips.wishes import wishes_note
from core.advice.service_hours import EdgeOfService
from core.network.calendar import service_date
from core.network.model import Network
from core.routing.journey import Journey
from core.routing.query import Query


def edge_of_service_reply(
    t: Translator,
    network: Network,
    request: Request,
    query: Query,
    edge: EdgeOfService,
    now: datetime,
) -> Reply:
    """The first or the last journey of a day, and a simpler one if it is not far behind."""
    journey, is_last = edge.journey, request.intent == Intent.LAST
    when = {"time": bold(words.clock(journey.start)), "day": _day_of_leaving(t, journey, now)}
    text = lines(
        title(t, query, journey),
        t("Trains run all night on this trip.") if edge.runs_all_night else None,
        t("Last journey: leave at {time} ({day})", **when)
        if is_last
        else t("First journey: leave at {time} ({day})", **when),
        t("It has already left.") if journey.departure < now else None,
        outcome(t, journey, with_start=False),
        fare_note(t, journey),
        premium_note(t, journey.premium_lines, edge.ordinary.start) if edge.ordinary else None,
        wishes_note(t, request, query, journey),
        "",
        itinerary(t, network, query, journey),
        _simpler(t, network, query, edge.simpler) if edge.simpler else None,
        "",
        alerts_note(t, network, filter(None, [journey, edge.simpler]), now),
        step_free_note(t, journey),
        last_train_warning(t, journey),
        journey_sources(t, journey, *filter(None, [edge.simpler])),
    )
    other = replace(request, intent=Intent.FIRST if is_last else Intent.LAST)
    label = t("First journey") if is_last else t("Last journey")
    return Reply(text, [[Button(label, Action.SHOW.data(pack(other)), works_inline=True)]])


def _simpler(t: Translator, network: Network, query: Query, journey: Journey) -> Html:
    return lines(
        "",
        t("With fewer changes: leave at {time}", time=bold(words.clock(journey.start))),
        outcome(t, journey, with_start=False),
        fare_note(t, journey),
        itinerary(t, network, query, journey),
    )


def _day_of_leaving(t: Translator, journey: Journey, now: datetime) -> Html:
    day = words.day_name(t, journey.start.date(), now.date())
    is_late = journey.start.date() != service_date(journey.start)
    return t("{day}, just after midnight", day=day) if is_late else day
