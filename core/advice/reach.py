"""Which stations a set of trains joins, whatever their times.

It is far quicker than making a day's timetable, and so rules days out before any search.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from core.network.infrastructure import Station
from core.network.model import Network
from core.network.trains import Pattern
from core.routing.query import Query


def reach(
    network: Network, query: Query, patterns: Iterable[Pattern], *, backwards: bool = False
) -> set[Station]:
    """Where a rider might get to from the origin; or, backwards, might come from to the end."""
    avoided = query.avoided_stops(network)
    onward: dict[Station, set[Station]] = defaultdict(set)
    for segment in {segment for pattern in patterns for segment in pairwise(pattern.stops)}:
        if avoided.isdisjoint(segment):
            start, end = segment[::-1] if backwards else segment
            onward[network.stops[start].station].add(network.stops[end].station)
    reached = set(query.end_walks_s(network)[backwards])
    unexplored = list(reached)
    while unexplored:
        station = unexplored.pop()
        linked = network.linked(station, inwards=backwards, step_free=query.step_free)
        new = onward[station].union(linked) - reached
        reached |= new
        unexplored += new
    return reached


def might_connect(network: Network, query: Query, patterns: Iterable[Pattern]) -> bool:
    """If not, no journey on those trains makes the trip."""
    return not reach(network, query, patterns).isdisjoint(query.end_walks_s(network)[1])
