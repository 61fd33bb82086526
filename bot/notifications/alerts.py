"""A crowding alert in words, with a calmer route where there is one."""

from datetime import datetime

from bot.locales import Translator
from bot.notifications.contents import unpack_records
from bot.notifications.episodes import LEAD_S
from bot.services import Services
from bot.views.crowding.alert import alert_reply, all_clear_reply
from bot.views.reply import Reply
from core.crowding.alert_record import AlertRecord
from core.network.model import Network
from core.riders.weights import PRESETS
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query


async def compose_alert(
    services: Services, t: Translator, was_sent: bool, notices: str, cleared: int | None
) -> Reply | None:
    """The last two are the message's content. An alert that was never sent needs no all-clear."""
    network = services.network
    records = [
        record.on(network) for record in unpack_records(notices) if _is_known(network, record)
    ]
    if not records or (cleared and not was_sent):
        return None
    if cleared:
        return all_clear_reply(t, network, records, cleared)
    return await alert_for(services, t, records)


async def alert_for(
    services: Services, t: Translator, records: list[AlertRecord], *, is_test: bool = False
) -> Reply:
    """A test reads as the alert would when it is due."""
    network, now = services.network, services.now()
    if is_test:
        now = datetime.fromtimestamp(records[0].begins - LEAD_S, network.timezone)
    calmer = await _calmer_route(services, records[0], now)
    return alert_reply(t, network, records, calmer, now, is_test=is_test)


async def _calmer_route(services: Services, record: AlertRecord, now: datetime) -> Journey | None:
    stations = services.network.stations
    time = max(now, datetime.fromtimestamp(record.begins, now.tzinfo))
    query = Query(stations[record.start], stations[record.end], time, weights=PRESETS["comfort"])
    winners = (await services.planner.plan(query)).found.winners
    if not winners:
        return None
    calmest, usual = winners[Preference.LEAST_CROWDED], winners[Preference.FEWEST_TRANSFERS]
    is_elsewhere = any(leg.line.id != record.line_id for leg in calmest.legs)
    is_calmer = calmest.red_s < usual.red_s or calmest is usual
    return calmest if is_elsewhere and is_calmer else None


def _is_known(network: Network, record: AlertRecord) -> bool:
    """The network may have changed since the message was enqueued."""
    stations = (record.towards, record.start, record.end)
    return record.line_id in network.lines and all(
        station in network.stations for station in stations
    )
