"""The cheapest routes from many stations to one, on the key graph. Compiled.

The costs and the routes are those of `ShortestRoutes`, which suits one pair at a time. Here, each
destination's exact costs to go lead a best-first search straight to it from every origin.

A *place* is a position on an edge. Places are numbered edge by edge.
"""

from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import accumulate
from math import inf
from typing import NamedTuple

import numpy as np

from core.crowding.pipeline.riders import UNKNOWN, Floats
from core.network.trains import Ints
from core.routing.key_graph.graph import KeyGraph
from core.routing.limits import MAX_RIDES
from core.routing.search.compiled import entry_point, inlined

# The search for one pair keeps the routes that it has by then. It takes about 100 steps.
_MAX_STEPS = 100_000
# A step is one stay on an edge: the step before it, its two places, and the rides begun so far.
_BEFORE, _START, _END, _RIDES = range(4)
_HASH_FACTOR = 1_000_003


class FlatGraph(NamedTuple):
    """A key graph as arrays. Costs are in minutes."""

    station_count: int
    # By place.
    edges: Ints
    stations: Ints
    stops: Ints
    lines: Ints
    along_min: Floats  # from the start of its edge
    # By edge. Those that give where its places and its turns begin have one more element.
    first_places: Ints
    first_turns: Ints
    directions: Ints
    waits_min: Floats
    # By turn.
    onto: Ints  # the first place of the next edge
    turns_min: Floats
    transfers: Ints  # 1 for a change of trains, and 0 for staying on


def flatten(
    graph: KeyGraph, transfer_factor: float = 1, longest_wait_min: float = inf
) -> FlatGraph:
    """A minute at a transfer costs `transfer_factor`, and no wait counts beyond the longest."""
    network, edges = graph.network, graph.edges
    line_numbers = {line: number for number, line in enumerate(network.lines.values())}
    stops = [stop for edge in edges for stop in edge.stops]
    first_places = _ints(accumulate((len(edge.stops) for edge in edges), initial=0))
    waits_min = np.array([min(edge.mean_wait_min, longest_wait_min) for edge in edges], dtype=float)
    leaving = [graph.turns[index] for index in range(len(edges))]
    onto = _ints(index for turns in leaving for index in turns)
    walks_min = np.array(  # NaN for staying on
        [turn["walk_min"] for turns in leaving for turn in turns.values()], dtype=float
    )
    return FlatGraph(
        station_count=len(network.stations),
        edges=np.repeat(np.arange(len(edges)), np.diff(first_places)),
        stations=_ints(network.station_numbers[network.stops[stop].station] for stop in stops),
        stops=_ints(stops),
        lines=_ints(line_numbers[network.stops[stop].line] for stop in stops),
        along_min=np.array([at for edge in edges for at in accumulate(edge.minutes, initial=0.0)]),
        first_places=first_places,
        first_turns=_ints(accumulate(map(len, leaving), initial=0)),
        directions=_ints(edge.direction for edge in edges),
        waits_min=waits_min,
        onto=first_places[onto],
        turns_min=np.nan_to_num(transfer_factor * (walks_min + waits_min[onto])),
        transfers=np.isfinite(walks_min).astype(np.int64),
    )


def least_minutes(graph: FlatGraph) -> Floats:
    """The least cost by origin and destination. Infinite where there is no way."""
    minutes = np.full((graph.station_count, graph.station_count), inf)
    for destination in range(graph.station_count):
        to_go_min = _aim(graph, destination)[1]
        np.minimum.at(
            minutes[:, destination], graph.stations, graph.waits_min[graph.edges] + to_go_min
        )
    np.fill_diagonal(minutes, 0)
    return minutes


def cheapest_routes(
    graph: FlatGraph, origins: Ints, destination: int, most: int, stretch: float
) -> tuple[Floats, Ints]:
    """Up to `most` routes from each origin that pass no station twice, the cheapest first.

    None costs over `stretch` times the least. Returns their costs by origin and rank, infinite
    where there is no route; and by ride too, the places of boarding and alighting, or UNKNOWN.
    """
    costs_min = np.full((len(origins), most), inf)
    rides = np.full((len(origins), most, MAX_RIDES, 2), UNKNOWN, dtype=np.int64)
    _search(graph, origins, destination, *_aim(graph, destination), stretch, costs_min, rides)
    return costs_min, rides


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def _aim(graph: FlatGraph, destination: int) -> tuple[Ints, Floats]:
    """By place: where one who rides on from it leaves its edge, and the least cost to go."""
    places = np.arange(len(graph.edges))
    is_last = places + 1 == graph.first_places[graph.edges + 1]
    stopping = np.flatnonzero(is_last | (graph.stations == destination))
    ends = np.where(is_last, places, stopping[np.searchsorted(stopping, places + ~is_last)])
    riding_min = np.where(is_last, inf, graph.along_min[ends] - graph.along_min)
    to_go_min = np.where(graph.stations[ends] == destination, riding_min, inf)
    _relax(graph, riding_min, to_go_min)
    return ends, to_go_min


@entry_point
def _relax(graph: FlatGraph, riding_min: Floats, to_go_min: Floats) -> None:
    """Bellman and Ford's method: lower the costs to go, until no turn gives a lower one."""
    has_changed = True
    while has_changed:
        has_changed = False
        for edge in range(len(graph.waits_min)):
            onward_min = inf
            for turn in range(graph.first_turns[edge], graph.first_turns[edge + 1]):
                onward_min = min(onward_min, graph.turns_min[turn] + to_go_min[graph.onto[turn]])
            for place in range(graph.first_places[edge], graph.first_places[edge + 1]):
                if riding_min[place] + onward_min < to_go_min[place]:
                    to_go_min[place], has_changed = riding_min[place] + onward_min, True


@entry_point
def _search(
    graph: FlatGraph,
    origins: Ints,
    destination: int,
    ends: Ints,
    to_go_min: Floats,
    stretch: float,
    costs_min: Floats,
    rides: Ints,
) -> None:
    """Fill `costs_min` and `rides`, as `cheapest_routes` returns them."""
    steps = np.empty((_MAX_STEPS, 4), dtype=np.int64)
    passed = np.zeros(graph.station_count, dtype=np.int64)
    ways = np.empty(costs_min.shape[1], dtype=np.int64)
    visit = 0
    for row in range(len(origins)):
        queue = [(0.0, 0)][:0]  # each step, after the least that a route through it can cost
        count = found = 0
        for place in range(len(graph.stations)):
            if graph.stations[place] == origins[row] != destination and to_go_min[place] < inf:
                _put(steps, count, UNKNOWN, place, ends[place], 1)
                heappush(queue, (graph.waits_min[graph.edges[place]] + to_go_min[place], count))
                count += 1
        limit_min = stretch * queue[0][0] if queue else 0.0
        while queue and found < len(ways) and queue[0][0] <= limit_min:
            bound_min, step = heappop(queue)
            visit += 1
            passed[origins[row]] = visit
            if _passes_twice(graph, steps, step, passed, visit):
                continue
            start, end = steps[step, _START], steps[step, _END]
            if graph.stations[end] == destination:
                ways[found] = _way(graph, steps, step)
                if not _is_repeat(ways, found):
                    costs_min[row, found] = bound_min
                    _write_rides(steps, step, rides[row, found])
                    found += 1
                continue
            spent_min = bound_min - to_go_min[start] + graph.along_min[end] - graph.along_min[start]
            edge = graph.edges[end]
            for turn in range(graph.first_turns[edge], graph.first_turns[edge + 1]):
                onto, ride_count = graph.onto[turn], steps[step, _RIDES] + graph.transfers[turn]
                least_min = spent_min + graph.turns_min[turn] + to_go_min[onto]
                if least_min <= limit_min and ride_count <= MAX_RIDES and count < _MAX_STEPS:
                    _put(steps, count, step, onto, ends[onto], ride_count)
                    heappush(queue, (least_min, count))
                    count += 1


@inlined
def _put(steps: Ints, step: int, before: int, start: int, end: int, ride_count: int) -> None:
    steps[step, _BEFORE], steps[step, _RIDES] = before, ride_count
    steps[step, _START], steps[step, _END] = start, end


@inlined
def _passes_twice(graph: FlatGraph, steps: Ints, step: int, passed: Ints, visit: int) -> bool:
    """Marks the stations up to that step with `visit`, and says whether one was so marked."""
    while step != UNKNOWN:
        for place in range(steps[step, _START] + 1, steps[step, _END] + 1):
            if passed[graph.stations[place]] == visit:
                return True
            passed[graph.stations[place]] = visit
        step = steps[step, _BEFORE]
    return False


@inlined
def _way(graph: FlatGraph, steps: Ints, step: int) -> int:
    """A hash of a route's stations and lines, but not of where it changes on shared track."""
    stations = lines = 0
    while step != UNKNOWN:
        start, before = steps[step, _START], steps[step, _BEFORE]
        for place in range(steps[step, _END], start, -1):
            stations = stations * _HASH_FACTOR + graph.stations[place] + 1
        if before == UNKNOWN or steps[before, _RIDES] < steps[step, _RIDES]:
            lines = lines * _HASH_FACTOR + graph.lines[start] + 1
        step = before
    return stations ^ (lines * _HASH_FACTOR**3)


@inlined
def _is_repeat(ways: Ints, last: int) -> bool:
    earlier = 0
    while ways[earlier] != ways[last]:
        earlier += 1
    return earlier < last


@inlined
def _write_rides(steps: Ints, step: int, rides: Ints) -> None:
    while step != UNKNOWN:
        ride = steps[step, _RIDES] - 1
        rides[ride, 0] = steps[step, _START]
        if rides[ride, 1] == UNKNOWN:
            rides[ride, 1] = steps[step, _END]
        step = steps[step, _BEFORE]
