"""Replays a route on the timetable: which train the rider takes for each ride.

Here a route is an array with a row (platform, alighting stop, station to pass or NONE) for each
ride. A *path* is its trains: a row (call of boarding, call of alighting) for each.
"""

from core.network.infrastructure import StopIndex
from core.network.trains import Ints
from core.routing.search.compiled import inlined
from core.routing.search.problem import Problem
from core.routing.search.tables import NONE, Records, Tables
from core.timetable.timetable import NEVER, Call, Platform


@inlined
def stop_at(tables: Tables, call: Call) -> StopIndex:
    """The stop of a call."""
    stop: StopIndex = tables.calls[call].platform // 2
    return stop


@inlined
def station_at(tables: Tables, call: Call) -> int:
    """The number of a call's station."""
    return tables.platforms[tables.calls[call].platform].station + 0  # type: ignore[no-any-return]


@inlined
def first_from(by_time: Records, low: int, high: int, time_s: int) -> int:
    """The first of `by_time[low:high]` that leaves at that time or later; `high` if none does."""
    while low < high:
        middle = (low + high) // 2
        if by_time[middle].departure_s < time_s:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def transfer_between(tables: Tables, start: Platform, end: Platform) -> int:
    """Its place in `transfers`, or NONE."""
    platforms = tables.platforms
    for number in range(platforms[start].first_transfer, platforms[start + 1].first_transfer):
        if tables.transfers[number].end == end:
            return number
    return NONE


@inlined
def walk_s(tables: Tables, start: Platform, end: Platform) -> int:
    """The walk of a transfer, or NEVER if there is none."""
    number = transfer_between(tables, start, end)
    return NEVER if number == NONE else tables.transfers[number].walk_s


@inlined
def earliest_trip(
    tables: Tables,
    platform: Platform,
    alight: StopIndex,
    passing: int,
    ready_s: int,
    max_wait_s: int,
) -> tuple[Call, Call]:
    """Of the trains that make a ride, the one that gets there first. NONE twice if none does."""
    calls = tables.calls
    best_on, best_off, best_s = NONE, NONE, NEVER
    if alight == platform // 2:
        return best_on, best_off
    low, high = leaving(tables, platform, ready_s)
    for departure in tables.departures[low:high]:
        if departure.departure_s > ready_s + max_wait_s or departure.departure_s >= best_s:
            break
        if calls[departure.call].leader_departure_s >= ready_s:
            continue
        off, has_passed = departure.call + 0, passing == NONE
        while not calls[off].is_last:
            off += 1
            if calls[off].platform == platform and calls[off].can_board:
                break  # a ring has come round, and the rider would rather board it now
            if stop_at(tables, off) == alight and calls[off].can_alight:
                if has_passed and calls[off].arrival_s < best_s:
                    best_on, best_off, best_s = departure.call, off, calls[off].arrival_s
                break
            has_passed = has_passed or station_at(tables, off) == passing
    return best_on, best_off


@inlined
def replay(tables: Tables, problem: Problem, route: Ints, path: Ints) -> bool:
    """Fills `path` with the route's trains. False if one of its rides has none."""
    first, last = problem.stops[route[0, 0] // 2], problem.stops[route[-1, 1]]
    if not (first.is_origin and last.is_destination):
        return False  # stored routes are everyone's, and a step-free query bars some stops
    access_s = first.access_s
    if not problem.arrive_by:
        return _replay_from(tables, problem, route, problem.time_s + access_s, path) != NEVER

    # Leave as late as the route allows, then take the first train at each transfer.
    deadline_s = problem.time_s - last.egress_s
    earliest_s = max(problem.time_s - problem.max_journey_s, problem.not_before_s) + access_s
    low, high = leaving(tables, route[0, 0], earliest_s)
    high = first_from(tables.departures, low, high, deadline_s + 1)
    for departure in tables.departures[low:high][::-1]:
        arrival_s = _replay_from(tables, problem, route, departure.departure_s + 0, path)
        if arrival_s <= deadline_s:
            return bool(deadline_s - arrival_s <= problem.max_wait_s)
    return False


@inlined
def could_leave_later(
    tables: Tables, problem: Problem, route: Ints, left_s: int, path: Ints
) -> bool:
    """For arrive-by, whether the route would also be in time on a later train. Spoils `path`."""
    deadline_s = problem.time_s - problem.stops[route[-1, 1]].egress_s
    low, high = leaving(tables, route[0, 0], left_s + 1)
    high = first_from(tables.departures, low, high, deadline_s + 1)
    for departure in tables.departures[low:high]:
        if _replay_from(tables, problem, route, departure.departure_s + 0, path) <= deadline_s:
            return True
    return False


@inlined
def leaving(tables: Tables, platform: Platform, ready_s: int) -> tuple[int, int]:
    """Where in `departures` those from a platform begin, from that time on, and end."""
    low, high = (
        tables.platforms[platform].first_departure,
        tables.platforms[platform + 1].first_departure,
    )
    return first_from(tables.departures, low + 0, high + 0, ready_s), high + 0


@inlined
def _replay_from(tables: Tables, problem: Problem, route: Ints, ready_s: int, path: Ints) -> int:
    """Returns the arrival of the last train, or NEVER."""
    now_s = ready_s
    for ride in range(len(route)):
        platform, alight, passing = route[ride, 0], route[ride, 1], route[ride, 2]
        if ride:
            now_s += walk_s(tables, tables.calls[path[ride - 1, 1]].platform, platform)
        on, off = earliest_trip(tables, platform, alight, passing, now_s, problem.max_wait_s)
        if on == NONE:
            return NEVER
        path[ride, 0], path[ride, 1] = on, off
        now_s = tables.calls[off].arrival_s
    return now_s
