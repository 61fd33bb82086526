"""Puts an answer's message and alerts into a rider's words and language."""

from datetime import datetime

from bot.locales import Translator
from bot.parsing.request import Request
from bot.queries.answer_json import Json
from bot.queries.live_json import alert_json
from bot.views.reply import plain
from bot.views.trips.route import plan_reply
from bot.web.api.details import routes_in
from core.network.model import Network
from core.planner import Plan


def reword(t: Translator, network: Network, answer: Json, plan: Plan, now: datetime) -> None:
    """The plan's own answer, in place."""
    for route, journey in routes_in(answer, plan):
        route["alerts"] = [alert_json(network, one, journey.start, t) for one in journey.alerts]
    if plan.hindrance:
        answer["hindrance"]["alerts"] = [
            alert_json(network, one, plan.found.query.time, t) for one in plan.hindrance.disruptions
        ]
    if "message" in answer:
        answer["message"] = why_no_route(t, network, plan, now)


def why_no_route(t: Translator, network: Network, plan: Plan, now: datetime) -> str:
    """What the bot would say, without its title."""
    text = plain(plan_reply(t, network, Request(), plan, now).text)
    return text.partition("\n")[2].strip() or text


def name_refusal(t: Translator, status: str) -> str:
    """For an end that was not found. The suggestions are beside it in the answer."""
    if status == "ambiguous_station":
        return t("That name fits more than one station or place. Pick one.")
    return t("I found no such station or place on this network. Check the name.")
