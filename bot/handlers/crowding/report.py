"""/report, and the buttons with which a rider says how full a train is."""

import asyncio
import math
from datetime import timedelta
from itertools import pairwise

from bot.buttons.actions import StaleButtonError
from bot.buttons.fields import number_of, station_of, station_or_line_of, unpack_time
from bot.buttons.trips import unpack
from bot.handlers.context import UpdateContext
from bot.handlers.trips.trip import to_query
from bot.parsing.scopes import parse_scope
from bot.parsing.text import tidy
from bot.views.crowding.report import how_full, not_running, which_train
from core.crowding.forecast import CrowdingForecast
from core.crowding.live import LEVEL_RANGES, MAX_LOAD, LiveReport
from core.crowding.profile import step_of
from core.crowding.tracks import Track
from core.network.calendar import service_date
from core.network.infrastructure import Segment, Station

_STOPS_AHEAD = 3  # that a report from a station stands for
_LEEWAY = timedelta(minutes=15)


async def on_report(context: UpdateContext) -> None:
    """Asks how full the train is, or first which train."""
    named = await asyncio.to_thread(parse_scope, tidy(context.text), context.finder)
    if named.station is None:
        await context.say(
            context.t(
                "Say where you are: /report A, or /report A to B. Or tap Report under a route."
            )
        )
        return
    forecast = await _forecast(context)
    options: dict[object, tuple[Track, tuple[Station, Station]]] = {}
    for track in forecast.tracks:
        if named.station in track.stations[:-1] and named.line in (None, track.line):
            at = track.stations.index(named.station)
            ahead = track.stations[min(at + _STOPS_AHEAD, len(track.stations) - 1)]
            ends = named.station, named.end or ahead
            is_towards = not named.towards or track.between(named.station, named.towards)
            if (
                is_towards
                and track.line.shows_crowding
                and _running(context, forecast, track, ends)
            ):
                options.setdefault((track.line, track.direction, ends), (track, ends))
    if len(options) == 1:
        ((track, ends),) = options.values()
        await context.say(how_full(context.t, track, ends, _valid_until(context)))
    else:
        await context.say(
            which_train(context.t, list(options.values()), _valid_until(context))
            if options
            else not_running(context.t)
        )


async def on_report_button(context: UpdateContext) -> None:
    """Under a route: asks about the stretch that the rider should be on by now."""
    request = unpack(context.button(1)[0], context.network)
    if not (request.origin and request.destination):
        raise StaleButtonError
    await context.acknowledge()
    winners = (await context.planner.plan(to_query(context, request))).found.winners
    legs = winners[request.preference].legs if winners else ()
    forecast = await _forecast(context)
    if legs and legs[0].departure - _LEEWAY <= context.now <= legs[-1].arrival + _LEEWAY:
        leg = next((leg for leg in legs if context.now < leg.arrival), legs[-1])
        if not leg.line.shows_crowding:
            await context.say(context.t("I keep no crowding for that line."))
            return
        hops = leg.hops
        done = int(
            len(hops)
            * min(max((context.now - leg.departure).total_seconds() / max(leg.ride_s, 1), 0), 0.99)
        )
        ends = hops[done].start, hops[done : done + _STOPS_AHEAD][-1].end
        for track in forecast.tracks:
            if (track.line, track.direction) == (leg.line, leg.ride.direction) and _running(
                context, forecast, track, ends
            ):
                await context.say(how_full(context.t, track, ends, _valid_until(context)))
                return
    await context.say(not_running(context.t))


async def on_level_button(context: UpdateContext) -> None:
    """Stores a report. Without a level, the button has only picked the train."""
    network = context.network
    line_code, direction, start, end, until, level = context.button(6)
    line, ends = (
        station_or_line_of(line_code, network),
        (station_of(start, network), station_of(end, network)),
    )
    valid_until = unpack_time(until, network)
    if (
        context.user_id is None
        or valid_until is None
        or (level and number_of(level, 0, MAX_LOAD) not in LEVEL_RANGES)
    ):
        raise StaleButtonError
    forecast = await _forecast(context)
    for track in forecast.tracks if context.now <= valid_until else ():
        if (
            track.line is line
            and str(track.direction) == direction
            and (segments := _running(context, forecast, track, ends))
        ):
            if not level:
                await context.show(how_full(context.t, track, ends, _valid_until(context)))
                return
            now = int(context.now.timestamp())
            await context.realtime.report(
                [LiveReport(context.user_id, segment, int(level), now) for segment in segments],
                context.store.session,
            )
            context.toast(
                context.t("Thank you. It counts for half an hour, once another rider agrees.")
            )
            return
    context.toast(not_running(context.t))


def _running(
    context: UpdateContext, forecast: CrowdingForecast, track: Track, ends: tuple[Station, Station]
) -> list[Segment]:
    """The segments of a stretch that have trains about now."""
    profile, step = forecast.profile, step_of(forecast.day.seconds(context.now))
    segments = pairwise(track.between(*ends))
    return [
        parallel
        for segment in segments
        for parallel in profile.parallel(segment)
        if not math.isnan(profile.loads[profile.rows[parallel], step])
    ]


def _valid_until(context: UpdateContext) -> int:
    return int((context.now + _LEEWAY).timestamp())


async def _forecast(context: UpdateContext) -> CrowdingForecast:
    return await context.realtime.forecast(service_date(context.now, context.network.timezone))
