"""Answers a question about the expresses on a trip."""

import asyncio
from datetime import timedelta

from bot.handlers.context import UpdateContext
from bot.handlers.trips.trip import to_query
from bot.locales import Html
from bot.parsing.request import Request
from bot.views.reply import lines
from bot.views.trips.expresses import next_expresses
from core.advice.expresses import expresses
from core.network.infrastructure import Line

_LISTED = 4


async def express_note(context: UpdateContext, request: Request) -> Html:
    """The next few on each ride of the trip's routes, or else the next day's first."""
    t, query = context.t, to_query(context, request)
    plan = await context.planner.plan(query)
    journeys = plan.found.journeys or list(filter(None, [plan.nearest]))
    legs = {leg.ride: leg for journey in journeys for leg in journey.legs}.values()
    since = min((one.start for one in journeys), default=query.time)
    for ahead in (0, 1):
        day = await context.realtime.day(since + timedelta(ahead))
        notes: dict[Line, Html] = {}
        for leg in legs:
            ends = leg.board.station, leg.alight.station
            running = await asyncio.to_thread(expresses, day, leg.line, *ends)
            if trains := [train for train in running if train.departure >= since][:_LISTED]:
                is_estimate = context.network.schedule.is_estimate
                note = next_expresses(t, leg, trains, context.now, is_estimate=is_estimate)
                notes.setdefault(leg.line, note)
        if notes:
            return lines(*notes.values())
    return t("No express makes this trip within a day.")
