"""Puts a day's riders on routes and trains.

Loads come from assigning smart-card trips to trains, as in Dai and Song (2022),
doi:10.12677/HJDM.2022.123025.
"""

from dataclasses import dataclass

import numpy as np

from core.crowding.pipeline.assignment.choices import MAX_ROUTES, RideTrains, RouteChoices
from core.crowding.pipeline.assignment.riding import (
    CallArrays,
    RiderArrays,
    Routes,
    fill_trains,
    ride_freely,
)
from core.crowding.pipeline.riders import UNKNOWN, Floats, Riders, Small
from core.network.calendar import MINUTE_S
from core.network.model import Network
from core.network.trains import Ints
from core.timetable.timetable import Timetable

# From the gate to the platform, and again from the platform to the gate. Fitted to real taps by
# benchmarks/crowding/times.py.
GATE_WALK_S = 100
CRUSH_LOAD = 1.3  # no more can board: a type A car is rated at 310 and crushes at about 410
COST_SCALE_MIN = 3.0  # a route with this much more perceived time draws 1/e as many riders
_MISFIT_SCALE_MIN = 2.0  # a route that misses the exit time by this much is 1/e as likely
_CHUNK = 50_000  # riders at a time, so that their arrays stay in the processor's cache


@dataclass(frozen=True)
class Assignment:
    """Riders by call of the timetable."""

    boarding: Ints
    alighting: Ints
    aboard: Ints  # on leaving the call
    aboard_estimated: Ints  # those of them who come from the model
    carried: int  # riders who reached their destination
    stranded: int  # riders for whom no route had trains
    left_behind: int  # riders whom a full train left for the next, once or more


def assign(
    network: Network,
    timetable: Timetable,
    choices: RouteChoices,
    trains: RideTrains,
    riders: Riders,
) -> Assignment:
    """Choose each rider's route and board them. Seeded, so the same riders give the same loads."""
    random = np.random.default_rng(0)
    station_count = len(network.stations)
    riders = riders.in_order()
    chunks = (
        riders.take(slice(start, start + _CHUNK)) for start in range(0, len(riders) + 1, _CHUNK)
    )
    routes = np.concatenate(
        [_choose_routes(chunk, station_count, choices, trains, random) for chunk in chunks]
    )
    capacities = np.array([stop.line.capacity for stop in network.stops])
    boarding, alighting = np.zeros((2, 2, len(timetable.stops)), dtype=np.int64)
    calls = CallArrays(
        in_order=np.argsort(timetable.departures_s, kind="stable"),
        room=(capacities[timetable.stops] * CRUSH_LOAD).astype(np.int64),
        boarding=boarding,
        alighting=alighting,
    )
    rider_arrays = RiderArrays(
        routes,
        riders.estimated,
        ready_s=riders.entries_s + GATE_WALK_S,
        rides_done=np.zeros(len(riders), dtype=np.int8),
        was_left_behind=np.zeros(len(riders), dtype=bool),
    )
    carried = fill_trains(
        Routes(choices.ride_numbers, choices.walks_s), trains, calls, rider_arrays
    )
    aboard, aboard_estimated = (boarding - alighting).cumsum(axis=1)
    return Assignment(
        boarding[0],
        alighting[0],
        aboard,
        aboard_estimated,
        carried,
        stranded=len(riders) - carried,
        left_behind=int(rider_arrays.was_left_behind.sum()),
    )


def arrivals_by(choices: RouteChoices, trains: RideTrains, routes: Small, ready_s: Small) -> Ints:
    """When each rider would arrive if no train were full. UNKNOWN where one does not run."""
    now_s = ready_s.astype(np.int64)
    ride_freely(Routes(choices.ride_numbers, choices.walks_s), trains, routes, now_s)
    return now_s


def _choose_routes(
    riders: Riders,
    station_count: int,
    choices: RouteChoices,
    trains: RideTrains,
    random: np.random.Generator,
) -> Small:
    """A logit draw among the routes whose trains fit between entry and exit."""
    pairs = riders.origins * station_count + riders.destinations
    first_routes, route_counts = choices.first_route[pairs], choices.route_count[pairs]
    chosen = np.full(len(riders), UNKNOWN, dtype=np.int32)
    best = np.full(len(riders), -np.inf)
    for rank in range(MAX_ROUTES):
        who = np.flatnonzero(route_counts > rank)
        routes = first_routes[who] + rank
        gumbel = -np.log(random.standard_exponential(len(who)))
        utility = gumbel - choices.costs_min[routes] / COST_SCALE_MIN
        # The trains can only lower a route's utility, so those of a beaten one are not looked up.
        could_win = np.flatnonzero(utility > best[who])
        who, routes, utility = who[could_win], routes[could_win], utility[could_win]
        arrivals_s = arrivals_by(choices, trains, routes, riders.entries_s[who] + GATE_WALK_S)
        utility -= _misfit(arrivals_s, riders.exits_s[who])
        wins = np.flatnonzero(utility > best[who])
        chosen[who[wins]], best[who[wins]] = routes[wins], utility[wins]
    return chosen


def _misfit(arrivals_s: Ints, exits_s: Small) -> Floats:
    """How much utility a route loses for arriving when it does, given the time of exit."""
    spare_min = (exits_s - arrivals_s) / MINUTE_S
    # A route that arrives after the exit tap is chosen only if all do. Then the earliest is.
    misfit = np.where(
        spare_min < 0,
        100 * (1 - spare_min),
        np.abs(spare_min - GATE_WALK_S / MINUTE_S) / _MISFIT_SCALE_MIN,
    )
    misfit[exits_s == UNKNOWN] = 0
    misfit[arrivals_s == UNKNOWN] = np.inf
    return misfit
