"""Moves riders along their routes, from train to train. Compiled.

Riders are quickest to move in order of time, since each search for a train starts where the last
one for that ride ended.
"""

from typing import NamedTuple

import numpy as np

from core.crowding.pipeline.assignment.choices import RideTrains
from core.crowding.pipeline.riders import UNKNOWN, Flags, Small
from core.network.trains import Ints
from core.routing.search.compiled import entry_point, inlined

_GONE = -2  # in place of the queue for a call whose train has left


class Routes(NamedTuple):
    """By route and ride, as in `RouteChoices`."""

    ride_numbers: Small
    walks_s: Small


class CallArrays(NamedTuple):
    """What filling the trains needs of a timetable, and its results. Arrays are by call."""

    in_order: Ints  # of leaving
    room: Ints  # the most riders that its train can hold
    # A row for all riders, and then one for the estimated ones.
    boarding: Ints
    alighting: Ints


class RiderArrays(NamedTuple):
    """Where each rider has got to. Arrays are by rider.

    Filling the trains changes all but the first two.
    """

    routes: Small  # UNKNOWN for a rider with none
    estimated: Flags
    ready_s: Small  # on the platform, for the next ride
    rides_done: np.ndarray
    was_left_behind: Flags


@entry_point
def ride_freely(routes: Routes, trains: RideTrains, taken: Small, now_s: Ints) -> None:
    """Move `now_s` on to the end of each route, on the first trains. UNKNOWN if none is left."""
    recent = trains.firsts.copy()
    for rider in range(len(taken)):
        route = taken[rider]
        for done in range(routes.ride_numbers.shape[1]):
            ride = routes.ride_numbers[route, done]
            if ride == UNKNOWN or now_s[rider] == UNKNOWN:
                break
            train = _first_train(trains, recent, ride, now_s[rider] + routes.walks_s[route, done])
            now_s[rider] = UNKNOWN if trains.on[train] == UNKNOWN else trains.arrivals_s[train]


@entry_point
def fill_trains(routes: Routes, trains: RideTrains, calls: CallArrays, riders: RiderArrays) -> int:
    """Run through the day, boarding riders in the order in which they reach the platform.

    Returns how many reach their destination.
    """
    recent = trains.firsts.copy()
    # The queue for each call is a linked list of riders.
    heads = np.full(len(calls.room), UNKNOWN, dtype=np.int32)
    behind = np.empty(len(riders.routes), dtype=np.int32)
    awaited = np.empty(len(riders.routes), dtype=np.int32)  # by rider: a train
    queue = np.empty(len(riders.routes), dtype=np.int32)
    aboard = np.zeros(len(calls.room), dtype=np.int64)
    for rider in range(len(riders.routes)):
        if riders.routes[rider] != UNKNOWN:
            ride = routes.ride_numbers[riders.routes[rider], 0]
            train = _first_train(trains, recent, ride, riders.ready_s[rider])
            _wait(trains, heads, behind, awaited, rider, train)

    carried = 0
    for call in calls.in_order:
        length, rider, heads[call] = 0, heads[call], _GONE
        while rider != UNKNOWN:
            queue[length], length, rider = rider, length + 1, behind[rider]
        # Nobody is aboard on leaving a train's last call, which is the one before the next's first.
        staying = aboard[call - 1] - calls.alighting[0, call]
        places = max(min(calls.room[call] - staying, length), 0)
        aboard[call] = staying + places
        if 0 < places < length:
            _put_earliest_first(queue, length, places, riders.ready_s)
        for position in range(length):
            rider = queue[position]
            train = awaited[rider]
            if position >= places:
                riders.was_left_behind[rider] = True
                _wait(trains, heads, behind, awaited, rider, train + 1)
                continue
            for row in range(1 + riders.estimated[rider]):
                calls.boarding[row, call] += 1
                calls.alighting[row, trains.off[train]] += 1
            riders.rides_done[rider] += 1
            route, done = riders.routes[rider], riders.rides_done[rider]
            ride = routes.ride_numbers[route, done]
            if ride == UNKNOWN:
                carried += 1
                continue
            riders.ready_s[rider] = trains.arrivals_s[train] + routes.walks_s[route, done]
            train = _first_train(trains, recent, ride, riders.ready_s[rider])
            _wait(trains, heads, behind, awaited, rider, train)
    return carried


@inlined
def _first_train(trains: RideTrains, recent: Ints, ride: int, ready_s: int) -> int:
    """The ride's first train at or after `ready_s`, or its blank."""
    train: int = recent[ride]
    while train > trains.firsts[ride] and trains.departures_s[train - 1] >= ready_s:
        train -= 1
    while trains.departures_s[train] < ready_s:
        train += 1
    recent[ride] = train
    return train


@inlined
def _wait(
    trains: RideTrains, heads: Small, behind: Small, awaited: Small, rider: int, train: int
) -> None:
    """Queue for that train, or the next that has yet to leave. With none, the rider is stranded."""
    while trains.on[train] != UNKNOWN and heads[trains.on[train]] == _GONE:
        train += 1
    call = trains.on[train]
    if call != UNKNOWN:
        behind[rider], heads[call], awaited[rider] = heads[call], rider, train


@inlined
def _put_earliest_first(queue: Small, length: int, places: int, ready_s: Small) -> None:
    """Hoare's selection: move to the front the `places` riders who have waited longest."""
    low, high = 0, length - 1
    while low < high:
        pivot_s, left, right = ready_s[queue[(low + high) // 2]], low, high
        while left <= right:
            while ready_s[queue[left]] < pivot_s:
                left += 1
            while ready_s[queue[right]] > pivot_s:
                right -= 1
            if left <= right:
                queue[left], queue[right] = queue[right], queue[left]
                left, right = left + 1, right - 1
        if right < places:
            low = left
        if places < left:
            high = right
