"""The rules on a journey's shape. If its first rides break them, so does the whole."""

from typing import NamedTuple

import numpy as np

from core.network.trains import Ints
from core.routing.search.compiled import compiled, inlined
from core.routing.search.problem import VIA_WISH, Problem
from core.routing.search.replay import earliest_trip, station_at, stop_at, walk_s
from core.routing.search.tables import NONE, Tables
from core.timetable.timetable import Call


class _Stay(NamedTuple):
    """A ride or, where it passes the via, the part of it on one side."""

    on: Call
    off: Call
    ready_s: int  # when the rider was on its platform
    met: int  # the wishes other than the via that have been met by its end


@compiled
def is_admissible(tables: Tables, problem: Problem, path: Ints, is_whole: bool) -> bool:
    """Whether a path keeps the rules and the query's bans; if whole, also whether it meets it."""
    calls, stops = tables.calls, problem.stops
    via_wish = VIA_WISH if problem.via != NONE else 0
    half = [_Stay(NONE, NONE, NONE, NONE)][:0]
    met = 0
    for ride in range(len(path)):
        on, off = path[ride, 0], path[ride, 1]
        boarded = stops[stop_at(tables, on)]
        if ride:
            left = path[ride - 1, 1]
            alighted = stops[stop_at(tables, left)]
            if left == on or alighted.bars_transfer or boarded.bars_transfer:
                return False
            met |= alighted.met_by_transfer | boarded.met_by_transfer
            ready_s = calls[left].arrival_s + walk_s(
                tables, calls[left].platform, calls[on].platform
            )
        else:
            ready_s = (
                calls[on].departure_s if problem.arrive_by else problem.time_s + boarded.access_s
            )
        for call in range(on, off + 1):
            stop = stops[stop_at(tables, call)]
            if stop.is_avoided or (stop.is_destination and problem.has_one_end and not is_whole):
                return False
            reaches_via = stop.met_by_calling & via_wish & ~met
            met |= stop.met_by_calling
            if reaches_via:  # the rules hold for each half, so the rider may turn back here
                if call > on:
                    half.append(_Stay(on, call, ready_s, met & ~via_wish))
                if not _keeps_the_rules(tables, problem, half):
                    return False
                half.clear()
                on, ready_s = call, (ready_s if call == on else calls[call].arrival_s)
        if on < off:
            half.append(_Stay(on, off, ready_s, met & ~via_wish))
    return (met == problem.wishes or not is_whole) and _keeps_the_rules(tables, problem, half)


@compiled
def _keeps_the_rules(tables: Tables, problem: Problem, stays: list[_Stay]) -> bool:
    if len(stays) < 2:
        return True
    # No station twice. A loop that one train makes does not count: the rider has no say in it.
    passed_on = np.zeros(tables.station_count, np.uint8)  # the stay's number, from 1
    for number, stay in enumerate(stays):
        for call in range(stay.on, stay.off + 1):
            station = station_at(tables, call)
            if number and call == stay.on and station == station_at(tables, stays[number - 1].off):
                continue
            if 0 < passed_on[station] <= number and not problem.may_double_back:
                return False
            passed_on[station] = number + 1
        for before in range(number):
            if _one_train_would_do(tables, problem, stays[before], stay):
                return False
    return True


@inlined
def _one_train_would_do(tables: Tables, problem: Problem, first: _Stay, last: _Stay) -> bool:
    """Whether the rider leaves a line and reboards it, and one train would be there as early."""
    calls, platforms = tables.calls, tables.platforms
    if (
        first.met != last.met  # the rider left the line for something that they asked for
        or platforms[calls[first.on].platform].line != platforms[calls[last.off].platform].line
    ):
        return False
    board, alight = stop_at(tables, first.on), stop_at(tables, last.off)
    for platform in range(2 * board, 2 * board + 2):
        on, off = earliest_trip(tables, platform, alight, NONE, first.ready_s, problem.max_wait_s)
        if on != NONE and calls[off].arrival_s <= calls[last.off].arrival_s:
            while on < off and not problem.stops[stop_at(tables, on)].is_avoided:
                on += 1
            if on == off:
                return True
    return False
