"""Yen's algorithm: the paths that pass no station twice, cheapest first.

This stands in for networkx's `shortest_simple_paths`, which is far too slow for two hundred paths
a pair. A spur is only searched once its lower bound comes up, and the search is led straight to
the goal by the exact costs of the graph without bans.
"""

from collections.abc import Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple, TypeAlias

Node: TypeAlias = int
Path: TypeAlias = tuple[Node, ...]


class Graph(NamedTuple):
    """Lists by node. A node with no arcs and nothing to go is a goal."""

    arcs: Sequence[Sequence[tuple[Node, float]]]  # with the cost of the arc and of its end node
    to_go: Sequence[float]  # the least cost from the node's end to a goal
    stations: Sequence[tuple[Hashable, ...]]  # those that the node adds to a path


class _Spur(NamedTuple):
    """The paths that begin with `root` and do not go on to any of `taken`."""

    root: Path
    costs: tuple[float, ...]  # up to each node of the root
    taken: tuple[Node, ...]


def cheapest_paths(
    graph: Graph, source: Node, stretch: float = inf
) -> Iterator[tuple[float, Path]]:
    """Ends before the first path that costs over `stretch` times the cheapest."""
    arcs, to_go, stations = graph
    limit = to_go[source] * stretch
    tie = count()
    queue: list[tuple[float, int, _Spur, _Spur | None]] = []

    def offer(root: Path, costs: tuple[float, ...], taken: tuple[Node, ...]) -> None:
        least = inf
        for node, cost in arcs[root[-1]]:
            if cost + to_go[node] < least and node not in taken:
                least = cost + to_go[node]
        if least < inf and costs[-1] + least <= limit:
            heappush(queue, (costs[-1] + least, next(tie), _Spur(root, costs, taken), None))

    offer((source,), (0.0,), ())
    while queue:
        _, _, spur, found = heappop(queue)
        if found is None:
            if found := _search(graph, spur, limit):
                heappush(queue, (found.costs[-1], next(tie), spur, found))
            continue
        path, costs, _ = found
        passed = {station for node in spur.root for station in stations[node]}
        for end in range(len(spur.root), len(path)):
            taken = spur.taken if end == len(spur.root) else ()
            offer(path[:end], costs[:end], (*taken, path[end]))
            if not passed.isdisjoint(stations[path[end]]):
                break  # the spur crossed itself; its deviations up to here may not
            passed.update(stations[path[end]])
        else:
            yield costs[-1], path


def _search(graph: Graph, spur: _Spur, limit: float) -> _Spur | None:
    """A* from the end of the root, round the root's stations."""
    arcs, to_go, stations = graph
    root, costs, taken = spur
    passed = {station for node in root for station in stations[node]}
    closed = set()
    queue = [(0.0, root, costs)]
    while queue:
        _, path, costs = heappop(queue)
        node = path[-1]
        if node in closed:
            continue
        if not arcs[node]:
            return _Spur(path, costs, ())
        closed.add(node)
        for onto, cost in arcs[node]:
            cost += costs[-1]
            hope = cost + to_go[onto]
            if (
                hope < inf
                and hope <= limit
                and onto not in taken
                and passed.isdisjoint(stations[onto])
            ):
                heappush(queue, (hope, (*path, onto), (*costs, cost)))
        taken = ()
    return None
