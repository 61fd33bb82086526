"""The key-station graph of Dai and Song (2022): each run of plain stations becomes one edge.

A rider's choices are turns from one edge onto another: staying on, or changing trains. The graph
is kept in that form, edges as nodes and turns as arcs, so that a branch, an express and a ring
need no special case, and two walks can never follow each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from core.network.calendar import MINUTE_S
from core.network.infrastructure import Direction, Segment, Station, StopIndex
from core.network.model import Network
from core.timetable.service_day import ServiceDay

EdgeIndex: TypeAlias = int  # a position in KeyGraph.edges

_LONGEST_MEAN_WAIT_MIN = 30


class _Service(NamedTuple):
    """A segment's service on a usual day."""

    direction: Direction
    minutes: float
    mean_wait_min: float


@dataclass(frozen=True, eq=False)
class Edge:
    """The way from one key station to the next, on one line."""

    stops: tuple[StopIndex, ...]
    stations: tuple[Station, ...]
    direction: Direction
    mean_wait_min: float
    minutes: tuple[float, ...]  # by segment


class EdgePosition(NamedTuple):
    """Where a station lies on an edge."""

    edge: EdgeIndex
    position: int  # in the edge's stops


class KeyGraph:
    """Built from the usual service of the days given."""

    def __init__(self, network: Network, days: Sequence[ServiceDay]) -> None:
        self.network = network
        services = dict(pair for day in reversed(days) for pair in _services(day))
        turns = _segment_turns(network, days, services)
        runs = list(_runs(turns))

        self.edges = [_edge(network, run, services) for run in runs]
        starting = {run[0]: index for index, run in enumerate(runs)}
        # An arc has `walk_min` if it is a change of trains, and None if the rider stays on.
        self.turns: nx.DiGraph[EdgeIndex] = nx.DiGraph()
        self.turns.add_nodes_from(range(len(runs)))
        for index, run in enumerate(runs):
            for onto, turn in turns[run[-1]].items():
                self.turns.add_edge(index, starting[onto], **turn)

        self.positions: dict[Station, list[EdgePosition]] = {
            station: [] for station in network.stops_at
        }
        for index, edge in enumerate(self.edges):
            for position, station in enumerate(edge.stations):
                self.positions[station].append(EdgePosition(index, position))


def _services(day: ServiceDay) -> Iterator[tuple[Segment, _Service]]:
    timetable = day.timetable
    leaving = timetable.leaving
    own = timetable.day_offsets[timetable.trip_of[leaving]] == 0
    calls, numbers = leaving[own], timetable.segment_of[own]
    order = np.argsort(numbers, kind="stable")
    distinct, starts = np.unique(numbers[order], return_index=True)
    calls = calls[order]
    if not len(calls):
        return

    departures_s = timetable.departures_s[calls]
    trains = np.diff(starts, append=len(calls))
    riding_s = timetable.arrivals_s[calls + 1] - timetable.arrivals_s[calls]
    minutes = np.add.reduceat(riding_s, starts) / trains / MINUTE_S
    span_s = np.maximum.reduceat(departures_s, starts) - np.minimum.reduceat(departures_s, starts)
    gaps = trains - 1
    waits_min = np.where(gaps > 0, span_s / np.maximum(gaps, 1) / 2 / MINUTE_S, np.inf)
    for row, number in enumerate(distinct.tolist()):
        yield (
            timetable.segments[number],
            _Service(
                timetable.trip_at(int(calls[starts[row]])).pattern.direction,
                float(minutes[row]),
                min(float(waits_min[row]), _LONGEST_MEAN_WAIT_MIN),
            ),
        )


def _segment_turns(
    network: Network, days: Iterable[ServiceDay], services: Iterable[Segment]
) -> "nx.DiGraph[Segment]":
    """The full graph: every way to get from one segment onto another, short of turning back."""
    turns: nx.DiGraph[Segment] = nx.DiGraph()
    turns.add_nodes_from(sorted(services))
    for pattern in {pattern: None for day in days for pattern in day.timetable.patterns}:
        for arriving, leaving in set(pairwise(pairwise(pattern.stops))):
            if arriving in turns and leaving in turns:
                turns.add_edge(arriving, leaving, walk_min=None)

    onward: dict[StopIndex, list[Segment]] = defaultdict(list)
    for segment in turns:
        onward[segment[0]].append(segment)

    def station(stop: StopIndex) -> Station:
        return network.stops[stop].station

    def is_mid_shared_track(arriving: Segment, leaving: Segment, walk_s: int) -> bool:
        """On shared track, changing at its first or last station stands for all between."""

        def is_as_easy(start: StopIndex, end: StopIndex) -> bool:
            transfer = network.transfers[start].get(end)
            return (
                station(start) is station(end)
                and transfer is not None
                and transfer.walk_s <= walk_s
            )

        return any(
            is_as_easy(ahead, leaving[1]) for _, ahead in turns.successors(arriving)
        ) and any(is_as_easy(arriving[0], behind) for behind, _ in turns.predecessors(leaving))

    transfers = [
        (arriving, leaving, {"walk_min": transfer.walk_s / MINUTE_S})
        for arriving in turns
        for board, transfer in network.transfers[arriving[1]].items()
        for leaving in onward[board]
        if not turns.has_edge(arriving, leaving)
        and station(leaving[1]) is not station(arriving[0])
        and not is_mid_shared_track(arriving, leaving, transfer.walk_s)
    ]
    turns.add_edges_from(transfers)
    return turns


def _runs(turns: "nx.DiGraph[Segment]") -> Iterator[list[Segment]]:
    """Chains of segments along which a rider has no choice but to stay on."""
    plain: nx.DiGraph[Segment] = nx.DiGraph()
    plain.add_nodes_from(turns)
    plain.add_edges_from(
        (arriving, leaving)
        for arriving, leaving, turn in turns.edges(data=True)
        if turn["walk_min"] is None and turns.out_degree(arriving) == turns.in_degree(leaving) == 1
    )
    for chain in nx.weakly_connected_components(plain):
        # A ring with no interchange has no natural start.
        start = min(chain, key=lambda segment: (plain.in_degree(segment), segment))
        yield list(nx.dfs_preorder_nodes(plain, start))


def _edge(network: Network, run: list[Segment], services: dict[Segment, _Service]) -> Edge:
    stops = (run[0][0], *(segment[1] for segment in run))
    along = [services[segment] for segment in run]
    return Edge(
        stops=stops,
        stations=tuple(network.stops[stop].station for stop in stops),
        direction=along[0].direction,
        mean_wait_min=max(service.mean_wait_min for service in along),
        minutes=tuple(service.minutes for service in along),
    )
