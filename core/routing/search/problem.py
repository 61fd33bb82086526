"""A query as the numbers that the compiled search reads."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.network.caching import cached_on_first
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.trains import Ints
from core.routing.limits import NO_LEEWAY, Leeway
from core.routing.query import Query
from core.routing.search.tables import NONE, Records
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import NEVER

# A *wish* is something that the journey must take in: a via, a line, a station to change at.
# Each of a query's wishes has a bit, from the lowest up, so that a set of them is a small index.
_STOP = np.dtype(
    [
        ("access_s", "i4"),
        ("egress_s", "i4"),
        ("met_by_calling", "i4"),  # wishes
        ("met_by_transfer", "i4"),
        ("premium_index", "i4"),  # its row and column in `Problem.premiums`
        ("is_origin", "?"),
        ("is_destination", "?"),
        ("is_avoided", "?"),
        ("bars_transfer", "?"),
    ],
    align=True,
)
VIA_WISH = 1  # its bit, in a query that has a via
_KEPT_DAYS = 16


class Problem(NamedTuple):
    """See `Query` and `Leeway`. Times are on the day's clock."""

    stops: Records  # of _STOP
    time_s: int
    arrive_by: bool
    not_before_s: int
    max_transfers: int
    wishes: int
    via: int  # a station's number, or NONE
    has_one_end: bool  # one station to finish at, which a journey reaches only once
    may_double_back: bool
    max_wait_s: int
    max_journey_s: int
    w1: float
    w2: float
    alpha: float
    beta: float
    gamma: float
    delta: float
    premiums: NDArray[np.float64]  # of a ride, by the two stops' `premium_index`


def problem_of(day: ServiceDay, query: Query, leeway: Leeway = NO_LEEWAY) -> Problem:
    """The query on that day."""
    network, weights = day.network, query.weights
    stops = np.zeros(len(network.stops), _STOP)

    def mark(station: Station, field: str, value: int) -> None:
        column = stops[field]
        for stop in network.stops_at[station]:
            column[stop] = value

    access_s, egress_s = query.end_walks_s(network)
    for station, walk_s in access_s.items():
        mark(station, "is_origin", True)
        mark(station, "access_s", walk_s)
    for station, walk_s in egress_s.items():
        mark(station, "is_destination", True)
        mark(station, "egress_s", walk_s)
    if query.step_free:
        known = network.step_free
        for field, by_stop in (("is_origin", known.entering), ("is_destination", known.leaving)):
            stops[field][[stop for stop, is_level in by_stop.items() if not is_level]] = False
    stops["premium_index"], premiums = _premiums(network, day.date)
    if query.avoid:
        stops["is_avoided"][list(query.avoided_stops(network))] = True
    for station in query.no_change_at:
        mark(station, "bars_transfer", True)

    next_wish = VIA_WISH
    via = None if query.via in (query.origin, query.destination) else query.via
    if via:
        mark(via, "met_by_calling", next_wish)
        next_wish *= 2
    if query.by_line:
        stops["met_by_calling"][list(network.stops_of[query.by_line])] |= next_wish
        next_wish *= 2
    if query.change_at:
        mark(query.change_at, "met_by_transfer", next_wish)
        next_wish *= 2

    return Problem(
        stops=stops,
        time_s=day.seconds(query.time),
        arrive_by=bool(query.arrive_by),
        not_before_s=day.seconds(query.not_before) if query.not_before else -NEVER,
        max_transfers=int(query.max_transfers),
        wishes=next_wish - 1,
        via=network.station_numbers[via] if via else int(NONE),
        has_one_end=len(egress_s) == 1 and not (via or leeway.may_double_back),
        may_double_back=leeway.may_double_back,
        max_wait_s=leeway.max_wait_s,
        max_journey_s=leeway.max_journey_s,
        w1=float(weights.w1),
        w2=float(weights.w2),
        alpha=float(weights.alpha),
        beta=float(weights.beta),
        gamma=float(weights.gamma),
        delta=float(weights.delta),
        premiums=premiums,
    )


@cached_on_first(_KEPT_DAYS)
def _premiums(network: Network, day: date) -> tuple[Ints, NDArray[np.float64]]:
    """Few stops have a premium, so all the others share the index 0."""
    by_ride = network.fares.premiums(day) if network.fares else {}
    stops = sorted({stop for ride in by_ride for stop in ride})
    indices = np.zeros(len(network.stops), np.int64)
    indices[stops] = range(1, len(stops) + 1)
    amounts = np.zeros((len(stops) + 1, len(stops) + 1))
    for (board, alight), amount in by_ride.items():
        amounts[indices[board], indices[alight]] = amount
    return indices, amounts
