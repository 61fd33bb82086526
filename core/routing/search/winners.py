"""The ways into the compiled code: the winner of each preference, and a plain replay.

Both take routes as a row (platform, alighting stop, NONE, whether it is the last) for each ride.
Both give journeys as a list of legs, each (on, off, exposure, whether its train is among the last).
"""

from typing import TypeAlias

import numpy as np

from core.network.calendar import HOUR_S, MINUTE_S
from core.network.trains import Ints
from core.routing.limits import LAST_TRAINS_WITHIN_S, LEAST_DETOUR_S, MAX_EXTRA_WALK_S, MAX_WAIT_S
from core.routing.search.admissible import is_admissible
from core.routing.search.branch_and_bound import improve
from core.routing.search.compiled import compiled, entry_point, inlined
from core.routing.search.corridor import corridor_of
from core.routing.search.problem import Problem
from core.routing.search.ranking import (
    FASTEST,
    LEAST_CROWDED,
    UNRANKED,
    Goal,
    Rank,
    premium_of,
    rank_of_path,
)
from core.routing.search.replay import earliest_trip, replay
from core.routing.search.tables import NONE, Tables
from core.timetable.timetable import NEVER, Call

Legs: TypeAlias = list[tuple[Call, Call, int, bool]]

_FIRST_GUESS_S = HOUR_S  # at the longest journey, where no stored route runs
_MAX_WAIT_S: int = np.int64(MAX_WAIT_S)  # type: ignore[assignment]  # as for NONE


@entry_point
def find_winners(
    tables: Tables, problem: Problem, stored: Ints, last_preference: int, max_steps: int
) -> tuple[list[Legs], bool]:
    """The winners in the order of `ranking` up to that one, or none; and whether proven."""
    known = [
        path
        for path in _replayed(tables, problem, stored)
        if is_admissible(tables, problem, path, True)
    ]
    goal = Goal(FASTEST, problem.max_journey_s, problem.max_transfers, NEVER)
    fastest, rank = _best_of(tables, problem, goal, known)
    longest_s = (
        _longest_admissible_s(tables, problem, fastest, rank)
        if len(fastest)
        else min(_FIRST_GUESS_S, problem.max_journey_s)
    )

    # The fastest journey sets the limit on detours, and so the corridor's span of time.
    while True:
        corridor = corridor_of(tables, problem, longest_s)
        goal = Goal(FASTEST, longest_s, problem.max_transfers, NEVER)
        fastest, rank, is_proven = improve(
            tables, problem, corridor, goal, fastest, rank, max_steps
        )
        wanted_s = (
            _longest_admissible_s(tables, problem, fastest, rank)
            if len(fastest)
            else min(2 * longest_s, problem.max_journey_s)
        )
        if wanted_s == longest_s or not (is_proven or len(fastest)):
            break
        longest_s = wanted_s

    winners = [fastest] if len(fastest) else known[:0]
    max_walk_s = int(rank[-1]) + MAX_EXTRA_WALK_S if len(fastest) else NEVER
    for preference in range(FASTEST + 1, last_preference + 1 if len(fastest) else 0):
        max_transfers = problem.max_transfers
        if preference == LEAST_CROWDED:
            fewest_transfers = len(winners[-1]) - 1
            max_transfers = min(fewest_transfers + 1, max_transfers)
        goal = Goal(preference, longest_s, max_transfers, max_walk_s)
        best, rank = _best_of(tables, problem, goal, winners + known)
        best, rank, has_ended = improve(tables, problem, corridor, goal, best, rank, max_steps)
        winners.append(best)
        is_proven &= has_ended
    return [_legs(tables, path) for path in winners], is_proven


@entry_point
def replay_routes(tables: Tables, problem: Problem, routes: Ints) -> list[Legs]:
    """Each route that has trains, admissible or not."""
    return [_legs(tables, path) for path in _replayed(tables, problem, routes)]


@compiled
def _replayed(tables: Tables, problem: Problem, routes: Ints) -> list[Ints]:
    paths, first = [], 0
    for last in range(len(routes)):
        if routes[last, 3]:
            path = np.empty((last + 1 - first, 2), np.int64)
            if replay(tables, problem, routes[first : last + 1], path):
                paths.append(path)
            first = last + 1
    return paths


@compiled
def _best_of(tables: Tables, problem: Problem, goal: Goal, paths: list[Ints]) -> tuple[Ints, Rank]:
    """A path of no rides if none is within the goal's limits."""
    best, best_rank = np.empty((0, 2), np.int64), UNRANKED
    for path in paths:
        rank = rank_of_path(tables, problem, goal, path)
        if rank < best_rank:
            best, best_rank = path, rank
    return best, best_rank


@compiled
def _longest_admissible_s(tables: Tables, problem: Problem, fastest: Ints, rank: Rank) -> int:
    """A dear fastest journey must not rule out those that the rider would rather pay for."""
    fastest_s, premium = int(rank[0]), 0.0
    for ride in range(len(fastest)):
        premium += premium_of(tables, problem, fastest[ride, 0], fastest[ride, 1])
    premium_s = int(MINUTE_S * problem.delta * premium)
    return min(fastest_s + max(LEAST_DETOUR_S, fastest_s // 2, premium_s), problem.max_journey_s)


@compiled
def _legs(tables: Tables, path: Ints) -> Legs:
    legs = []
    for ride in range(len(path)):
        on, off = path[ride, 0], path[ride, 1]
        exposure = tables.calls[off].exposure_on_arrival - tables.calls[on].exposure_on_departure
        legs.append((on, off, exposure, _is_among_last(tables, on, off)))
    return legs


@inlined
def _is_among_last(tables: Tables, on: Call, off: Call) -> bool:
    """Whether no train makes that ride a good while later, at whichever of its line's platforms."""
    later_s = tables.calls[on].departure_s + LAST_TRAINS_WITHIN_S + 1
    board, alight = tables.calls[on].platform + 0, tables.calls[off].platform + 0
    start = board
    while True:
        end = alight
        while True:
            if earliest_trip(tables, start, end // 2, NONE, later_s, _MAX_WAIT_S)[0] != NONE:
                return False
            end = tables.platforms[end].next_parallel + 0
            if end == alight:
                break
        start = tables.platforms[start].next_parallel + 0
        if start == board:
            return True
