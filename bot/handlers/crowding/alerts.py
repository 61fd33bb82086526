"""/alerts: subscribing a chat to crowding and disruptions."""

import asyncio
from datetime import timedelta

from bot.buttons.actions import StaleButtonError
from bot.buttons.fields import number_of
from bot.handlers.context import UpdateContext
from bot.handlers.crowding.scopes import scope_of
from bot.handlers.permissions import may_manage_chat
from bot.locales import bold
from bot.notifications.alerts import alert_for
from bot.notifications.digests import typical_spells
from bot.notifications.episodes import LEAD_S
from bot.parsing.alerts import take_topics, take_verb
from bot.parsing.keywords import says
from bot.parsing.message import take_time
from bot.parsing.moments import daily_times_s
from bot.parsing.schedules import take_days, take_hours
from bot.parsing.scopes import parse_scope, take_threshold
from bot.parsing.text import tidy
from bot.parsing.words.vocabulary import Keyword
from bot.views.crowding.subscriptions import (
    DAYS,
    HOURS,
    THRESHOLDS,
    TOPICS,
    alerts_reply,
    describe,
    subscription_reply,
    usage,
)
from bot.views.reply import lines
from core.crowding.alert_record import AlertRecord
from core.crowding.forecast import CrowdingForecast
from core.network.calendar import EVERY_DAY, DayKind, service_date
from core.storage.riders.chats import AlertMode, ChatSettings
from core.storage.riders.subscriptions import ALL_DAY, MAX_SUBSCRIPTIONS, Subscription
from core.timetable.loads import RED_FROM

_PREVIEW_DAYS = 14


async def on_alerts(context: UpdateContext) -> None:
    """Lists the chat's alerts, after doing what the first word says. With none, it adds one."""
    verb, rest = take_verb(tidy(context.text))
    if verb != "list" and not await may_manage_chat(context):
        return
    listed = await _of_chat(context)
    if verb == "add":
        await _add(context, listed, rest)
    elif verb == "list":
        await _show_list(context, listed)
    elif verb in list(AlertMode):
        _, said = await asyncio.to_thread(take_time, rest, context.finder, context.now)
        digest_s = next(iter(daily_times_s(said, context.now)), None)
        await _set_mode(context, listed, AlertMode(verb), digest_s)
    elif chosen := [
        subscription
        for number, subscription in enumerate(listed, start=1)
        if rest == str(number) or says(rest, Keyword.ALL)
    ]:
        await _remove_or_pause(
            context, listed, chosen, None if verb == "remove" else verb == "pause"
        )
    else:
        how = context.t("Give the alert's number in /alerts, or “all”.")
        await context.say(lines(how, usage(context.t)))


async def on_alerts_button(context: UpdateContext) -> None:
    """Any button under the list or under one alert."""
    operation, number, value = context.button(3)
    if not await may_manage_chat(context):
        return
    listed = await _of_chat(context)
    chosen = [subscription for subscription in listed if str(subscription.id) == number]
    if operation == "list":
        await _show_list(context, listed)
    elif operation == "mode" and value in list(AlertMode):
        await _set_mode(context, listed, AlertMode(value), None)
    elif not chosen:
        raise StaleButtonError
    elif operation == "test":
        await _test(context, *chosen)
    elif operation in ("remove", "paused"):
        await _remove_or_pause(
            context, listed, chosen, None if operation == "remove" else value == "1"
        )
    else:
        changed = _changed(chosen[0], operation, value)
        await _show_one(context, await context.store.subscriptions.save(changed))


async def _of_chat(context: UpdateContext) -> list[Subscription]:
    """By today's ids, since some may have been stored with a line's former one."""
    stored = await context.store.subscriptions.of_chat(context.chat_id)
    return [one._replace(scope=one.scope.on(context.network)) for one in stored]


async def _remove_or_pause(
    context: UpdateContext,
    listed: list[Subscription],
    chosen: list[Subscription],
    is_paused: bool | None,
) -> None:
    """`is_paused` is what the chosen become; None removes them."""
    subscriptions, left = context.store.subscriptions, []
    for subscription in listed:
        if subscription not in chosen:
            left.append(subscription)
        elif is_paused is None:
            await subscriptions.remove(subscription)
        else:
            left.append(await subscriptions.save(subscription._replace(is_paused=is_paused)))
    await _show_list(context, left)


def _changed(subscription: Subscription, setting: str, value: str) -> Subscription:
    if setting == "open":
        return subscription
    if setting == "threshold" and value in map(str, THRESHOLDS):
        return subscription._replace(threshold=int(value))
    if setting == "days" and value in DAYS:
        return subscription._replace(days=value)
    if setting == "topics" and value in TOPICS:
        takes_crowding, takes_disruptions = TOPICS[value]
        return subscription._replace(
            takes_crowding=takes_crowding, takes_disruptions=takes_disruptions
        )
    if setting == "hours":
        start_s, end_s = HOURS[number_of(value, 0, len(HOURS) - 1)]
        return subscription._replace(start_s=start_s, end_s=end_s)
    if setting == "heading":
        return subscription._replace(
            scope=subscription.scope._replace(direction=number_of(value, 0, 1) if value else None)
        )
    raise StaleButtonError


async def _add(context: UpdateContext, listed: list[Subscription], text: str) -> None:
    text, topics = take_topics(text)
    takes_disruptions = Keyword.DISRUPTIONS in topics
    text, threshold = take_threshold(text, context.finder)
    text, days = take_days(text)
    text, hours = take_hours(text)
    named = await asyncio.to_thread(parse_scope, text, context.finder)
    takes_crowding = bool(threshold) or Keyword.CROWDING in topics or not takes_disruptions
    # Only disruptions are few enough to take from the whole network.
    if not (named.line or named.station) and (takes_crowding or text.strip()):
        await context.say(usage(context.t))
        return
    scope = await scope_of(context.planner, await _usual_forecast(context), named)
    wanted = Subscription(
        *context.response.address.audience,
        scope,
        threshold or RED_FROM,
        days or EVERY_DAY,
        *(hours or ALL_DAY),
        takes_crowding=takes_crowding,
        takes_disruptions=takes_disruptions,
    )
    same = next((old for old in listed if old._replace(id=0, is_paused=False) == wanted), None)
    if not same and len(listed) >= MAX_SUBSCRIPTIONS:
        await context.say(
            context.t(
                "A chat can have at most {n} alerts. Remove one in /alerts first.",
                n=MAX_SUBSCRIPTIONS,
            )
        )
        return
    await _keep_language(context)
    await _show_one(
        context, await context.store.subscriptions.save(wanted._replace(id=same.id if same else 0))
    )


async def _keep_language(context: UpdateContext) -> None:
    """An alert has no asker to take its language from. A group's first alert settles it."""
    chats = context.store.chats
    if context.is_private:
        await chats.set_language(context.chat_id, context.t.language)
    elif not (await chats.settings(context.chat_id)).alert_language:
        await chats.set_alert_language(context.chat_id, context.t.language)


async def _set_mode(
    context: UpdateContext, listed: list[Subscription], mode: AlertMode, digest_s: int | None
) -> None:
    settings = await context.store.chats.settings(context.chat_id)
    settings = settings._replace(alert_mode=mode, digest_s=digest_s or settings.digest_s)
    await context.store.chats.set_alert_mode(context.chat_id, mode, settings.digest_s)
    await _show_list(context, listed, settings)


async def _show_list(
    context: UpdateContext, listed: list[Subscription], settings: ChatSettings | None = None
) -> None:
    await context.acknowledge()
    settings = settings or await context.store.chats.settings(context.chat_id)
    await context.show(alerts_reply(context.t, await _usual_forecast(context), listed, settings))


async def _show_one(context: UpdateContext, subscription: Subscription) -> None:
    await context.acknowledge()
    preview = await _preview(context, subscription)
    await context.show(
        subscription_reply(context.t, await _usual_forecast(context), subscription, preview, LEAD_S)
    )


async def _test(context: UpdateContext, subscription: Subscription) -> None:
    """The alert of the subscription's next typical spell, marked as a test."""
    await context.acknowledge()
    records = next(filter(None, (await _preview(context, subscription)).values()), None)
    if records:
        first = min(records, key=lambda record: record.begins)
        await context.say(await alert_for(context.services, context.t, [first], is_test=True))
    else:
        described = describe(context.t, await _usual_forecast(context), subscription)
        await context.say(
            lines(
                bold(context.t("This is a test.")),
                context.t("Alerts for this will come here:"),
                described,
            )
        )


async def _preview(
    context: UpdateContext, subscription: Subscription
) -> dict[DayKind, list[AlertRecord]]:
    """The spells of one working day and one weekend day that the subscription covers."""
    if not subscription.takes_crowding:
        return {}
    network = context.network
    today = service_date(context.now, network.timezone)
    coming = [
        day
        for ahead in range(_PREVIEW_DAYS)
        if network.calendar.is_among(day := today + timedelta(ahead), subscription.days)
    ]
    preview = {}
    weekend = DayKind.SATURDAY, DayKind.SUNDAY, DayKind.WEEKEND
    for kinds in ((DayKind.WORKDAY, DayKind.FRIDAY), weekend):
        if day_of_kind := next(
            (day for kind in kinds for day in coming if network.calendar.kind(day) == kind), None
        ):
            forecast = await context.realtime.forecast(day_of_kind)
            spells = typical_spells(forecast, [subscription])
            preview[forecast.day.kind] = [
                AlertRecord.of(forecast, section) for spell in spells for section in spell
            ]
    return preview


async def _usual_forecast(context: UpdateContext) -> CrowdingForecast:
    """Of a day on which every line runs, as today may not be."""
    days = context.network.schedule.sample_days()
    return await context.realtime.forecast(days[0] if days else context.now.date())
