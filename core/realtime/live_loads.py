"""Lays what live feeds say of trains' occupancy over a day's typical loads."""

from dataclasses import replace

import numpy as np

from core.crowding.live import FADE_S, MAX_LOAD, Shift, with_neutral_loads
from core.timetable.loads import Basis, CallLoads
from core.timetable.service_day import ServiceDay


def with_live_loads(day: ServiceDay) -> ServiceDay:
    """The day with its trips' live loads in place of the typical ones.

    Ahead of a reading, the train differs from typical by as much as it did there, and that fades.
    Where nothing is typical the reading holds for as long, and then the load is unknown.
    """
    timetable = day.timetable
    readings = [
        (
            timetable.first_calls.item(number) + position,
            timetable.first_calls.item(number + 1),
            load,
        )
        for number, trip in enumerate(timetable.trips)
        if trip.live
        for position, load in enumerate(trip.live.loads)
        if load is not None
    ]
    if not readings:
        return day
    typical, is_typical = with_neutral_loads(day), day.loads.bases != Basis.NONE
    loads, bases = typical.copy(), day.loads.bases.copy()
    is_shown = ~np.isin(timetable.stops, day.network.stops_without_crowding)
    for call, end, load in readings:
        read_s = timetable.departures_s.item(call)
        ahead = np.arange(call, end)
        ahead = ahead[is_shown[ahead] & (timetable.departures_s[ahead] < read_s + FADE_S)]
        added = Shift(load - typical.item(call), read_s).at(timetable.departures_s[ahead])
        loads[ahead] = np.where(
            is_typical[ahead], np.clip(typical[ahead] + added, 0, MAX_LOAD), load
        )
        bases[ahead] = Basis.LIVE
    return replace(day, loads=CallLoads(timetable, loads, bases))
