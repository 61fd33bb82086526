"""What exists beyond the usual rules: a ride past and back, a long wait, or another mode."""

from datetime import datetime

from bot.locales import Html, Translator, bold
from bot.views import words
from bot.views.reply import lines
from bot.views.trips.fares import fare_note
from bot.views.trips.itinerary import itinerary, journey_sources, step_free_note
from bot.views.trips.live import alerts_note
from core.advice.dead_ends import OtherMode
from core.network.model import Network
from core.routing.journey import Journey
from core.routing.limits import MAX_WAIT_S
from core.routing.query import Query


def long_wait_note(
    t: Translator, network: Network, query: Query, journey: Journey, now: datetime
) -> Html:
    """The whole journey, since no button could ask for it."""
    leg = journey.longest_connection
    return lines(
        "",
        t(
            "⏳ There is a connection with a wait of {wait} at {station}.",
            wait=words.minutes(t, leg.wait_s),
            station=words.station_name(t, leg.board.station),
        )
        if leg and leg.wait_s > MAX_WAIT_S
        else t(
            "⏳ There is a journey that takes {time}.", time=words.minutes(t, journey.duration_s)
        ),
        t(
            "It leaves at {time} ({day}) and arrives about {arrival}.",
            time=bold(words.clock(journey.start)),
            day=words.day_name(t, journey.start.date(), now.date()),
            arrival=words.arrival_clock(journey.end),
        ),
        fare_note(t, journey),
        "",
        itinerary(t, network, query, journey),
        "",
        alerts_note(t, network, [journey], now),
        step_free_note(t, journey),
        journey_sources(t, journey),
    )


def other_mode_note(t: Translator, ride: OtherMode) -> Html:
    """Names a route that the settings leave out."""
    names = {
        "route": ride.service.name,
        "start": words.station_name(t, ride.board),
        "end": words.station_name(t, ride.alight),
    }
    if ride.service.is_bus:
        return t(
            "🚌 Bus {route} runs from {start} to {end} that day. I am not set up to plan with it, "
            "so ask the operator for its times.",
            **names,
        )
    return t(
        "Route {route} runs from {start} to {end} that day. I am not set up to plan with it, so "
        "ask the operator for its times.",
        **names,
    )
