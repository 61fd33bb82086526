"""A set of routes with the rides that they begin with in common, so each is replayed once."""

from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import TypeAlias

from core.network.model import Heading, StopIndex
from core.routing.query import Ride, Route

# How many rides come before this one, the ride, and whether it ends a route. A plain tuple,
# because a named one takes twice as long to unpack.
Step: TypeAlias = tuple[int, StopIndex, StopIndex, Heading, bool]
RouteTree: TypeAlias = Sequence[Step]  # depth first


def tree_of(routes: Iterable[Route]) -> RouteTree:
    """No route may be the beginning of another."""
    steps: list[Step] = []
    before: Route = ()
    for route in sorted(set(routes)):
        shared = 0
        while shared < len(before) and before[shared] == route[shared]:
            shared += 1
        steps += [(n, *route[n], n == len(route) - 1) for n in range(shared, len(route))]
        before = route
    return steps


def routes_in(tree: RouteTree) -> Iterator[Route]:
    route: Route = ()
    for depth, board, alight, heading, is_last in tree:
        route = (*route[:depth], Ride(board, alight, heading))
        if is_last:
            yield route


def route_count(tree: RouteTree) -> int:
    return sum(map(itemgetter(-1), tree))
