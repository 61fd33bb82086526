"""Orders journeys under each preference. A bound on the costs gives a bound on the rank."""

from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from core.network.calendar import MINUTE_S
from core.network.trains import Ints
from core.routing.search.compiled import inlined
from core.routing.search.corridor import Costs
from core.routing.search.problem import Problem
from core.routing.search.replay import stop_at, transfer_between
from core.routing.search.tables import Tables
from core.timetable.loads import FULL
from core.timetable.timetable import Call

# In the order in which they are searched: each sets a limit for those after it.
FASTEST, BALANCED, FEWEST_TRANSFERS, LEAST_CROWDED = range(4)

# The preference's own measure (0 for BALANCED), then impedance, duration, transfers, exposure and
# the walks at the ends.
Rank: TypeAlias = tuple[float, float, float, float, float, float]
UNRANKED: Rank = (inf, inf, inf, inf, inf, inf)


class Goal(NamedTuple):
    """What one run of the search looks for."""

    preference: int
    longest_s: int
    max_transfers: int
    max_walk_s: int  # at the two ends together


@inlined
def rank_if_better(
    problem: Problem,
    goal: Goal,
    start_s: int,
    walk_s: int,
    costs: Costs,
    penalty_min: float,
    is_bound: bool,
    best: Rank,
) -> Rank:
    """UNRANKED if it is beyond the goal's limits, or no better than `best`.

    `walk_s` is at its ends. `penalty_min` is what its premium fares and inferred walks add to T.
    """
    # For arrive-by, the time to spare counts as the first wait does otherwise.
    duration_s = (problem.time_s if problem.arrive_by else costs.arrival_s) - start_s
    duration, transfers, exposure = float(duration_s), float(costs.transfers), float(costs.exposure)
    measure = (duration, 0.0, transfers, exposure)[goal.preference]
    if duration_s > goal.longest_s or costs.transfers > goal.max_transfers or measure > best[0]:
        return UNRANKED
    if walk_s > goal.max_walk_s:
        return UNRANKED
    transferring_min = costs.transferring_s / MINUTE_S
    if is_bound and transferring_min < 1 and problem.alpha > 1:
        # x ** alpha - x falls until here, so a little more time at a transfer could cost less.
        transferring_min = max(transferring_min, problem.alpha ** (1 / (1 - problem.alpha)))
    travelling_min = duration_s / MINUTE_S - transferring_min
    extras = problem.gamma * costs.transfers + penalty_min
    time_cost = travelling_min + transferring_min**problem.alpha + extras
    crowding_cost = (costs.exposure / (FULL * MINUTE_S)) ** problem.beta
    # Rounded, so that floating-point noise does not break a tie.
    impedance = np.rint(1e6 * (problem.w1 * time_cost + problem.w2 * crowding_cost))
    rank = measure, impedance, duration, transfers, exposure, float(walk_s)
    return rank if rank < best else UNRANKED


@inlined
def rank_of_path(tables: Tables, problem: Problem, goal: Goal, path: Ints) -> Rank:
    """The rank of a whole journey."""
    calls, first, last = tables.calls, path[0, 0], path[-1, 1]
    access_s = problem.stops[stop_at(tables, first)].access_s
    egress_s = problem.stops[stop_at(tables, last)].egress_s
    start_s = calls[first].departure_s - access_s if problem.arrive_by else problem.time_s
    transferring_s, exposure, penalty_min = 0, 0, 0.0
    for ride in range(len(path)):
        on, off = calls[path[ride, 0]], calls[path[ride, 1]]
        exposure += off.exposure_on_arrival - on.exposure_on_departure
        penalty_min += problem.delta * premium_of(tables, problem, path[ride, 0], path[ride, 1])
        if ride:
            left = calls[path[ride - 1, 1]]
            transferring_s += on.departure_s - left.arrival_s
            transfer = tables.transfers[transfer_between(tables, left.platform, on.platform)]
            penalty_min += problem.gamma * transfer.is_inferred
    costs = Costs(calls[last].arrival_s + egress_s, len(path) - 1, transferring_s, exposure)
    walk_s = access_s + egress_s
    return rank_if_better(problem, goal, start_s, walk_s, costs, penalty_min, False, UNRANKED)


@inlined
def premium_of(tables: Tables, problem: Problem, on: Call, off: Call) -> float:
    """What a ride costs above the ordinary fare."""
    board, alight = problem.stops[stop_at(tables, on)], problem.stops[stop_at(tables, off)]
    return problem.premiums[board.premium_index, alight.premium_index]  # type: ignore[no-any-return]
