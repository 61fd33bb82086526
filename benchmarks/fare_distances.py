"""Mends Shanghai's published track distances until they give the operator's old fares.

python -m benchmarks.fare_distances --out data/shanghai/distances.csv
"""

import csv
import json
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import dijkstra
from scipy.special import expit

from benchmarks.fares import FOLDER, LINK, official_fares
from benchmarks.options import options
from core.city import load_network
from core.network.geography import distance_m

_FIRST_FARE, _FIRST_BAND_M, _BAND_M = 3, 6_000, 10_000  # the old rule
_HIDDEN_EDGE_M = 16_000
_SHORTEST_M, _UNBOUNDED_M = 300, 1_000  # a span, and the margin of one that nothing bounds
# The ends of line 18's newest stretch. Between older stations, the matrix ignores this short cut.
_SHORT_CUT = (("hulan-road:18", "aihui-road:18"), ("tongnan-road:18", "south-changjiang-road:18"))
_PRIOR_M = 60  # how far a published distance is expected to be out
_SOFTNESS_M = (100, 50, 25, 12, 6, 3)  # of a band's edge, in each round
_LINK_CODE, _LINK_PER_M, _LINK_MINIMUM = 5131, 0.45e-3, 4  # its first station's code, and in yuan
# Two spans whose price the minimum hides: what they add to a metro fare in the matrix.
_THROUGH_FARES = {(0, 1): 2, (2, 3): 2}


class Metro:
    """The ordinary lines' spans, and the bounds that the official fares put on distances."""

    def __init__(self, network, official):
        stops = network.fares.stops
        paths = (path for plan in network.schedule.plans for path in plan.paths)
        segments = {tuple(sorted(pair)) for path in paths for pair in pairwise(path.stops)}
        self.segments = sorted(pair for pair in segments if not stops[pair[0]].group)
        # Lines on shared track, such as 3 and 4, share a span.
        ends = [sorted(stops[stop].point for stop in pair) for pair in self.segments]
        self.spans, self.span_of = np.unique(ends, axis=0, return_inverse=True)
        ids = [{network.stops[stop].id for stop in pair} for pair in self.segments]
        self.short_cut = [self.span_of[ids.index(set(pair))] for pair in _SHORT_CUT]
        pairs = {
            (*sorted((stops[start].point, stops[end].point)), fare)
            for start, end, fare in official
            if not (stops[start].group or stops[end].group) and fare
        }
        self.starts, self.ends, fares = np.array(sorted(pairs)).T
        self.most_m = _FIRST_BAND_M + (fares - _FIRST_FARE) * float(_BAND_M)
        self.least_m = np.where(fares > _FIRST_FARE, self.most_m - _BAND_M, -np.inf)

    def ways(self, lengths_m):
        """By pair and span: 1 where the span is on the pair's shortest way."""
        shape = (self.spans.max() + 1,) * 2
        graph = sparse.csr_matrix((lengths_m, tuple(self.spans.T)), shape)
        before = dijkstra(graph, directed=False, return_predecessors=True)[1]
        numbers = np.zeros(shape, int)
        numbers[tuple(self.spans.T)] = numbers[tuple(self.spans.T[::-1])] = range(len(self.spans))
        pairs, at, cells = np.arange(len(self.starts)), self.ends, []
        while (is_on_way := at != self.starts[pairs]).any():
            pairs, at = pairs[is_on_way], at[is_on_way]
            previous = before[self.starts[pairs], at]
            cells.append((pairs, numbers[previous, at]))
            at = previous
        rows, columns = np.concatenate(cells, axis=1)
        return sparse.csr_matrix(
            (np.ones(len(rows)), (rows, columns)), (len(self.starts), len(self.spans))
        )

    def fit(self, published_m, hidden_m=None):
        """Logistic loss at each bound, ever sharper, by reweighted least squares.

        The prior has heavy tails, so that a misprint moves far and its neighbours stay.
        """
        bounds_m, signs = np.r_[self.most_m, self.least_m], np.repeat([1, -1], len(self.most_m))
        lengths_m = published_m.copy()
        for softness_m in np.repeat(_SOFTNESS_M, 2):
            ways = sparse.vstack([self.ways(lengths_m)] * 2, "csr")
            over_m = signs * (ways @ lengths_m - bounds_m)
            # A bound still far out when the edges are sharp is a quirk of the matrix: let it go.
            is_near = (over_m > -8 * softness_m - 200) & (over_m < softness_m**2 + 30)
            near = np.flatnonzero(is_near & (bounds_m != hidden_m) & ~self._takes_short_cut(ways))
            ways, sign = ways[near], signs[near]
            for _ in range(20):
                over = sign * (ways @ lengths_m - bounds_m[near]) / softness_m
                weights = np.tanh(np.abs(over) / 2 + 1e-9) / (2 * np.abs(over) + 4e-9)
                moved_m = lengths_m - published_m
                prior = 1 / (_PRIOR_M * np.hypot(_PRIOR_M, moved_m))
                slope = ways.T @ (sign * expit(over)) / softness_m + prior * moved_m
                curve = (ways.T @ sparse.diags(weights) @ ways).toarray() / softness_m**2
                lengths_m -= np.linalg.solve(curve + np.diag(prior), slope)
                lengths_m = lengths_m.clip(_SHORTEST_M)
        return lengths_m.round()

    def _takes_short_cut(self, ways):
        return ways[:, self.short_cut].toarray().all(axis=1)

    def margins_m(self, published_m, lengths_m):
        """For each span, the widest of three doubts that docs/fares.md describes."""
        ways = self.ways(lengths_m).tocsc()
        trips_m = ways @ lengths_m
        room_m = np.stack([self.most_m - trips_m, trips_m - self.least_m])
        errors_m = (-room_m.min(axis=0)).clip(0)
        room_m[:, errors_m > 0] = np.inf

        blind_m = self.fit(published_m, _HIDDEN_EDGE_M)
        past_edge_m = self.ways(blind_m) @ blind_m - _HIDDEN_EDGE_M
        is_missed = ((past_edge_m > 0) != (self.most_m > _HIDDEN_EDGE_M)) & (errors_m == 0)
        common_m = np.percentile(np.abs(past_edge_m[is_missed]), 95)
        print(f"Blind to one edge: {is_missed.sum()} more misses, 95% within {common_m:.0f} m")

        margins_m = [
            max(
                common_m,
                room_m[:, pairs].min(axis=1, initial=_UNBOUNDED_M).max(),
                np.percentile(errors_m[pairs], 97) if len(pairs) else 0,
            )
            for pairs in np.split(ways.indices, ways.indptr[1:-1])
        ]
        return np.ceil(np.array(margins_m) / 10) * 10


def published(network, data, metro):
    """Each span's published length, or the straight line where there is none."""
    source = json.loads((data / "shanghai-network/distances.json").read_bytes())
    names = {station["id"]: station["name"] for station in source["stations"]}
    known = {
        frozenset((names[edge["from_station_id"]], names[edge["to_station_id"]])): edge[
            "distance_m"
        ]
        for edge in source["edges"]
    }
    lengths_m = np.zeros(len(metro.spans))
    for span, segment in zip(metro.span_of, metro.segments, strict=True):
        start, end = (network.stops[stop].station for stop in segment)
        straight_m = distance_m(start.position, end.position)
        lengths_m[span] = known.get(frozenset((start.name, end.name)), straight_m)
    return lengths_m


def link_rows(network, data):
    """The Airport Link's spans: those that lie deepest within the bounds of its fares."""
    stops = network.stops_of[network.lines[LINK]]
    matrix = json.loads((data / FOLDER / "old-matrix.json").read_bytes())
    rows, limits_m = [], []
    for pair, cell in matrix.items():
        first, last = sorted(int(code) - _LINK_CODE for code in pair.split(":"))
        if first >= 0:
            fare = _THROUGH_FARES.get((first, last)) or int(cell.get("fast") or cell["price"])
            is_ridden = np.array([first <= span < last for span in range(len(stops) - 1)], float)
            rows.append([*is_ridden, 1])
            limits_m.append((fare + 0.5) / _LINK_PER_M)
            if fare != _LINK_MINIMUM:
                rows.append([*-is_ridden, 1])
                limits_m.append(-(fare - 0.5) / _LINK_PER_M)
    *lengths_m, _ = linprog([0] * (len(stops) - 1) + [-1], rows, limits_m).x.round()
    # Its fares are published between all its stations, and these lengths give them: no margin.
    return zip(pairwise(stops), lengths_m, [0] * len(lengths_m), strict=True)


def main():
    given = options(__doc__, FOLDER, out="distances.csv")
    network = load_network()
    metro = Metro(network, official_fares(network, given.data))
    published_m = published(network, given.data, metro)
    lengths_m = metro.fit(published_m)
    margins_m = metro.margins_m(published_m, lengths_m)
    print(
        "Moved, m (median, 90%, most):", np.percentile(abs(lengths_m - published_m), [50, 90, 100])
    )
    rows = zip(metro.segments, lengths_m[metro.span_of], margins_m[metro.span_of], strict=True)
    with Path(given.out).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["line_id", "from", "to", "distance_m", "margin_m"])
        for segment, *metres in (*rows, *link_rows(network, given.data)):
            start, end = (network.stops[stop] for stop in segment)
            writer.writerow([start.line.id, start.station.id, end.station.id, *map(int, metres)])


if __name__ == "__main__":
    main()
