"""The morning digest: one message a day, with the day's typical crowding and a picture."""

import asyncio
from collections.abc import Iterable

from bot.locales import Translator
from bot.notifications.contents import Kind, pack_content
from bot.services import Services
from bot.views.crowding.alert import digest_reply
from bot.views.pictures.crowding import line_picture, network_picture
from bot.views.reply import Reply
from core.crowding.alert_record import AlertRecord
from core.crowding.forecast import CrowdingForecast
from core.crowding.sections import CrowdedSection, merged, spells
from core.network.calendar import HOUR_S, service_date
from core.storage.queues.outbox import OutboxMessage
from core.storage.riders.chats import AlertMode
from core.storage.riders.subscriptions import ActiveSubscription, Subscription
from core.timetable.service_day import ServiceDay

DIGEST_LATE_S = HOUR_S  # the latest that a digest is still sent


def digests_due(
    day: ServiceDay, active: Iterable[ActiveSubscription], now: int
) -> list[OutboxMessage]:
    """One for each audience whose time has come."""
    expiries = {
        subscription.audience: day.start + digest_s + DIGEST_LATE_S
        for subscription, mode, digest_s in active
        if mode == AlertMode.DIGEST
        and 0 <= now - day.start - digest_s < DIGEST_LATE_S
        and day.is_among(subscription.days)
    }
    return [
        OutboxMessage(*audience, f"digest:{day.date}", pack_content(Kind.DIGEST), now, expires)
        for audience, expires in expiries.items()
    ]


async def compose_digest(
    services: Services, t: Translator, subscriptions: list[Subscription]
) -> Reply:
    """It draws the line if only one is concerned, and otherwise the network at its worst."""
    forecast = await services.realtime.forecast(service_date(services.now()))
    day, known_lines = forecast.day, services.network.lines
    day_spells = await asyncio.to_thread(typical_spells, forecast, subscriptions)
    sections = [section for spell in day_spells for section in spell]
    line_ids = {subscription.scope.on(day.network).line_id for subscription in subscriptions}
    lines = {forecast.tracks[section.track].line for section in sections} or {
        line for line in known_lines.values() if line.id in line_ids
    }
    if len(lines) == 1:
        picture = await services.draw(line_picture, t, day, lines.pop())
    else:
        worst = max(sections, key=lambda section: section.peak, default=None)
        moment = day.moment((worst.start_s + worst.end_s) // 2) if worst else services.now()
        picture = await services.draw(network_picture, t, day, moment)
    return digest_reply(
        t, day, [AlertRecord.of(forecast, section) for section in sections], picture
    )


def typical_spells(
    forecast: CrowdingForecast, subscriptions: list[Subscription]
) -> list[list[CrowdedSection]]:
    """The day's spells, each with its crowded sections, in order of time."""
    loads, found = forecast.profile.loads, []
    for subscription in subscriptions:
        if forecast.day.is_among(subscription.days):
            rows, threshold = forecast.rows(subscription.scope), subscription.threshold
            found += [
                forecast.sections(loads, rows, threshold, spell)
                for spell in spells(loads, rows, threshold, subscription.steps)
            ]
    joined: list[list[CrowdedSection]] = []
    for spell in sorted(found, key=_start_s):
        overlaps = joined and _start_s(spell) <= max(section.end_s for section in joined[-1])
        joined.append(merged([*joined.pop(), *spell]) if overlaps else spell)
    return joined


def _start_s(spell: list[CrowdedSection]) -> int:
    return min(section.start_s for section in spell)
