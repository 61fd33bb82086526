"""Places the stations that have no position, by their running times to the others."""

from itertools import pairwise
from statistics import median

import numpy as np
from scipy.sparse import dok_array
from scipy.sparse.csgraph import dijkstra

from core.network.infrastructure import Station
from core.network.model import Network
from core.network.trains import Trip

_LEAST_HOP_S = 60
_ROUNDS = 120
_LANDMARKS = 150  # the stations that a guess is measured against, so a large feed stays quick


def with_guesses(
    network: Network, trips: list[Trip], known: dict[Station, tuple[float, float]]
) -> dict[Station, tuple[float, float]]:
    """Distances on the map are made to follow running times: stress majorisation."""
    numbers, hops_s = network.station_numbers, _hops_s(network, trips)
    points, is_known = np.zeros((len(numbers), 2)), np.zeros(len(numbers), bool)
    for station, point in known.items():
        points[numbers[station]], is_known[numbers[station]] = point, True
    free = np.flatnonzero(~is_known)
    times_s = dijkstra(hops_s, directed=False, indices=free)
    is_reached = np.isfinite(times_s)
    times_s[~is_reached] = times_s[is_reached].max() + 2 * _LEAST_HOP_S
    lengths = times_s * _speed(hops_s, points, is_known)

    # A start near the answer, and a seeded nudge that parts the stations of a branch.
    if known:
        points[free] = points[np.where(is_known, times_s, np.inf).argmin(axis=1)]
    else:
        points = _unfolded(lengths)
    nudge = 0.1 * lengths[lengths > 0].min(initial=lengths.max())
    points[free] += np.random.default_rng(0).normal(0, nudge, (len(free), 2))

    nearest = np.argsort(lengths, axis=1, kind="stable")[:, 1:_LANDMARKS]
    lengths = np.take_along_axis(lengths, nearest, axis=1)
    weights = (lengths ** (-4.0 if known else -2.0))[..., None]
    for _ in range(_ROUNDS if nearest.size else 0):
        others = points[nearest]
        away = points[free, None] - others
        wanted = others + away * (lengths / np.linalg.norm(away, axis=2).clip(1e-12))[..., None]
        points[free] = (points[free] + 3 * (weights * wanted).sum(1) / weights.sum(1)) / 4
    return {station: (points[number, 0], points[number, 1]) for station, number in numbers.items()}


def _hops_s(network: Network, trips: list[Trip]) -> dok_array:
    """By station numbers: the time of each train's hops, and of each walk between stations."""
    numbers = network.station_numbers
    hops_s = dok_array((len(numbers), len(numbers)))
    for station, number in numbers.items():
        for other in network.linked(station):
            hops_s[number, numbers[other]] = _LEAST_HOP_S
    for trip in trips:
        calls = (numbers[network.stops[stop].station] for stop in trip.pattern.stops)
        for hop, time_s in zip(pairwise(calls), np.diff(trip.timing.departures_s), strict=True):
            hops_s[hop] = max(time_s, _LEAST_HOP_S)
    return hops_s


def _speed(hops_s: dok_array, points: np.ndarray, is_known: np.ndarray) -> float:
    """The usual distance on the map for a second's ride."""
    speeds = [
        float(np.linalg.norm(points[start] - points[end]) / time_s)
        for (start, end), time_s in hops_s.items()
        if is_known[start] and is_known[end]
    ]
    across = float(np.ptp(points[is_known], axis=0).max()) if is_known.any() else 0
    return median(speeds or [across / (hops_s.sum() or 1) * 2]) or 1


def _unfolded(lengths: np.ndarray) -> np.ndarray:
    """Classical scaling against some of the stations, which gives the network's rough shape."""
    squares = lengths[:, :: len(lengths) // _LANDMARKS + 1] ** 2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes, sizes, _ = np.linalg.svd(np.pad(centred, ((0, 0), (0, 1))), full_matrices=False)
    points = np.zeros((len(lengths), 2))
    points[:, : len(sizes)] = axes[:, :2] * np.sqrt(sizes[:2])
    return np.asarray(points * lengths.max() / (np.ptp(points, axis=0).max() or 1))
