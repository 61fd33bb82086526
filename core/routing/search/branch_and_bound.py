"""Finds the best admissible journey of one preference, by branch and bound (Land and Doig, 1960).

Impedance is not a sum over rides, and the rules look at a whole journey, so no partial journey can
stand in for another as in RAPTOR. The search goes depth first, a ride at a time, through the
corridor. It drops a partial journey once its bound is no better than the best journey known.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from core.network.trains import Ints
from core.routing.limits import MAX_RIDES
from core.routing.search.admissible import is_admissible
from core.routing.search.compiled import compiled, inlined
from core.routing.search.corridor import Corridor, finishing, first_link, link_after, plus
from core.routing.search.problem import VIA_WISH, Problem
from core.routing.search.ranking import UNRANKED, Goal, Rank, premium_of, rank_if_better
from core.routing.search.replay import (
    could_leave_later,
    earliest_trip,
    leaving,
    station_at,
    stop_at,
)
from core.routing.search.tables import NONE, Tables
from core.timetable.timetable import Call


class _Boarding(NamedTuple):
    """A rider on a platform, and what the journey has cost so far."""

    start_s: int
    access_s: int
    ready_s: int
    arrived_s: int  # by the train before
    transfers: int
    transferring_s: int
    exposure: int
    penalty_min: float  # see `ranking`. The bounds take the rest of the way to have none
    unmet: int


class _Branch(NamedTuple):
    """One more ride. The deepest sort first, and of those the best."""

    height: int  # the negative of its transfers
    rank: Rank  # a bound, unless the journey is whole
    is_whole: bool
    on: Call
    last_link: int
    boarding: _Boarding


@compiled
def improve(
    tables: Tables,
    problem: Problem,
    corridor: Corridor,
    goal: Goal,
    best: Ints,
    best_rank: Rank,
    max_steps: int,
) -> tuple[Ints, Rank, bool]:
    """The best path, which is `best` if none beats it; its rank; and whether it is proven."""
    calls, links, platforms = tables.calls, corridor.links, tables.platforms
    path, route = np.empty((MAX_RIDES, 2), np.int64), np.empty((MAX_RIDES, 3), np.int64)
    scratch = path.copy()
    nowhere = _Boarding(NONE, NONE, NONE, NONE, NONE, NONE, NONE, 0.0, NONE)
    branches = [_Branch(NONE, best_rank, False, NONE, NONE, nowhere)][:0]

    for platform in range(len(platforms) - 1):
        stop = problem.stops[platform // 2]
        if not stop.is_origin:
            continue
        access_s, wishes = stop.access_s + 0, problem.wishes
        if problem.arrive_by:  # each departure is a start of its own
            number = corridor.first_links[platform, wishes]
            while number != NONE:
                ready_s = links[number].departure_s
                boarding = _Boarding(
                    ready_s - access_s, access_s, ready_s, NONE, 0, 0, 0, 0.0, wishes
                )
                # The corridor also has trains that only a ride from another origin could catch.
                if boarding.start_s >= problem.not_before_s:
                    _branch(tables, problem, corridor, goal, best_rank, boarding, number, branches)
                number = links[number].later
        else:
            ready_s = problem.time_s + access_s
            boarding = _Boarding(problem.time_s, access_s, ready_s, NONE, 0, 0, 0, 0.0, wishes)
            number = first_link(problem, corridor, platform, wishes, ready_s, NONE)
            _branch(tables, problem, corridor, goal, best_rank, boarding, number, branches)

    steps = 0
    while branches:
        _, rank, is_whole, on, last_link, before = heappop(branches)
        if rank >= best_rank:
            continue
        if (steps := steps + 1) > max_steps:
            return best, best_rank, False
        ride, off, unmet = before.transfers, links[last_link].call + 1, links[last_link].unmet
        platform, alight = calls[on].platform + 0, stop_at(tables, off)
        passing = _via_passed(tables, problem, on, off, before.unmet)
        path[ride, 0], path[ride, 1] = on, off
        route[ride, 0], route[ride, 1], route[ride, 2] = platform, alight, passing
        first = earliest_trip(tables, platform, alight, passing, before.ready_s, problem.max_wait_s)
        if first != (on, off):
            continue
        if not is_admissible(tables, problem, path[: ride + 1], is_whole):
            continue
        if is_whole:
            # For arrive-by, a route counts only at its latest departure.
            left_s = calls[path[0, 0]].departure_s
            if not (
                problem.arrive_by
                and could_leave_later(tables, problem, route[: ride + 1], left_s, scratch)
            ):
                best, best_rank = path[: ride + 1].copy(), rank
            continue

        arrived_s, end = calls[off].arrival_s + 0, calls[off].platform
        penalty_min = before.penalty_min + problem.delta * premium_of(tables, problem, on, off)
        for transfer in tables.transfers[
            platforms[end].first_transfer : platforms[end + 1].first_transfer
        ]:
            boarding = _Boarding(
                before.start_s,
                before.access_s,
                arrived_s + transfer.walk_s,
                arrived_s,
                ride + 1,
                _transferring_s(before, calls[on].departure_s),
                before.exposure + calls[off].exposure_on_arrival - calls[on].exposure_on_departure,
                penalty_min + problem.gamma * transfer.is_inferred,
                unmet,
            )
            number = link_after(tables, problem, corridor, off, unmet, transfer)
            _branch(tables, problem, corridor, goal, best_rank, boarding, number, branches)
    return best, best_rank, True


@compiled
def _branch(
    tables: Tables,
    problem: Problem,
    corridor: Corridor,
    goal: Goal,
    best_rank: Rank,
    boarding: _Boarding,
    number: int,
    branches: list[_Branch],
) -> None:
    """Adds each ride from a platform, from link `number` on, that could beat the best."""
    calls, links = tables.calls, corridor.links
    start_s, access_s, ready_s, _, transfers, _, exposure, penalty_min, _ = boarding
    patience_s = 0 if problem.arrive_by and not transfers else problem.max_wait_s
    while number != NONE and links[number].departure_s <= ready_s + patience_s:
        along, link, number = number, links[number], links[number].later
        on = calls[link.call]
        if not on.can_board or on.leader_departure_s >= ready_s:
            continue
        transferring_s = _transferring_s(boarding, link.departure_s)
        if transfers:  # this bound counts a wait as time at a transfer, which the first is not
            bound = plus(link.waiting, transfers, transferring_s, exposure)
            rank = rank_if_better(
                problem, goal, start_s, access_s, bound, penalty_min, True, best_rank
            )
            if rank == UNRANKED:
                return
        bound = plus(link.aboard, transfers, transferring_s, exposure)
        rank = rank_if_better(problem, goal, start_s, access_s, bound, penalty_min, True, best_rank)
        if rank == UNRANKED:
            continue
        last_beaten = _last_call_beaten(tables, link.call, ready_s)
        while along != NONE:
            off = links[along].call + 1
            so_far = exposure + calls[off].exposure_on_arrival - on.exposure_on_departure
            paid_min = penalty_min + problem.delta * premium_of(tables, problem, link.call, off)
            finished = finishing(tables, problem, off, links[along].unmet)
            for is_whole, bound in (
                (True, plus(finished, transfers, transferring_s, so_far)),
                (False, plus(links[along].transferring, transfers, transferring_s, so_far)),
            ):
                if off > last_beaten:
                    walk_s = access_s + is_whole * problem.stops[stop_at(tables, off)].egress_s
                    rank = rank_if_better(
                        problem, goal, start_s, walk_s, bound, paid_min, not is_whole, best_rank
                    )
                    if rank != UNRANKED:
                        branch = _Branch(-transfers, rank, is_whole, link.call, along, boarding)
                        heappush(branches, branch)
            along = links[along].onward


@inlined
def _last_call_beaten(tables: Tables, on: Call, ready_s: int) -> Call:
    """Up to where the platform's next train makes the same calls no later. It only saves time."""
    calls = tables.calls
    first = tables.departures[leaving(tables, calls[on].platform + 0, ready_s)[0]].call + 0
    while first != on and not (calls[on].is_last or calls[first].is_last):
        own, rival = calls[on + 1], calls[first + 1]
        if (
            rival.platform != own.platform
            or rival.arrival_s > own.arrival_s
            or not rival.can_alight
        ):
            break
        on, first = on + 1, first + 1
    return on


@inlined
def _transferring_s(boarding: _Boarding, departure_s: int) -> int:
    """The time at transfers once a train has been boarded."""
    return boarding.transferring_s + (departure_s - boarding.arrived_s if boarding.transfers else 0)


@inlined
def _via_passed(tables: Tables, problem: Problem, on: Call, off: Call, unmet: int) -> int:
    """The via, if a ride first reaches it between its ends. The train must then call there."""
    if problem.via != NONE and unmet & VIA_WISH:
        for call in range(on, off):
            if station_at(tables, call) == problem.via:
                return problem.via if call > on else NONE
    return NONE
