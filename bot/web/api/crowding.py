"""/api/crowding: how full each segment is, at one time or all through a service day."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, time
from typing import NamedTuple, TypeAlias

import numpy as np
from aiohttp import web

from bot.locales import Translator
from bot.queries.answer_json import Json
from bot.services import Services
from bot.views import words
from bot.views.crowding.provenance import provenance_line
from bot.views.reply import plain
from bot.web.api.closures import closure_json
from bot.web.api.coverage import covered_date
from bot.web.api.parameters import Parameters
from bot.web.responses import json_response
from core.crowding.profile import STEP_S, STEPS, LoadProfile, step_of, step_start_s
from core.network.caching import cached_on_first
from core.network.disruption import Effect
from core.timetable.loads import FULL, RED_FROM, YELLOW_FROM, Band, Basis
from core.timetable.service_day import ServiceDay

View: TypeAlias = Callable[[Translator, ServiceDay, datetime, datetime], Json]

KEYS = ("at", "lang")
_NOON = time(12)
_BANDS = [*(band.name.lower() for band in Band), "no_data", "no_trains"]
_NO_DATA, _NO_TRAINS = _BANDS.index("no_data"), _BANDS.index("no_trains")
_BASES = [basis.name.lower() for basis in Basis]


class _Crowding(NamedTuple):
    """One line from a station to the next, at its fullest platform. Arrays are by step."""

    ids: dict[str, str]
    loads: np.ndarray  # thousandths of capacity, NaN where not known
    bands: np.ndarray  # positions in _BANDS
    bases: np.ndarray


def routes(services: Services) -> list[web.RouteDef]:
    """The page asks for the whole day, so that its slider needs no more requests."""
    working = asyncio.Lock()  # a new day is heavy, and a flood must not take the bot's threads

    async def answer(request: web.Request, view: View) -> web.Response:
        held, asked = services.on_one_city(), Parameters(request, KEYS)
        t, now = asked.translator() or Translator("en"), held.now()
        moment = asked.moment("at", held)
        async with working:
            day = await held.realtime.day(moment)
            found = await asyncio.to_thread(view, t, day, moment, now)
            covered = covered_date(day.network, day.date)
            # A day outside the timetable has no trains, so it says nothing of the network's loads.
            sample = (
                await held.realtime.day(datetime.combine(covered, _NOON, moment.tzinfo))
                if covered
                else day
            )
        provenance = held.planner.loads_provenance
        response = json_response(
            {
                "now": now,
                "at": moment,
                "date": day.date,
                "has_loads": day.loads.is_known,
                "network_has_loads": sample.loads.is_known,
                "typical": plain(words.typical(t, day.kind)),
                "provenance": plain(provenance_line(t, provenance)) if provenance else None,
                "note": plain(words.outside_timetable(t, day.network, day.date) or "") or None,
                "covered_date": covered,
                **found,
            }
        )
        response.enable_compression()
        return response

    async def at_one_time(request: web.Request) -> web.Response:
        return await answer(request, _one_time)

    async def all_day(request: web.Request) -> web.Response:
        return await answer(request, _all_day)

    return [web.get("/api/crowding", at_one_time), web.get("/api/crowding/day", all_day)]


def _one_time(t: Translator, day: ServiceDay, moment: datetime, now: datetime) -> Json:
    step, unix_s = step_of(day.seconds(moment)), moment.timestamp()
    return {
        "segments": [
            {
                **ids,
                "band": _BANDS[bands[step]],
                "load": None if np.isnan(loads[step]) else int(loads[step]) / FULL,
                "basis": _BASES[bases[step]],
            }
            for ids, loads, bands, bases in _crowding(day)
        ],
        "closures": [
            closure_json(t, day, one, now)
            for one in day.disruptions
            if one.effect == Effect.CLOSED and one.is_active(unix_s, unix_s)
        ],
    }


def _all_day(t: Translator, day: ServiceDay, _: datetime, now: datetime) -> Json:
    starts = [day.start + step_start_s(step) for step in range(STEPS)]
    closures = []
    for one in (one for one in day.disruptions if one.effect == Effect.CLOSED):
        steps = [step for step, at in enumerate(starts) if one.is_active(at, at + STEP_S - 1)]
        if steps:
            closures.append(closure_json(t, day, one, now) | {"steps": steps})
    return {"step_s": STEP_S, "segments": _changes(day), "closures": closures}


@cached_on_first()
def _changes(day: ServiceDay) -> list[Json]:
    """Each segment's `[step, band, basis]` at step 0, and whenever the band or basis changes."""
    return [
        ids
        | {
            "changes": [
                (step, _BANDS[bands[step]], _BASES[bases[step]])
                for step in np.flatnonzero(
                    np.diff(bands, prepend=-1) | np.diff(bases, prepend=-1)
                ).tolist()
            ]
        }
        for ids, _, bands, bases in _crowding(day)
    ]


@cached_on_first()
def _crowding(day: ServiceDay) -> list[_Crowding]:
    profile, stops = LoadProfile(day), day.network.stops
    platforms = defaultdict(list)
    for (start, end), row in profile.rows.items():
        platforms[stops[start].line.id, stops[start].station.id, stops[end].station.id].append(row)
    known = np.where(profile.is_known, profile.loads, np.nan).astype(np.float32)
    bases = profile.step_bases
    found = []
    for (line_id, start_id, end_id), rows in platforms.items():
        fullest = (
            np.array(rows)[np.nan_to_num(known[rows], nan=-1).argmax(axis=0)],
            np.arange(STEPS),
        )
        loads = known[fullest]
        bands = np.select(
            [np.isnan(profile.loads[rows]).all(axis=0), np.isnan(loads)],
            [_NO_TRAINS, _NO_DATA],
            np.digitize(loads, (YELLOW_FROM, RED_FROM)),
        )
        ids = {"line": str(line_id), "from": start_id, "to": end_id}
        found.append(_Crowding(ids, loads, bands.astype(np.int8), bases[fullest].astype(np.int8)))
    return found
