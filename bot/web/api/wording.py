"""Puts an answer's message and alerts into a rider's words and language."""

from datetime import datetime

from bot.locales import Translator
from bot.parsing.request import Request
from bot.queries.answer_json import Json, RefusalError
from bot.queries.live_json import alert_json
from bot.queries.positions import parse_position
from bot.views.reply import plain
from bot.views.trips.route import plan_reply
from bot.web.api.details import routes_in
from bot.web.api.parameters import Parameters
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


def reword_refusal(given: Parameters, refusal: RefusalError) -> RefusalError:
    """With `lang`, of a name that was not found. The suggestions are beside it in the answer."""
    answer, t = refusal.answer, given.translator()
    if not t or answer["status"] == "invalid":
        return refusal
    key = answer.get("parameter", "station")
    name = ", ".join(given.texts(key))
    subject = {
        "from": t("the start “{name}”", name=name),
        "to": t("the destination “{name}”", name=name),
    }.get(key, t("“{name}”", name=name))
    if answer["status"] == "ambiguous_station":
        text = t("Several stations or places fit {subject}. Pick one.", subject=subject)
    elif parse_position(name):
        text = t("No station is within a walk of {subject}.", subject=subject)
    else:
        text = t("I could not find {subject} on this network. Check the name.", subject=subject)
    answer["message"] = plain(text)
    return refusal
