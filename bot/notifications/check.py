"""Decides what each chat should be told now, and puts it in the outbox."""

import asyncio

from bot.notifications.commute_warnings import warnings_due
from bot.notifications.commutes import commutes_due
from bot.notifications.digests import digests_due
from bot.notifications.disruptions import tell_of_disruptions
from bot.notifications.episodes import EpisodeReview
from bot.notifications.missed import count_missed
from bot.services import Services
from core.network.calendar import service_date


async def check(services: Services) -> None:
    """It may run as often as it likes: the outbox takes each message once."""
    now, store, realtime = services.unix_time(), services.store, services.realtime
    forecast = await realtime.forecast(service_date(services.now()))
    listening = await store.subscriptions.active(now)
    active = [listener for listener in listening if listener.subscription.takes_crowding]
    review = EpisodeReview(forecast, await realtime.shifts(), now)
    news = await asyncio.to_thread(review.news, active, await services.outbox.episodes())
    once = [*digests_due(forecast.day, active, now), *await commutes_due(store, forecast.day, now)]
    await services.outbox.enqueue(once, news)
    await count_missed(services, active, now)
    subscriptions = [listener.subscription for listener in listening]
    await tell_of_disruptions(services, forecast.day, subscriptions, now)
    await services.outbox.enqueue(await warnings_due(services, now))
