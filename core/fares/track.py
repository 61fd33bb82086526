"""The shortest distances along a set of track."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush
from typing import NamedTuple

_NO_WAY = -1


class Span(NamedTuple):
    """The track between two neighbouring fare points, which is as long both ways."""

    start: int
    end: int
    distance_m: int
    margin_m: int  # how far out a distance over this span may be


class Way(NamedTuple):
    """The shortest track between two fare points."""

    distance_m: int
    margin_m: int  # the widest of its spans'


class Track:
    """Finds the distances from a fare point when they are first asked for, and keeps them."""

    def __init__(self, spans: Iterable[Span], points: int) -> None:
        self._points = points
        self._neighbours: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for start, end, distance_m, margin_m in spans:
            self._neighbours[start].append((end, distance_m, margin_m))
            self._neighbours[end].append((start, distance_m, margin_m))
        self._found: dict[int, tuple[array[int], array[int]]] = {}

    def between(self, start: int, end: int) -> Way | None:
        """None if no track joins them."""
        if start not in self._found:
            self._found[start] = self._from(start)
        distances_m, margins_m = self._found[start]
        return None if distances_m[end] == _NO_WAY else Way(distances_m[end], margins_m[end])

    def _from(self, start: int) -> "tuple[array[int], array[int]]":
        """Dijkstra's search. Importing a graph library takes longer than all of these together."""
        distances_m, margins_m = (array("i", [_NO_WAY]) * self._points for _ in range(2))
        queue = [(0, 0, start)]
        while queue:
            distance_m, margin_m, point = heappop(queue)
            if distances_m[point] == _NO_WAY:
                distances_m[point], margins_m[point] = distance_m, margin_m
                for other, span_m, span_margin_m in self._neighbours.get(point, ()):
                    if distances_m[other] == _NO_WAY:
                        heappush(queue, (distance_m + span_m, max(margin_m, span_margin_m), other))
        return distances_m, margins_m
