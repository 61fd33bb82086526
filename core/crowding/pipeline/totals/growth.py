"""How trips may have grown since they were counted, and how likely each way is beforehand.

    trips now = trips then * exp(g[origin] + g[destination] + features of the pair . tilts)

Each station's `g` is a sum of effects that it shares with others, and one of its own. So a line's
total moves its own stations most, its neighbours' a little, and the rest hardly at all. The spreads
below are standard deviations of natural logarithms. They are assumed, not fitted.
"""

from typing import NamedTuple

import numpy as np

from core.crowding.pipeline.assignment.assigner import Assigner
from core.crowding.pipeline.assignment.boarding import COST_SCALE_MIN
from core.crowding.pipeline.estimate import distances_km
from core.crowding.pipeline.riders import UNKNOWN, Flags, Floats

_EVERYWHERE = 0.3
_WITH_REMOTENESS = 0.15  # for each standard deviation of the mean travel time to other stations
_NEARBY, _NEARBY_KM = 0.2, 4
_ALONG_A_LINE = 0.15
_ALL_MODELLED = 0.3  # the model of new stations may be off for all of them alike
_OWN, _OWN_IF_MODELLED, _OWN_IF_NOT_COMMUTING = 0.15, 0.5, 0.4
_WITH_TRIP_TIME, _TRIP_TIME_MIN = 0.2, 30
_WITH_EACH_BOARDING = 0.2
_WITH_A_LINE_RIDDEN = 0.1


class GrowthModel(NamedTuple):
    """Its parameters are independent and standard normal: one a station, then one a feature."""

    station_effects: Floats  # each station's `g` for a unit of each station parameter
    features: Floats  # by origin, destination and feature, already times its spread
    boardings: Floats  # by origin, destination and line: how often a trip boards it

    @property
    def size(self) -> int:
        """The number of parameters."""
        return len(self.station_effects) + int(self.features.shape[2])

    def factors(self, parameters: Floats) -> Floats:
        """Trips now for each trip then, by origin and destination."""
        of_stations, of_features = np.split(parameters, [len(self.station_effects)])
        growth = self.station_effects @ of_stations
        factors: Floats = np.exp(growth[:, None] + growth + self.features @ of_features)
        return factors

    def slopes(self, trips: Floats) -> Floats:
        """How the sum of some trips, by origin and destination, changes with each parameter."""
        by_station = trips.sum(axis=0) + trips.sum(axis=1)
        return np.append(by_station @ self.station_effects, np.tensordot(trips, self.features))


def growth_model(
    assigner: Assigner, od: Floats, is_modelled: Flags, is_commuting: Flags
) -> GrowthModel:
    """`od` weighs the means. The flags are by station."""
    network, travel_min = assigner.network, assigner.travel_min
    remoteness = np.log(np.average(travel_min, axis=1, weights=od.sum(axis=0)))
    remoteness = (remoteness - remoteness.mean()) / (remoteness.std() + 1e-9)
    counted_lines = [line for line in network.lines.values() if line.shows_crowding]
    on_lines = np.array(
        [
            [line in network.lines_at(station) for line in counted_lines]
            for station in network.stations.values()
        ],
        dtype=float,
    )
    on_lines /= on_lines.sum(axis=1, keepdims=True).clip(1)
    own = np.select([is_modelled, ~is_commuting], [_OWN_IF_MODELLED, _OWN_IF_NOT_COMMUTING], _OWN)
    covariance = (
        (_EVERYWHERE / 2) ** 2  # a trip has two ends
        + _WITH_REMOTENESS**2 * np.outer(remoteness, remoteness)
        + _NEARBY**2 * np.exp(-distances_km(network, travel_min) / _NEARBY_KM)
        + _ALONG_A_LINE**2 * on_lines @ on_lines.T
        + _ALL_MODELLED**2 * np.outer(is_modelled, is_modelled)
        + np.diag(own**2)
    )
    # The eigenvalues' roots, since distances by travel time need not give a positive matrix.
    variances, directions = np.linalg.eigh((covariance + covariance.T) / 2)
    boardings = _boardings_by_line(assigner, od)
    features = np.dstack(
        [
            _WITH_TRIP_TIME * travel_min / _TRIP_TIME_MIN,
            _WITH_EACH_BOARDING * boardings.sum(axis=2),
            _WITH_A_LINE_RIDDEN * boardings,
        ]
    )
    features -= np.tensordot(od / od.sum(), features)  # so that a tilt leaves the total alone
    return GrowthModel(directions * np.sqrt(variances.clip(0)), features, boardings)


def _boardings_by_line(assigner: Assigner, od: Floats) -> Floats:
    """Over a pair's routes, by their chances. Two trains of one line in a row count once."""
    network, choices = assigner.network, assigner.choices
    pairs = np.flatnonzero(od.ravel() > 0)
    choices.cover(pairs, lambda share: assigner.progress("Finding routes", share))
    line_numbers = {line: number for number, line in enumerate(network.lines.values())}
    line_of = np.array([line_numbers[network.stops[ride.board].line] for ride in choices.rides])
    boardings = np.zeros((od.size, len(line_numbers)))
    odds_sums = np.zeros(od.size)
    for rank in range(choices.route_count.max()):
        having = pairs[choices.route_count[pairs] > rank]
        routes = choices.first_route[having] + rank
        extra_min = choices.costs_min[routes] - choices.costs_min[choices.first_route[having]]
        odds = np.exp(-extra_min / COST_SCALE_MIN)
        odds_sums[having] += odds
        before = np.full(len(routes), UNKNOWN)
        for rides in choices.ride_numbers[routes].T:
            lines = np.where(rides == UNKNOWN, UNKNOWN, line_of[rides])
            boards = (lines != UNKNOWN) & (lines != before)
            boardings[having[boards], lines[boards]] += odds[boards]
            before = lines
    boardings /= odds_sums.clip(1e-12)[:, None]
    return boardings.reshape(*od.shape, -1)
