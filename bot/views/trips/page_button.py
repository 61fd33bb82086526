"""The button under a route that opens the same trip on the web page."""

from dataclasses import astuple, replace
from datetime import timedelta
from urllib.parse import urlencode

from bot.locales import Translator
from bot.views.reply import Button, Reply
from core.network.infrastructure import Station
from core.places.location import Endpoint, Location
from core.riders.weights import DEFAULT_WEIGHTS
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Recommendation


def with_page_button(
    t: Translator,
    reply: Reply,
    web_url: str | None,
    found: Recommendation,
    shown: Preference,
    *,
    is_private: bool,
) -> Reply:
    """Unchanged without a page or a journey. Telegram opens a Mini App in private chats only."""
    if not (web_url and (journey := found.winners.get(shown))):
        return reply
    parameters = _parameters(found.query, journey)
    if place := found.journeys.index(journey):
        parameters["route"] = str(place)  # which of the alternatives the page shows first
    url = f"{web_url}?{urlencode(parameters, doseq=True, safe=':,')}"
    button = Button(t("Interactive map"), "", works_inline=True, url=url, is_mini_app=is_private)
    return replace(reply, buttons=[*reply.buttons, [button]])


def _parameters(query: Query, journey: Journey) -> dict[str, str | list[str]]:
    """The keys of /api/route."""
    origin, access = _named(query, query.origin, journey.legs[0].board.station)
    destination, egress = _named(query, query.destination, journey.legs[-1].alight.station)
    key, time = (
        ("arrive_by", query.time - egress) if query.arrive_by else ("at", query.time + access)
    )
    parameters: dict[str, str | list[str]] = {
        "from": origin,
        "to": destination,
        key: f"{time:%Y-%m-%dT%H:%M}",
        "avoid": sorted(avoided.id for avoided in query.avoid),
        "no_change_at": sorted(station.id for station in query.no_change_at),
    }
    wishes = {"via": query.via, "by_line": query.by_line, "change_at": query.change_at}
    parameters |= {name: wanted.id for name, wanted in wishes.items() if wanted}
    if query.step_free:
        parameters["step_free"] = "true"
    if query.weights != DEFAULT_WEIGHTS:
        parameters["weights"] = ",".join(f"{weight:.9g}" for weight in astuple(query.weights))
    return parameters


def _named(query: Query, end: Endpoint, used: Station) -> tuple[str, timedelta]:
    """Its id, and the walk that this leaves out.

    A link is passed on and logged, so it never holds a position. It names the station instead.
    """
    if not isinstance(end, Location):
        return end.id, timedelta()
    if end.place:
        return end.place.id, timedelta()
    walks_s = end.reached(step_free=query.step_free).walks_s
    return used.id, timedelta(seconds=walks_s.get(used, 0))
