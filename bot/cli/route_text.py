"""An answer as plain text: what the bot would say, with the other routes in place of buttons."""

from datetime import datetime

from bot.locales import join, translator
from bot.parsing.request import Request
from bot.views.itinerary import itinerary, summary
from bot.views.questions import already_there
from bot.views.reply import lines, plain
from bot.views.route import no_service_reply, route_reply, won_by
from core.network.model import Network
from core.routing.journey import Journey
from core.routing.recommender import Recommendation


def route_text(
    network: Network, found: Recommendation, nearest: Journey | None, now: datetime, language: str
) -> str:
    t, query = translator(language), found.query
    ends = query.origin, query.destination
    request = Request(*ends, time=query.time, arrive_by=query.arrive_by)
    if query.origin is query.destination:
        return plain(already_there(t, query.origin).text)
    if not found.journeys:
        return plain(no_service_reply(t, request, network, ends, nearest, now).text)
    others = [
        lines(
            "",
            join(" · ", [won_by(t, found, journey) or None, summary(t, journey)]),
            itinerary(t, journey),
        )
        for journey in found.journeys[1:]
    ]
    return plain(lines(route_reply(t, request, found, now).text, *others))
