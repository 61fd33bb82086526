"""The K shortest routes between two stations, by Yen's algorithm on the key graph.

As in Dai and Song (2022), a route with k transfers costs its riding, k walks and k + 1 mean waits.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from itertools import accumulate, islice
from math import inf

from core.network.infrastructure import Station, StopIndex
from core.routing.key_graph.graph import EdgeIndex, EdgePosition, KeyGraph
from core.routing.key_graph.yen import Graph, cheapest_paths
from core.routing.route import Ride, Route

_KEPT_DESTINATIONS = 512  # about 25 kB each in Shanghai
# A way has a path for each choice among its stops' variants, and those can be millions.
_MOST_PATHS_WITH_VARIANTS = 200


class ShortestRoutes:
    """Costs are in minutes."""

    def __init__(self, graph: KeyGraph) -> None:
        self.graph = graph
        edges = graph.edges
        self._waits = [edge.mean_wait_min for edge in edges]
        # By edge: the cost from its start to each of its stops.
        self._along = [[0.0, *accumulate(edge.minutes)] for edge in edges]
        # By edge: the edges that it leads to, and is reached from, with the cost of the turn.
        self._turns: list[list[tuple[EdgeIndex, float]]] = [[] for _ in edges]
        self._turns_in: list[list[tuple[EdgeIndex, float]]] = [[] for _ in edges]
        self._transfers: set[tuple[EdgeIndex, EdgeIndex]] = set()
        for start, onto, turn in graph.turns.edges(data=True):
            cost = 0.0
            if turn["walk_min"] is not None:
                cost = turn["walk_min"] + self._waits[onto]
                self._transfers.add((start, onto))
            self._turns[start].append((onto, cost))
            self._turns_in[onto].append((start, cost))
        has_variants = any(stop.variant for stop in graph.network.stops)
        self._most_paths = _MOST_PATHS_WITH_VARIANTS if has_variants else None
        self._towards = lru_cache(_KEPT_DESTINATIONS)(self._aim)

    def between(
        self,
        origin: Station,
        destination: Station,
        k: int,
        avoided: frozenset[StopIndex] = frozenset(),
    ) -> list[tuple[float, Route]]:
        """Each with its cost."""
        return list(islice(self._routes(origin, destination, avoided), k))

    def _routes(
        self, origin: Station, destination: Station, avoided: frozenset[StopIndex]
    ) -> Iterator[tuple[float, Route]]:
        graph, starts = self._attach(origin, destination, avoided)
        stops, seen = self.graph.network.stops, set()
        for cost, path in islice(cheapest_paths(graph, len(graph.arcs) - 1), self._most_paths):
            route = self._restore(starts[path[1] - len(self.graph.edges)], path[2:], destination)
            # Routes that differ only in where they change on shared track are one.
            stations = tuple(station for node in path for station in graph.stations[node])
            if (way := (stations, *(stops[ride.board].line for ride in route))) not in seen:
                seen.add(way)
                yield cost, route

    def _aim(self, destination: Station, avoided: frozenset[StopIndex]) -> Graph:
        """The graph with each edge that reaches the destination ending there."""
        edges = self.graph.edges
        ends = {edge: at for edge, at in reversed(self.graph.positions[destination]) if at > 0}
        stations, costs = [], []
        for index, edge in enumerate(edges):
            last = ends.get(index, len(edge.minutes))
            stations.append(edge.stations[1 : last + 1])
            costs.append(
                self._along[index][last] if avoided.isdisjoint(edge.stops[: last + 1]) else inf
            )

        to_go = [0.0 if index in ends else inf for index in range(len(edges))]
        ahead: list[EdgeIndex | None] = [None] * len(edges)
        queue = [(0.0, index) for index in ends]
        heapify(queue)
        while queue:
            cost, index = heappop(queue)
            if cost == to_go[index]:
                for before, turn in self._turns_in[index]:
                    if (total := cost + costs[index] + turn) < to_go[before]:
                        to_go[before], ahead[before] = total, index
                        heappush(queue, (total, before))
        arcs = [
            [] if index in ends else [(onto, turn + costs[onto]) for onto, turn in turns]
            for index, turns in enumerate(self._turns)
        ]
        return Graph(arcs, to_go, ahead, stations)

    def _attach(
        self, origin: Station, destination: Station, avoided: frozenset[StopIndex]
    ) -> tuple[Graph, list[EdgePosition]]:
        """Add a node for the rest of each edge through the origin, and last, the origin's own."""
        edges, aimed = self.graph.edges, self._towards(destination, avoided)
        arcs, stations = list(aimed.arcs), list(aimed.stations)
        to_go, next_nodes = list(aimed.to_go), list(aimed.ahead)

        def add(onward: list[tuple[int, float]], passed: tuple[Station, ...]) -> None:
            options = ((cost + to_go[node], node) for node, cost in onward)
            least, node = min(options, default=(0.0 if passed[-1] is destination else inf, None))
            arcs.append(onward)
            stations.append(passed)
            to_go.append(least)
            next_nodes.append(node)

        starts, first_arcs = [], []
        for start in self.graph.positions[origin]:
            index, first = start
            ahead = edges[index].stations[first + 1 :]
            onward: list[tuple[int, float]] = []
            if destination in ahead:
                ahead = ahead[: ahead.index(destination) + 1]
            else:
                # The destination may lie behind the origin on this edge, so its arcs will not do.
                onward = [
                    (onto, turn + self._along[onto][len(aimed.stations[onto])])
                    for onto, turn in self._turns[index]
                    if avoided.isdisjoint(edges[onto].stops[: len(aimed.stations[onto]) + 1])
                ]
            last = first + len(ahead)
            if (
                ahead
                and origin not in ahead
                and avoided.isdisjoint(edges[index].stops[first : last + 1])
            ):
                riding = self._along[index][last] - self._along[index][first]
                first_arcs.append((len(arcs), self._waits[index] + riding))
                starts.append(start)
                add(onward, ahead)
        add(first_arcs, (origin,))
        return Graph(arcs, to_go, next_nodes, stations), starts

    def _restore(
        self, start: EdgePosition, path: Sequence[EdgeIndex], destination: Station
    ) -> Route:
        """A path of key edges as rides."""
        edges = self.graph.edges
        at, position = start
        board, direction = edges[at].stops[position], edges[at].direction
        rides = []
        for onto in path:
            if (at, onto) in self._transfers:
                rides.append(Ride(board, edges[at].stops[-1], direction))
                board, direction = edges[onto].stops[0], edges[onto].direction
            at, position = onto, 0
        end = edges[at].stations.index(destination, position + 1)
        return *rides, Ride(board, edges[at].stops[end], direction)
