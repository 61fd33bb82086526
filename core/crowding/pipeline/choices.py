"""The plausible routes of each pair of stations, and the trains of each ride, as arrays."""

from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.crowding.pipeline.riders import UNKNOWN, Floats, Small
from core.network.calendar import DAY_S, MINUTE_S
from core.network.model import Ints, LineId, Network
from core.network.timetable import Timetable
from core.routing.candidates import Candidates, View
from core.routing.query import Ride
from core.routing.sensible import MAX_TRANSFERS

MAX_RIDES = MAX_TRANSFERS + 1
# How the crowd as a whole sees a route: a minute of changing feels like two on a train.
CROWD_VIEW = View(changing=2, longest_wait_min=5, routes=4, stretch=1.25)
# Assumed: how much longer a line with its own, higher fare feels to a rider who passes through.
PREMIUM_MIN = 30
_SPAN_S = 4 * DAY_S  # more than any timetable covers


class RouteChoices:
    """Grows as pairs are asked for, and serves every day of a network."""

    def __init__(self, network: Network, candidates: Candidates) -> None:
        self._candidates = candidates
        self._network = network
        self._stations = list(self._network.stations.values())
        pair_count = len(self._stations) ** 2
        self.rides: dict[Ride, int] = {}
        # By pair, which is origin * stations + destination: its routes, and the cost of the best.
        self.first_route = np.full(pair_count, UNKNOWN, dtype=np.int32)
        self.route_count = np.zeros(pair_count, dtype=np.int32)
        # By route.
        self.costs_min: Floats = np.zeros(0)
        self.ride_numbers: Small = np.zeros((0, MAX_RIDES + 1), dtype=np.int32)  # then UNKNOWN
        self.walks_s: Small = np.zeros((0, MAX_RIDES + 1), dtype=np.int32)  # before each ride

    def cover(self, pairs: Ints, advance: Callable[[float], None]) -> None:
        """Find the routes of any new pairs. `advance` is told each share of that work."""
        count = len(self._stations)
        new = pairs[self.first_route[pairs] == UNKNOWN]
        costs_min: list[float] = []
        numbers, walks_s = [], []
        for pair in new[np.argsort(new % count, kind="stable")].tolist():  # a destination at a time
            origin, destination = (self._stations[each] for each in divmod(pair, count))
            found = (
                []
                if origin is destination
                else self._candidates.best(origin, destination, CROWD_VIEW)
            )
            self.first_route[pair] = len(self.costs_min) + len(costs_min)
            self.route_count[pair] = len(found)
            for cost_min, route in found:
                blanks = [UNKNOWN] * (MAX_RIDES + 1 - len(route))
                walks = (
                    self._network.changes[before.alight][after.board].walk_s
                    for before, after in pairwise(route)
                )
                costs_min.append(cost_min)
                numbers.append(
                    [self.rides.setdefault(ride, len(self.rides)) for ride in route] + blanks
                )
                walks_s.append([0, *walks, *blanks])
            advance(1 / len(new))
        if costs_min:
            self.costs_min = np.append(self.costs_min, costs_min)
            self.ride_numbers = np.vstack([self.ride_numbers, np.array(numbers, dtype=np.int32)])
            self.walks_s = np.vstack([self.walks_s, np.array(walks_s, dtype=np.int32)])


def as_felt(network: Network, premium_lines: Collection[LineId]) -> Network:
    """The network with a higher fare turned into longer changes: half onto the line, half off."""
    extra_s = round(PREMIUM_MIN * MINUTE_S / 2 / CROWD_VIEW.changing)
    is_premium = [stop.line.id in premium_lines for stop in network.stops]
    changes = [
        {
            end: change._replace(
                walk_s=change.walk_s + extra_s * (is_premium[start] != is_premium[end])
            )
            for end, change in ends.items()
        }
        for start, ends in enumerate(network.changes)
    ]
    return replace(network, changes=changes)


class RideTrains(NamedTuple):
    """For every ride, the trains worth taking, in order. Each ride's list ends with a blank."""

    keys: Ints  # ride and departure in one number, for searching
    on: Ints  # calls; UNKNOWN in a blank
    off: Ints
    departures_s: Ints
    arrivals_s: Ints

    def first_from(self, rides: Small, ready_s: Ints) -> Ints:
        wanted = rides.astype(np.int64) * _SPAN_S + np.minimum(ready_s + DAY_S, _SPAN_S - 1)
        return np.searchsorted(self.keys, wanted)


def ride_trains(timetable: Timetable, rides: list[Ride]) -> RideTrains:
    """Only the day's own trains, and none that a later one overtakes."""
    own = timetable.day_offsets[timetable.trip_of] == 0
    boards: dict[tuple[int, int], tuple[Ints, Ints, list[int]]] = {}
    ons, offs = [], []
    blank = np.array([UNKNOWN])
    for board, alight, heading in rides:
        _, calls, onward, _ = timetable.boards[board, heading]
        if (board, heading) not in boards:
            _, firsts, kinds = np.unique(
                [id(each) for each in onward], return_index=True, return_inverse=True
            )
            boards[board, heading] = np.array(calls, dtype=np.int64), kinds, firsts.tolist()
        on, kinds, examples = boards[board, heading]
        away = np.array([onward[example].get(alight, 0) for example in examples], dtype=np.int64)[
            kinds
        ]
        serves = (away > 0) & own[on]
        on, off = on[serves], (on + away)[serves]
        arrivals_s = timetable.arrivals_s[off]
        unbeaten = arrivals_s == np.minimum.accumulate(arrivals_s[::-1])[::-1]
        ons += [on[unbeaten], blank]
        offs += [off[unbeaten], blank]
    on, off = np.concatenate([*ons, blank]), np.concatenate([*offs, blank])
    is_blank = on == UNKNOWN
    never_s = _SPAN_S - DAY_S - 1
    departures_s = np.where(is_blank, never_s, np.append(timetable.departures_s, 0)[on])
    arrivals_s = np.where(is_blank, never_s, np.append(timetable.arrivals_s, 0)[off])
    keys = (is_blank.cumsum() - is_blank) * _SPAN_S + departures_s + DAY_S
    return RideTrains(keys, on, off, departures_s, arrivals_s)
