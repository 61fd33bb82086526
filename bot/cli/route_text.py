"""An answer as plain text: what the bot would say, with the other routes in place of buttons."""

from datetime import datetime

from bot.locales import join, translator
from bot.parsing.request import Request
from bot.views.disruptions import disruption_details
from bot.views.reply import lines, plain
from bot.views.trips.fares import fare_note
from bot.views.trips.itinerary import itinerary, step_free_note, summary
from bot.views.trips.live import alerts_in_detail
from bot.views.trips.route import plan_reply, won_by
from core.advice.alternatives import alternatives
from core.network.disruption import in_order
from core.network.model import Network
from core.planner import Plan


def route_text(network: Network, plan: Plan, now: datetime, language: str) -> str:
    """With `-k` it lists all K routes. Otherwise, only those that a rider might want."""
    t, found = translator(language), plan.found
    query = found.query
    request = Request(query.origin, query.destination, time=query.time, arrive_by=query.arrive_by)
    others = found.journeys[1:]
    if others and not query.k:
        others = list(alternatives(found, found.journeys[0]).values())
    listed = [
        lines(
            "",
            join(" · ", [won_by(t, found, journey) or None, summary(t, journey)]),
            fare_note(t, journey),
            itinerary(t, network, query, journey),
            step_free_note(t, journey),
        )
        for journey in others
    ]
    alerts = in_order(alert for one in (*found.journeys[:1], *others) for alert in one.alerts)
    reply = plan_reply(t, network, request, plan, now).text
    untold = [alert for alert in alerts if disruption_details(t, network, alert, now) not in reply]
    setting = t("To plan with it, set METROBOT_ROUTE_TYPES=all.") if plan.other_mode else None
    return plain(lines(reply, *listed, alerts_in_detail(t, network, untold, now), setting))
