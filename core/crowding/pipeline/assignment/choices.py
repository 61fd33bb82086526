"""The plausible routes of each pair of stations, and the trains of each ride, as arrays."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from core.crowding.pipeline.assignment.route_search import cheapest_routes, flatten
from core.crowding.pipeline.riders import UNKNOWN, Floats, Small
from core.network.calendar import MINUTE_S
from core.network.infrastructure import Direction, LineId, StopIndex
from core.network.model import Network
from core.network.trains import Ints, Pattern
from core.routing.key_graph.graph import KeyGraph
from core.routing.limits import MAX_RIDES
from core.routing.route import Ride
from core.timetable.timetable import NEVER, Timetable, platform_of

# How the average rider perceives a route: a minute at a transfer counts as two on a train.
_TRANSFER_FACTOR, _LONGEST_WAIT_MIN = 2, 5
MAX_ROUTES, _STRETCH = 4, 1.25  # the most that a pair has, and their cost over the cheapest
# Assumed: how much longer a line with its own, higher fare feels to a rider who passes through.
PREMIUM_MIN = 30


class RouteChoices:
    """The plausible routes of station pairs, found on demand and reused for every day."""

    def __init__(self, network: Network, graph: KeyGraph) -> None:
        self._graph = flatten(graph, _TRANSFER_FACTOR, _LONGEST_WAIT_MIN)
        self._network = network
        pair_count = len(network.stations) ** 2
        self.rides: dict[Ride, int] = {}
        # By pair, which is origin * stations + destination: its first route, and how many it has.
        self.first_route = np.full(pair_count, UNKNOWN, dtype=np.int32)
        self.route_count = np.zeros(pair_count, dtype=np.int32)
        # By route.
        self.costs_min: Floats = np.zeros(0)
        self.ride_numbers: Small = np.zeros((0, MAX_RIDES + 1), dtype=np.int32)  # UNKNOWN pads
        self.walks_s: Small = np.zeros((0, MAX_RIDES + 1), dtype=np.int32)  # before each ride

    def cover(self, pairs: Ints, advance: Callable[[float], None]) -> None:
        """Find the routes of any new pairs. `advance` is called with each share of that work."""
        count = len(self._network.stations)
        new = pairs[self.first_route[pairs] == UNKNOWN].astype(np.int64)
        origins, destinations = np.divmod(new, count)
        costs_min, places, numbered = [self.costs_min], [], len(self.costs_min)
        for destination in np.unique(destinations).tolist():
            is_bound = destinations == destination
            by_rank_min, rides = cheapest_routes(
                self._graph, origins[is_bound], destination, MAX_ROUTES, _STRETCH
            )
            exists = np.isfinite(by_rank_min)
            counts = self.route_count[new[is_bound]] = exists.sum(axis=1)
            self.first_route[new[is_bound]] = numbered + counts.cumsum() - counts
            numbered += counts.sum()
            costs_min.append(by_rank_min[exists])
            places.append(rides[exists].astype(np.int32))
            advance(len(counts) / len(new))
        if places:
            self.costs_min = np.concatenate(costs_min)
            self._add_rides(*np.concatenate(places).transpose(2, 0, 1))

    def _add_rides(self, boards: Small, alights: Small) -> None:
        """Append routes, given by ride as places in the graph."""
        graph, transfers = self._graph, self._network.transfers
        stops: list[StopIndex] = graph.stops.tolist()
        directions = graph.directions[graph.edges].tolist()

        def number(board: int, alight: int) -> int:
            ride = Ride(stops[board], stops[alight], directions[board])
            return self.rides.setdefault(ride, len(self.rides))

        def walk_s(alight: int, board: int) -> int:
            return transfers[stops[alight]][stops[board]].walk_s

        numbers, walks_s = np.full((2, len(boards), MAX_RIDES + 1), UNKNOWN, dtype=np.int32)
        numbers[:, :-1] = _for_each_pair(number, boards, alights)
        walks_s[:, 0] = 0
        walks_s[:, 1:-1] = _for_each_pair(walk_s, alights[:, :-1], boards[:, 1:])
        self.ride_numbers = np.vstack([self.ride_numbers, numbers])
        self.walks_s = np.vstack([self.walks_s, walks_s])


def _for_each_pair(function: Callable[[int, int], int], firsts: Small, seconds: Small) -> Small:
    """The function of each two elements, called once for equal pairs. UNKNOWN if either is."""
    are_known = (firsts != UNKNOWN) & (seconds != UNKNOWN)
    base = int(seconds.max(initial=0)) + 1
    distinct, positions = np.unique(
        firsts[are_known].astype(np.int64) * base + seconds[are_known], return_inverse=True
    )
    values = np.array([function(*divmod(pair, base)) for pair in distinct.tolist()], dtype=np.int32)
    results = np.full(firsts.shape, UNKNOWN, dtype=np.int32)
    results[are_known] = values[positions]
    return results


def as_felt(network: Network, premium_lines: Collection[LineId]) -> Network:
    """The network with a premium fare as extra transfer time: half onto the line, half off it."""
    extra_s = round(PREMIUM_MIN * MINUTE_S / 2 / _TRANSFER_FACTOR)
    is_premium = [stop.line.id in premium_lines for stop in network.stops]
    transfers = [
        {
            end: transfer._replace(
                walk_s=transfer.walk_s + extra_s * (is_premium[start] != is_premium[end])
            )
            for end, transfer in ends.items()
        }
        for start, ends in enumerate(network.transfers)
    ]
    return replace(network, transfers=transfers)


class RideTrains(NamedTuple):
    """For every ride, the trains worth taking, in order of departure.

    Each ride's list ends with a blank entry, which means that no train is left.
    """

    firsts: Ints  # by ride: where its list begins
    on: Small  # the call at which to board; UNKNOWN in a blank
    off: Small  # the call at which to alight
    departures_s: Small  # NEVER in a blank
    arrivals_s: Small


def ride_trains(network: Network, timetable: Timetable, rides: list[Ride]) -> RideTrains:
    """Each ride's trains: those of this service day, less any that a later train overtakes.

    Riders take their line's next train between the two stations, whichever platforms it uses.
    """
    is_todays = timetable.day_offsets[timetable.trip_of] == 0

    @cache
    def leaving(
        board: StopIndex, direction: Direction
    ) -> tuple[Ints, Ints, list[dict[StopIndex, int]]]:
        """The departures, each one's group, and the stops that each group reaches.

        Departures are grouped by their pattern and their position in it.
        """
        platforms = (platform_of(stop, direction) for stop in network.parallel_stops(board))
        on = np.concatenate(list(map(timetable.departures_from, platforms)))
        on = on[is_todays[on]]
        on = on[np.argsort(timetable.departures_s[on], kind="stable")]
        trips = timetable.trip_of[on]
        places = np.stack([timetable.pattern_of[trips], on - timetable.first_calls[trips]], axis=1)
        distinct, groups = np.unique(places, axis=0, return_inverse=True)
        return (
            on,
            groups,
            [
                _reach(network, timetable.patterns[number], position)
                for number, position in distinct.tolist()
            ],
        )

    ons, offs = [], []
    blank = np.array([UNKNOWN], dtype=np.int32)
    for board, alight, direction in rides:
        on, groups, reaches = leaving(board, direction)
        calls_away = np.array([reach.get(alight, 0) for reach in reaches], dtype=np.int32)[groups]
        serves = calls_away > 0
        on, off = on[serves], (on + calls_away)[serves]
        arrivals_s = timetable.arrivals_s[off]
        not_overtaken = arrivals_s == np.minimum.accumulate(arrivals_s[::-1])[::-1]
        ons += [on[not_overtaken], blank]
        offs += [off[not_overtaken], blank]
    ons_of_all, offs_of_all = (np.concatenate([*calls, blank]) for calls in (ons, offs))
    return RideTrains(
        np.append(0, np.flatnonzero(ons_of_all == UNKNOWN) + 1),
        ons_of_all,
        offs_of_all,
        np.append(timetable.departures_s, NEVER).astype(np.int32)[ons_of_all],
        np.append(timetable.arrivals_s, NEVER).astype(np.int32)[offs_of_all],
    )


def _reach(network: Network, pattern: Pattern, position: int) -> dict[StopIndex, int]:
    """How many calls ahead each stop is at which a rider can alight, within one lap of a ring."""
    reach: dict[StopIndex, int] = {}
    for later in range(position + 1, len(pattern.stops)):
        if pattern.stops[later] == pattern.stops[position] and later not in pattern.no_boarding:
            break
        if later not in pattern.no_alighting:
            for stop in network.parallel_stops(pattern.stops[later]):
                reach.setdefault(stop, later - position)
    return reach
