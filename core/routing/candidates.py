"""Candidate routes between two stations. They depend on neither the clock nor the rider."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from heapq import heapify, heappop, heappush
from itertools import accumulate, islice
from math import inf
from operator import sub
from typing import NamedTuple

from core.network.model import Line, Station, StopIndex
from core.routing.key_graph import LOAD_PERIODS_S, Edge, EdgeIndex, KeyGraph, Place
from core.routing.query import Ride, Route
from core.routing.sensible import MAX_TRANSFERS
from core.routing.shortlist import RARE_LUCK, SOME_LUCK, Usual, could_win
from core.routing.yen import Graph, cheapest_paths

PAPER_K = 3
_KEPT_DESTINATIONS = 1024  # over all views; about 25 kB each in Shanghai


@dataclass(frozen=True)
class View:
    """One way to price a route as a plain sum, standing in for a family of riders and hours."""

    riding: float = 1.0  # for each minute on a train
    load: float = 0.0  # for each load-minute
    period: int = 0  # whose loads: see LOAD_PERIODS_S
    changing: float = 1.0  # for each minute of walking and waiting at a transfer
    longest_wait_min: float = inf  # a lucky rider waits no longer than this
    routes: int = PAPER_K  # how many to keep
    stretch: float = inf  # none that costs more than this many times the cheapest


# The paper's cost: riding + k transfer times + (k + 1) mean waits.
PAPER = View()
# Tuned against the exact search on Shanghai. A few deep views do better than many shallow ones,
# because most of what they miss is a lucky connection.
VARIED = (
    View(longest_wait_min=1, routes=6, stretch=1.15),  # fastest, when connections are lucky
    View(changing=6, longest_wait_min=3, routes=20, stretch=2),  # few and short transfers
    View(riding=0.05, load=1, period=1, changing=0.7, longest_wait_min=1, routes=100, stretch=1.8),
    # Least crowded, at each time of day.
    View(riding=0.1, load=1, period=0, changing=0.15, longest_wait_min=1, routes=12, stretch=1.2),
    View(riding=0.1, load=1, period=1, changing=0.1, longest_wait_min=1, routes=40, stretch=1.3),
    View(riding=0.1, load=1, period=2, changing=0.15, longest_wait_min=1, routes=25, stretch=1.2),
)


class _Prices(NamedTuple):
    along: list[list[float]]  # by edge: the cost from its start to each of its stops
    wholes: list[float]  # and to its last
    turns: list[list[tuple[EdgeIndex, float]]]  # by edge: each turn, and the cost of making it
    turns_into: list[list[tuple[EdgeIndex, float]]]
    arcs: list[list[tuple[EdgeIndex, float]]]  # each turn, with the whole of the edge after it


class _Found(NamedTuple):
    cost: float
    way: tuple[Hashable, tuple[Line, ...]]  # routes alike in their stations and lines are one
    start: Place
    edges: Sequence[EdgeIndex]  # after the first


class Candidates:
    def __init__(self, graph: KeyGraph) -> None:
        self.graph = graph
        self._walks_min = [
            {onto: turn["walk_min"] for onto, turn in graph.turns[edge].items()}
            for edge in range(len(graph.edges))
        ]
        self._lines = [graph.network.stops[edge.stops[0]].line for edge in graph.edges]
        self._stations_added = [edge.stations[1:] for edge in graph.edges]
        self._totals = [_totals_along(edge) for edge in graph.edges]
        self._prices = lru_cache(None)(self._price)
        self._towards = lru_cache(_KEPT_DESTINATIONS)(self._aim)

    def shortest(
        self,
        origin: Station,
        destination: Station,
        k: int,
        banned: frozenset[StopIndex] = frozenset(),
    ) -> list[tuple[float, Route]]:
        """Yen's k shortest routes, each with its cost in minutes."""
        found = islice(self._routes(origin, destination, PAPER, banned), k)
        return [(each.cost, self._restore(each, destination)) for each in found]

    def best(self, origin: Station, destination: Station, view: View) -> list[tuple[float, Route]]:
        found = self._best(origin, destination, view)
        return [(each.cost, self._restore(each, destination)) for each in found]

    def varied(self, origin: Station, destination: Station) -> tuple[list[Route], list[Route]]:
        """The paper's shortest routes with the other likely winners, and then the long shots."""
        shortest = self._best(origin, destination, PAPER)
        others = [each for view in VARIED for each in self._best(origin, destination, view)]
        by_way: dict[object, _Found] = {}
        for each in shortest + others:
            by_way.setdefault(each.way, each)
        found = list(by_way.values())
        if not found:
            return [], []
        usual = [self._usual(each, destination) for each in found]
        odds = zip(found, could_win(usual, SOME_LUCK), could_win(usual, RARE_LUCK), strict=True)
        likely = [self._restore(each, destination) for each in shortest]
        long_shots: list[Route] = []
        for each, is_likely, is_possible in odds:
            if is_likely or is_possible:
                (likely if is_likely else long_shots).append(self._restore(each, destination))
        splits = (each for route in likely for each in self.graph.short_turns.splits(route))
        return likely + [each for each in splits if len(each) <= MAX_TRANSFERS + 1], long_shots

    def minutes_to(self, destination: Station) -> list[float]:
        """The cost of the shortest route from each of the network's stations."""
        return [
            0
            if origin is destination
            else self._attach(origin, destination, PAPER, frozenset())[0].to_go[-1]
            for origin in self.graph.network.stations.values()
        ]

    def _best(self, origin: Station, destination: Station, view: View) -> list[_Found]:
        found = islice(self._routes(origin, destination, view, frozenset()), view.routes)
        return [each for each in found if len(each.way[1]) <= MAX_TRANSFERS + 1]

    def _routes(
        self, origin: Station, destination: Station, view: View, banned: frozenset[StopIndex]
    ) -> Iterator[_Found]:
        graph, starts = self._attach(origin, destination, view, banned)
        lines, walks_min = self._lines, self._walks_min
        seen = set()
        for cost, path in cheapest_paths(graph, len(graph.arcs) - 1, view.stretch):
            start, edges = starts[path[1] - len(lines)], path[2:]
            at = start.edge
            stations, ridden = [*graph.stations[path[1]]], [lines[at]]
            for onto in edges:
                stations += graph.stations[onto]
                if walks_min[at][onto] is not None:
                    ridden.append(lines[onto])
                at = onto
            if (way := (tuple(stations), tuple(ridden))) not in seen:
                seen.add(way)
                yield _Found(cost, way, start, edges)

    def _price(self, view: View) -> _Prices:
        edges = self.graph.edges
        along = [_costs_along(edge, view) for edge in edges]
        wholes = [each[-1] for each in along]
        prices = _Prices(
            along, wholes, [[] for _ in edges], [[] for _ in edges], [[] for _ in edges]
        )
        for start, onto, turn in self.graph.turns.edges(data=True):
            walk_min = turn["walk_min"]
            cost = 0 if walk_min is None else view.changing * (walk_min + _wait(edges[onto], view))
            prices.turns[start].append((onto, cost))
            prices.turns_into[onto].append((start, cost))
            prices.arcs[start].append((onto, cost + wholes[onto]))
        return prices

    def _aim(self, destination: Station, view: View, banned: frozenset[StopIndex]) -> Graph:
        """The graph with each edge that reaches the destination ending there."""
        edges, prices = self.graph.edges, self._prices(view)
        ends = {edge: at for edge, at in reversed(self.graph.places[destination]) if at > 0}
        costs = list(prices.wholes)
        stations, repriced = list(self._stations_added), set(ends)
        for edge, position in ends.items():
            costs[edge], stations[edge] = prices.along[edge][position], stations[edge][:position]
        for edge, each in enumerate(edges) if banned else ():
            if not banned.isdisjoint(each.stops[: len(stations[edge]) + 1]):
                costs[edge] = inf
                repriced.add(edge)

        to_go = [inf] * len(edges)
        for edge in ends:
            to_go[edge] = 0.0
        ahead: list[EdgeIndex | None] = [None] * len(edges)
        queue = [(0.0, edge) for edge in ends]
        heapify(queue)
        while queue:
            cost, edge = heappop(queue)
            if cost == to_go[edge]:
                cost += costs[edge]
                for before, turn in prices.turns_into[edge]:
                    if (total := cost + turn) < to_go[before]:
                        to_go[before], ahead[before] = total, edge
                        heappush(queue, (total, before))
        arcs = list(prices.arcs)  # all but a few are the same for every destination
        for edge in {before for each in repriced for before, _ in prices.turns_into[each]}:
            arcs[edge] = [(onto, turn + costs[onto]) for onto, turn in prices.turns[edge]]
        for edge in ends:
            arcs[edge] = []
        return Graph(arcs, to_go, ahead, stations)

    def _attach(
        self, origin: Station, destination: Station, view: View, banned: frozenset[StopIndex]
    ) -> tuple[Graph, list[Place]]:
        """Add a node for the rest of each edge through the origin, and last, the origin's own."""
        edges, prices = self.graph.edges, self._prices(view)
        aimed = self._towards(destination, view, banned)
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
        for place in self.graph.places[origin]:
            edge = edges[place.edge]
            ahead = edge.stations[place.position + 1 :]
            onward: list[tuple[int, float]] = []
            if destination in ahead:
                ahead = ahead[: ahead.index(destination) + 1]
            else:
                # The destination may lie behind the origin on this edge, so its arcs will not do.
                onward = [
                    (onto, turn + prices.along[onto][len(aimed.stations[onto])])
                    for onto, turn in prices.turns[place.edge]
                    if banned.isdisjoint(edges[onto].stops[: len(aimed.stations[onto]) + 1])
                ]
            end = place.position + len(ahead)
            if (
                not ahead
                or origin in ahead
                or not banned.isdisjoint(edge.stops[place.position : end + 1])
            ):
                continue
            along = prices.along[place.edge]
            first_arcs.append(
                (len(arcs), view.riding * _wait(edge, view) + along[end] - along[place.position])
            )
            starts.append(place)
            add(onward, ahead)
        add(first_arcs, (origin,))
        return Graph(arcs, to_go, next_nodes, stations), starts

    def _restore(self, found: _Found, destination: Station) -> Route:
        """A path of key edges as rides."""
        edges = self.graph.edges
        at, position = found.start
        board, heading = edges[at].stops[position], edges[at].heading
        rides = []
        for onto in found.edges:
            if self._walks_min[at][onto] is not None:
                rides.append(Ride(board, edges[at].stops[-1], heading))
                board, heading = edges[onto].stops[0], edges[onto].heading
            at, position = onto, 0
        end = edges[at].stations.index(destination, position + 1)
        return *rides, Ride(board, edges[at].stops[end], heading)

    def _usual(self, found: _Found, destination: Station) -> Usual:
        edges, totals = self.graph.edges, self._totals
        at, position = found.start
        before, whole = totals[at][position], []
        walking = waits = squares = 0.0
        for onto in found.edges:
            whole.append(totals[at][-1])
            if (walk_min := self._walks_min[at][onto]) is not None:
                walking += walk_min
                waits += edges[onto].mean_wait_min
                squares += edges[onto].mean_wait_min ** 2
            at, position = onto, 0
        whole.append(totals[at][edges[at].stations.index(destination, position + 1)])
        riding, *load_minutes = map(sub, map(sum, zip(*whole, strict=True)), before)
        first_wait = edges[found.start.edge].mean_wait_min
        return Usual(riding, walking, first_wait, waits, squares, load_minutes)


def _totals_along(edge: Edge) -> list[tuple[float, ...]]:
    """From an edge's start to each of its stops: minutes, then load-minutes by period."""
    views = [View(riding=0, load=1, period=period) for period in range(len(LOAD_PERIODS_S))]
    return list(zip(*(_costs_along(edge, view) for view in (PAPER, *views)), strict=True))


def _costs_along(edge: Edge, view: View) -> list[float]:
    segments = zip(edge.minutes, edge.loads, strict=True)
    costs = (
        minutes * (view.riding + view.load * loads[view.period]) for minutes, loads in segments
    )
    return [0.0, *accumulate(costs)]


def _wait(edge: Edge, view: View) -> float:
    return min(edge.mean_wait_min, view.longest_wait_min)
