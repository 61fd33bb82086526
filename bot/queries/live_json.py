"""Alerts, and what is in a trip's way, as JSON."""

from datetime import datetime
from typing import Any

from bot.locales import Translator, translator
from bot.views.disruptions import disruption_text
from bot.views.reply import plain
from bot.views.trips.live import hindrance_note
from core.advice.hindrances import Hindrance, OpenEnds
from core.network.disruption import Disruption, Effect, in_language
from core.network.model import Network

_ENGLISH = translator("en")
_FEED_EFFECTS = {
    Effect.CLOSED: "NO_SERVICE",
    Effect.SLOW: "SIGNIFICANT_DELAYS",
    Effect.NOTICE: "UNKNOWN_EFFECT",
}


def alert_json(
    network: Network, alert: Disruption, when: datetime, t: Translator = _ENGLISH
) -> dict[str, Any]:
    """In `t`'s language if it has it. `start` and `end` are those of the period at `when`."""
    header = in_language(alert.header, t.language, network.language)
    if alert.is_closure or not header:
        header = plain(disruption_text(t, network, alert, when))
    start, end = (
        None if time is None else datetime.fromtimestamp(time, network.timezone)
        for time in alert.period_from(when.timestamp())
    )
    return {
        "id": alert.id,
        "header": header,
        "description": in_language(alert.description, t.language, network.language),
        "effect": alert.feed_effect or _FEED_EFFECTS[alert.effect],
        "is_severe": alert.is_severe,
        "start": start,
        "end": end,
        "header_translations": dict(alert.header),
    }


def hindrance_json(network: Network, hindrance: Hindrance, when: datetime) -> dict[str, Any]:
    """Why the answer is not the timetable's own."""
    origin, destination = hindrance.open_ends or OpenEnds(None, None)
    return {
        "alerts": [alert_json(network, alert, when) for alert in hindrance.disruptions],
        "cancelled_trip_id": hindrance.cancelled and hindrance.cancelled.trip_id,
        "skipped_station": hindrance.skip and hindrance.skip.station.name,
        "nearest_open_from": origin and origin.name,
        "nearest_open_to": destination and destination.name,
    }


def hindrance_sentences(network: Network, hindrance: Hindrance, when: datetime) -> str:
    """For the message of an answer with no route."""
    rows = plain(hindrance_note(_ENGLISH, network, hindrance, when, has_route=False)).splitlines()
    unmarked = (row if row[0].isalpha() else row.partition(" ")[2] for row in rows)
    return " ".join(row if row.endswith((".", ":")) else f"{row}." for row in unmarked)
