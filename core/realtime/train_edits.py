"""Changes to one train's run: later, passing through stations, or cut into pieces."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from core.crowding.loads import service_of
from core.network.model import Network
from core.network.trains import Pattern, Timing, Trip


def delayed(trip: Trip, extras_s: Sequence[int]) -> Trip:
    """Each hop takes that much longer, and the train never makes the time up."""
    late_s = np.cumsum([0, *extras_s])

    def later(delays_s: Sequence[int | None]) -> tuple[int | None, ...]:
        return tuple(
            None if delay_s is None else delay_s + late_s.item(position)
            for position, delay_s in enumerate(delays_s)
        )

    live = trip.live and trip.live._replace(
        arrival_delays_s=later(trip.live.arrival_delays_s),
        departure_delays_s=later(trip.live.departure_delays_s),
    )
    timing = Timing(trip.timing.arrivals_s + late_s, trip.timing.departures_s + late_s)
    return trip._replace(timing=timing, live=live)


class TrainEditor:
    """Trains that are changed alike share their new pattern, as the search expects."""

    def __init__(self, network: Network) -> None:
        self._stops = network.stops
        self._restricted = cache(_restricted)
        self._pattern_part, self._timing_part = cache(_pattern_part), cache(_timing_part)

    def passing(self, trip: Trip, no_boarding: Set[int], no_alighting: Set[int]) -> Trip:
        """Nobody gets on, or off, at those positions."""
        bans = frozenset(no_boarding), frozenset(no_alighting)
        return trip._replace(pattern=self._restricted(trip.pattern, *bans))

    def without_hops(self, trip: Trip, hops: Set[int]) -> list[Trip]:
        """A train for each part of the run that still goes somewhere."""
        stops = trip.pattern.stops
        return [
            self._piece(trip, before + 1, last)
            for before, last in pairwise([-1, *sorted(hops), len(stops) - 1])
            if len({self._stops[stop].station for stop in stops[before + 1 : last + 1]}) > 1
        ]

    def _piece(self, trip: Trip, first: int, last: int) -> Trip:
        kept = slice(first, last + 1)
        later_ids = ((at - first, id_) for at, id_ in trip.feed_ids if first < at <= last)
        live = trip.live and trip.live._replace(
            arrival_delays_s=trip.live.arrival_delays_s[kept],
            departure_delays_s=trip.live.departure_delays_s[kept],
            loads=trip.live.loads[kept],
        )
        return trip._replace(
            id=f"{trip.id}+{first}" if first else trip.id,
            pattern=self._pattern_part(trip.pattern, first, last),
            timing=self._timing_part(trip.timing, first, last),
            start_s=trip.start_s + trip.timing.departures_s.item(first),
            loads=None if trip.loads is None else trip.loads[kept],
            feed_ids=((0, trip.feed_id_at(first)), *later_ids),
            repeats=_positions_in(trip.repeats, first, last),
            live=live,
        )


def _restricted(
    pattern: Pattern, no_boarding: frozenset[int], no_alighting: frozenset[int]
) -> Pattern:
    return replace(
        pattern,
        no_boarding=pattern.no_boarding | no_boarding,
        no_alighting=pattern.no_alighting | no_alighting,
    )


def _pattern_part(pattern: Pattern, first: int, last: int) -> Pattern:
    """A train that is turned back loses its headsign, and so is named by its new terminus."""
    kept, goes_to_the_end = slice(first, last + 1), last == len(pattern.stops) - 1
    return replace(
        pattern,
        stops=pattern.stops[kept],
        headsign=pattern.headsign if goes_to_the_end else "",
        no_boarding=_positions_in(pattern.no_boarding, first, last),
        no_alighting=_positions_in(pattern.no_alighting, first, last),
        stop_headsigns=pattern.stop_headsigns[kept] if goes_to_the_end else (),
        route_ids=pattern.route_ids[kept],
        is_turned_back=pattern.is_turned_back or not goes_to_the_end,
        cut_from=service_of(pattern),
    )


def _timing_part(timing: Timing, first: int, last: int) -> Timing:
    """With no dwell at either end."""
    kept, start_s = slice(first, last + 1), timing.departures_s[first]
    arrivals_s, departures_s = (
        timing.arrivals_s[kept] - start_s,
        timing.departures_s[kept] - start_s,
    )
    arrivals_s[0], departures_s[-1] = 0, arrivals_s[-1]
    return Timing(arrivals_s, departures_s)


def _positions_in(positions: frozenset[int], first: int, last: int) -> frozenset[int]:
    return frozenset(at - first for at in positions if first <= at <= last)
