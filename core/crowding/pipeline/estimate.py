"""Estimates demand at stations that the data does not cover.

A regression on where a station lies, what is around it and how it is served gives its size,
similar stations give its daily profile, and a gravity model on travel time gives where its
riders go.
"""

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.crowding.pipeline.counts.gates import Counts
from core.crowding.pipeline.riders import Flags, Floats
from core.crowding.pipeline.station_facts import NO_FACTS, StationFacts
from core.errors import InputError
from core.network.geography import distance_m
from core.network.model import Network

_NEIGHBOURHOOD_KM = 3.0
_LIKE_CENTRALITY_MIN = 4.0  # stations this much further out count 1/e as alike
_RIDGE = 10.0
_TIME_BAND_MIN = 4
_FITTING_ROUNDS = 20


class NewStationModel:
    """Extends the gate counts and the OD matrix to the stations that they do not cover."""

    def __init__(
        self,
        network: Network,
        travel_min: Floats,
        od: Floats,
        counts: Counts,
        facts: StationFacts = NO_FACTS,
    ) -> None:
        """Either `od` or `counts` may cover a station that the other does not."""
        self._travel_min = travel_min
        self._od = od
        self._counts = counts
        self._hours = facts.hours
        self._is_counted: Flags = (counts.entries + counts.exits).sum(axis=1) > 0
        self._in_od: Flags = (od + od.T).sum(axis=1) > 0
        in_both = self._is_counted & self._in_od
        if not in_both.any():
            raise InputError(
                "The counts and the OD matrix have no station in common. Give those of one network."
            )
        measured = self._is_counted | self._in_od
        trips = od.sum(axis=0) + od.sum(axis=1)
        passages = (counts.entries + counts.exits).sum(axis=1)
        passages *= trips[in_both].sum() / passages[in_both].sum()
        sizes = np.where(self._in_od, trips, passages)[measured] / 2 + 1

        apart_km = distances_km(network, travel_min)
        np.fill_diagonal(apart_km, np.inf)
        # How far out a station lies: the mean time to where riders go.
        remoteness_min = np.average(travel_min[:, measured], axis=1, weights=sizes)
        nearness = np.exp(-apart_km[:, measured] / _NEIGHBOURHOOD_KM) + 1e-12
        features = np.column_stack(
            [
                *_surroundings(facts),
                np.log(remoteness_min),
                np.log(_places_a_day(network) + 1),
                np.log(
                    [
                        max(1, sum(line.shows_crowding for line in network.lines_at(station)))
                        for station in network.stations.values()
                    ]
                ),
                np.log(np.sort(apart_km, axis=1)[:, :2].clip(0.1, 20).mean(axis=1)),
                nearness @ np.log(sizes) / (nearness.sum(axis=1) + 1)
                + np.log(sizes).mean() / (nearness.sum(axis=1) + 1),
            ]
        )
        known = _known_sizes(sizes, measured, facts.later_entries)
        is_sized = ~np.isnan(known)
        self.sizes = np.exp(_ridge_fit(features, np.log(known[is_sized]), is_sized))
        self.sizes[is_sized] = known[is_sized]
        self.sizes[measured] = sizes

        # A station with hours of its own is no guide to its neighbours'.
        commuting = self._is_counted & ~np.isin(np.arange(len(od)), list(facts.hours.stations))
        counted = self._guides = commuting if commuting.any() else self._is_counted
        unlike = np.abs(remoteness_min[:, None] - remoteness_min[counted]) / _LIKE_CENTRALITY_MIN
        likeness = (nearness[:, counted[measured]] + 0.02) * np.exp(
            unlike.min(axis=1, keepdims=True) - unlike
        )
        self._likeness: Floats = likeness / likeness.sum(axis=1, keepdims=True)

    @cached_property
    def is_estimated(self) -> Flags:
        """By origin and destination: whether the trips, or their times, come from the model."""
        return ~(self._is_known & np.outer(self._is_counted, self._is_counted))

    @cached_property
    def _is_known(self) -> Flags:
        """The pairs that the matrix covers. An origin missing from it is unknown, not zero."""
        is_origin = self._od.any(axis=1) | (self._in_od & ~self._counts.entries.any(axis=1))
        return np.asarray(np.outer(is_origin, self._in_od))

    def counts(self) -> Counts:
        """Counts for all stations. An uncounted one takes similar stations', scaled to its size."""
        counts, counted, guides = self._counts, self._is_counted, self._guides
        gates = np.stack([counts.entries, counts.exits])
        like = self._likeness @ (gates[:, guides] / self.sizes[guides, None])
        gates = np.where(counted[:, None], gates, like * self.sizes[:, None])
        for station in self._hours.shapes.keys() | self._hours.likes.keys():
            model = self._hours.likes.get(station, station)
            shape = self._hours.shapes.get(model, gates[:, model])
            # Unless it was counted, it is as busy on a day off as on a working day.
            day = gates[:, station].sum() / 2 if counted[station] else self.sizes[station]
            gates[:, station] = day * shape / shape.sum(axis=1, keepdims=True).clip(1e-9)
        return replace(counts, entries=gates[0], exits=gates[1])

    def od(self) -> Floats:
        """The measured trips, and the gravity model's wherever a new station is one end."""
        known = self._is_known
        mass = np.outer(self.sizes, self.sizes)
        np.fill_diagonal(mass, 0)
        bands = (self._travel_min // _TIME_BAND_MIN).astype(int)
        # Poisson maximum likelihood, by fitting the band and station totals alternately.
        balancing = np.ones(len(mass))
        observed_by_band = np.bincount(bands[known], self._od[known], bands.max() + 1)
        for _ in range(_FITTING_ROUNDS):
            expected = (mass * np.outer(balancing, balancing))[known]
            expected_by_band = np.bincount(bands[known], expected, len(observed_by_band))
            fitted = np.flatnonzero(expected_by_band)
            deterrence = np.interp(
                np.arange(len(expected_by_band)),
                fitted,
                observed_by_band[fitted] / expected_by_band[fitted],
            )
            reach = (mass * deterrence[bands])[:, self._in_od] @ balancing[self._in_od]
            balancing = np.sqrt(balancing * self.sizes / np.maximum(reach, 1e-12))
        modelled: Floats = mass * np.outer(balancing, balancing) * deterrence[bands]
        return np.where(known, self._od, modelled)


def _known_sizes(sizes: Floats, measured: Flags, later_entries: Floats | None) -> Floats:
    """NaN where unknown. Later entries come first, on the scale of the measured sizes."""
    known = np.full(len(measured), np.nan)
    known[measured] = sizes
    if later_entries is None or not (in_both := measured & (later_entries > 0)).any():
        return known
    later = later_entries / np.median(later_entries[in_both] / known[in_both])
    return np.where(later > 0, later, known)


def _surroundings(facts: StationFacts) -> list[Floats]:
    """The logarithm of each count. A station that is not listed takes the mean."""
    if facts.surroundings is None:
        return []
    logs = [np.log1p(column) for column in facts.surroundings.T if not np.isnan(column).all()]
    return [np.where(np.isnan(column), np.nanmean(column), column) for column in logs]


def _ridge_fit(features: Floats, known: Floats, measured: Flags) -> Floats:
    """Predictions for all stations, held within the range of the measured ones."""
    scaled = (features - features[measured].mean(axis=0)) / (features[measured].std(axis=0) + 1e-9)
    fitted = scaled[measured]
    slopes = np.linalg.solve(
        fitted.T @ fitted + _RIDGE * np.eye(fitted.shape[1]), fitted.T @ (known - known.mean())
    )
    predicted: Floats = np.clip(known.mean() + scaled @ slopes, known.min(), known.max())
    return predicted


def _places_a_day(network: Network) -> Floats:
    """The daily capacity of the trains that call at each station, as a proxy for its demand."""
    places = dict.fromkeys(network.stations.values(), 0)
    for day in network.schedule.sample_days()[:1]:
        for pattern, trains in Counter(
            trip.pattern for trip in network.schedule.trips(day)
        ).items():
            for stop in pattern.stops:
                places[network.stops[stop].station] += trains * network.stops[stop].line.capacity
    return np.array(list(places.values()), dtype=np.float64)


def distances_km(network: Network, travel_min: Floats) -> Floats:
    """Between each two stations in a straight line or, without positions, by travel time."""
    positions = [station.position for station in network.stations.values()]
    placed = [position for position in positions if position]
    if len(placed) < len(positions):
        return travel_min / 2  # a metro makes about 30 km/h
    return np.array([[distance_m(start, end) / 1000 for end in placed] for start in placed])
