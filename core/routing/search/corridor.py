"""The trains that could be part of a journey, each with lower bounds on the rest of the way.

Two passes over the connections of a span of time, as in the Connection Scan Algorithm (Dibbelt,
Pajor, Strasser and Wagner, 2018). The first finds what the rider can reach. The second runs
backwards, and keeps what leads on to the destination. Both let the rider take any train and pass a
station twice, so no real journey does better than the bounds.
"""

from typing import NamedTuple

import numpy as np

from core.network.trains import Ints
from core.routing.search.compiled import compiled, inlined
from core.routing.search.problem import Problem
from core.routing.search.replay import first_from, stop_at
from core.routing.search.tables import NONE, Records, Tables
from core.timetable.timetable import NEVER, Call, Platform


class Costs(NamedTuple):
    """Of some part of a journey. In a bound, each is the least by itself."""

    arrival_s: int
    transfers: int
    transferring_s: int
    exposure: int


NO_WAY = Costs(NEVER, NEVER, NEVER, NEVER * NEVER)


_COSTS = np.dtype([(name, "i8") for name in Costs._fields])
# A *link* is a train leaving a call, for a rider who has some set of wishes still unmet.
_LINK = np.dtype(
    [
        ("call", "i8"),
        ("departure_s", "i8"),
        ("unmet", "i8"),  # the wishes that are left once it reaches its next call
        ("onward", "i8"),  # the link of the same train from that call, or NONE
        ("later", "i8"),  # the next link to leave the same platform, or NONE
        ("aboard", _COSTS),  # a bound for a rider who is on this train
        ("waiting", _COSTS),  # for one at a transfer, who may also let it go
        ("transferring", _COSTS),  # for one who gets off at its next call to change, from then on
    ]
)


class Corridor(NamedTuple):
    """Links, in a chain along each train and a chain at each platform."""

    links: Records  # of _LINK
    first_links: Ints  # by platform and unmet wishes: the first link to leave, or NONE


@compiled
def corridor_of(tables: Tables, problem: Problem, longest_s: int) -> Corridor:
    """For the journeys that take no longer than that."""
    start_s, end_s = problem.time_s, problem.time_s + longest_s
    if problem.arrive_by:
        start_s, end_s = max(problem.time_s - longest_s, problem.not_before_s), problem.time_s
    low = first_from(tables.connections, 0, len(tables.connections), start_s)
    high = first_from(tables.connections, low, len(tables.connections), end_s + 1)
    connections, platform_count = tables.connections[low:high], 2 * len(problem.stops)

    ready_s = np.full(platform_count, NEVER)
    _scan_forwards(tables, problem, connections, start_s, ready_s, np.full(platform_count, NEVER))
    corridor = Corridor(
        np.empty(len(connections) * (problem.wishes + 1), _LINK),
        np.full((platform_count, problem.wishes + 1), NONE),
    )
    latest_s = np.full(platform_count, -NEVER)
    _scan_backwards(tables, problem, connections, end_s, ready_s, latest_s, corridor)
    return corridor


@inlined
def first_link(
    problem: Problem, corridor: Corridor, platform: Platform, unmet: int, ready_s: int, left: Call
) -> int:
    """The first link that a rider could board, other than the train that they have just left."""
    number: int = corridor.first_links[platform, unmet]
    while number != NONE:
        link = corridor.links[number]
        if link.departure_s >= ready_s and link.call != left:
            return number if link.departure_s <= ready_s + problem.max_wait_s else NONE
        number = link.later
    return NONE


@inlined
def link_after(
    tables: Tables, problem: Problem, corridor: Corridor, off: Call, unmet: int, transfer: Records
) -> int:
    """The first link that a transfer leads to, or NONE."""
    here, there = problem.stops[transfer.start // 2], problem.stops[transfer.end // 2]
    if here.bars_transfer or there.bars_transfer:
        return NONE
    stations = tables.platforms[transfer.start].station, tables.platforms[transfer.end].station
    may_turn = problem.may_double_back or problem.via == stations[0] or problem.via == stations[1]
    if transfer.turns_back and not may_turn:
        return NONE
    unmet &= ~(here.met_by_transfer | there.met_by_transfer)
    ready_s = tables.calls[off].arrival_s + transfer.walk_s
    return first_link(problem, corridor, transfer.end + 0, unmet, ready_s, off)


@inlined
def finishing(tables: Tables, problem: Problem, off: Call, unmet: int) -> Costs:
    """For a rider who gets off at a call and walks to the destination, if they can."""
    stop, call = problem.stops[stop_at(tables, off)], tables.calls[off]
    if unmet or not (stop.is_destination and call.can_alight) or stop.is_avoided:
        return NO_WAY
    arrival_s = call.arrival_s + stop.egress_s
    if problem.arrive_by and not 0 <= problem.time_s - arrival_s <= problem.max_wait_s:
        return NO_WAY
    return Costs(arrival_s, 0, 0, 0)


@inlined
def plus(rest: Costs, transfers: int, transferring_s: int, exposure: int) -> Costs:
    """The rest of the way, with what comes before it."""
    return Costs(
        rest.arrival_s,
        rest.transfers + transfers,
        rest.transferring_s + transferring_s,
        rest.exposure + exposure,
    )


@inlined
def _least(one: Costs, other: Costs) -> Costs:
    return Costs(
        min(one.arrival_s, other.arrival_s),
        min(one.transfers, other.transfers),
        min(one.transferring_s, other.transferring_s),
        min(one.exposure, other.exposure),
    )


@inlined
def _scan_forwards(
    tables: Tables,
    problem: Problem,
    connections: Records,
    start_s: int,
    ready_s: Ints,
    arrived_s: Ints,
) -> None:
    """By platform, fills in the earliest that the rider could be ready to leave it, and arrive."""
    platforms, stops = tables.platforms, problem.stops
    for platform in range(len(ready_s)):
        stop = stops[platform // 2]
        if stop.is_origin and not stop.is_avoided:
            ready_s[platform] = start_s + stop.access_s
    for connection in connections:
        end, arrival_s = connection.end, connection.arrival_s
        if (
            _are_both_positive(
                connection.departure_s - ready_s[connection.start] + 1, arrived_s[end] - arrival_s
            )
            and not stops[end // 2].is_avoided
        ):
            arrived_s[end], ready_s[end] = arrival_s, min(ready_s[end], arrival_s)
            for number in range(platforms[end].first_transfer, platforms[end + 1].first_transfer):
                transfer = tables.transfers[number]
                if not stops[transfer.end // 2].is_avoided:
                    ready_s[transfer.end] = min(ready_s[transfer.end], arrival_s + transfer.walk_s)


@inlined
def _scan_backwards(
    tables: Tables,
    problem: Problem,
    connections: Records,
    end_s: int,
    ready_s: Ints,
    latest_s: Ints,
    corridor: Corridor,
) -> None:
    """Fills in the corridor, and by platform the latest arrival that could still be of use."""
    for platform in range(len(latest_s)):
        if problem.stops[platform // 2].is_destination:
            latest_s[platform] = end_s
    link_count = 0
    for connection in connections[::-1]:
        start, departure_s = connection.start, connection.departure_s
        if not _are_both_positive(
            departure_s - ready_s[start] + 1, latest_s[connection.end] - connection.arrival_s + 1
        ):
            continue
        for unmet in range(problem.wishes + 1):
            link = corridor.links[link_count]
            _fill(link, tables, problem, corridor, connection.call + 0, unmet, end_s)
            if link.aboard.arrival_s == NEVER:
                continue
            corridor.first_links[start, unmet] = link_count
            link_count += 1
            if link.later == NONE:  # the last useful train from this platform
                latest_s[start] = max(latest_s[start], departure_s)
                here, after = tables.platforms[start], tables.platforms[start + 1]
                for transfer in tables.transfers_in[
                    here.first_transfer_in : after.first_transfer_in
                ]:
                    leave_by_s = departure_s - transfer.walk_s
                    latest_s[transfer.start] = max(latest_s[transfer.start], leave_by_s)


@inlined
def _fill(
    link: Records,
    tables: Tables,
    problem: Problem,
    corridor: Corridor,
    on: Call,
    wishes: int,
    end_s: int,
) -> None:
    """Makes the link of a call, from the links that leave after it."""
    links, platforms = corridor.links, tables.platforms
    call, next_call = tables.calls[on], tables.calls[on + 1]
    end, next_stop = next_call.platform, problem.stops[next_call.platform // 2]
    unmet_aboard = wishes & ~problem.stops[call.platform // 2].met_by_calling
    link.call, link.departure_s = on, call.departure_s
    link.unmet = unmet_aboard & ~next_stop.met_by_calling

    transferring = NO_WAY
    if next_call.can_alight and not next_stop.is_avoided:
        for transfer in tables.transfers[
            platforms[end].first_transfer : platforms[end + 1].first_transfer
        ]:
            after = link_after(tables, problem, corridor, on + 1, link.unmet, transfer)
            if after != NONE:
                transferring_s = links[after].departure_s - next_call.arrival_s
                transferring = _least(
                    transferring, plus(links[after].waiting, 1, transferring_s, 0)
                )
    finished = finishing(tables, problem, on + 1, link.unmet)
    alighting = _least(transferring, finished) if finished.arrival_s <= end_s else transferring
    aboard = plus(alighting, 0, 0, next_call.exposure_on_arrival - call.exposure_on_departure)

    onward = corridor.first_links[end, unmet_aboard]
    while onward != NONE and links[onward].call != on + 1:
        onward = links[onward].later if links[onward].departure_s <= next_call.departure_s else NONE
    if onward != NONE:
        exposure = next_call.exposure_on_departure - call.exposure_on_departure
        aboard = _least(aboard, plus(links[onward].aboard, 0, 0, exposure))

    later = corridor.first_links[call.platform, wishes]
    waiting = aboard if call.can_board else NO_WAY
    if later != NONE:
        wait_s = links[later].departure_s - call.departure_s
        waiting = _least(waiting, plus(links[later].waiting, 0, wait_s, 0))

    link.onward, link.later = onward, later
    _store(link.transferring, transferring)
    _store(link.aboard, aboard)
    _store(link.waiting, waiting)


@inlined
def _store(record: Records, costs: Costs) -> None:
    record.arrival_s, record.transfers, record.transferring_s, record.exposure = costs


@inlined
def _are_both_positive(one: int, other: int) -> bool:
    """As one test, which nearly always fails. The processor would often guess two wrongly."""
    return min(one, other) > 0
