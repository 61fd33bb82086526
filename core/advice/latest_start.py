"""A bound on how late a trip can start, by a backward scan of the timetable.

The scan is RAPTOR (Delling, Pajor and Werneck, 2012) in reverse, on whole arrays. It knows nothing
of a via, a line to ride, the longest wait or a journey's shape, so no journey starts after its
answer, and nearly always one starts exactly then. That spares the searches that find nothing,
which are by far the slowest.
"""

import numpy as np

from core.network.caching import cached_on_first
from core.network.calendar import HOUR_S
from core.network.model import Network
from core.network.trains import Ints
from core.routing.query import Query
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import NEVER

_FIRST_SPAN_S = 6 * HOUR_S  # most last journeys are found without reading the whole day


def latest_start_s(day: ServiceDay, query: Query, earliest_s: int) -> int | None:
    """Of journeys that start from `earliest_s` and arrive by the query's time. None if none can."""
    recent_s = day.seconds(query.time) - _FIRST_SPAN_S
    for since_s in dict.fromkeys([max(recent_s, earliest_s), earliest_s]):
        if (start_s := _scan(day, query, since_s)) >= since_s:
            return start_s
    return None


def _scan(day: ServiceDay, query: Query, since_s: int) -> int:
    network, timetable, deadline_s = day.network, day.timetable, day.seconds(query.time)
    calls = np.flatnonzero(
        (timetable.departures_s >= since_s) & (timetable.arrivals_s <= deadline_s)
    )
    if query.avoid:
        calls = calls[~np.isin(timetable.stops[calls], list(query.avoided_stops(network)))]
    stops = timetable.stops[calls].astype(np.int64)
    arrivals_s, departures_s = timetable.arrivals_s[calls], timetable.departures_s[calls]
    # A stretch is a train's calls up to its end or to an avoided stop.
    is_end = (np.diff(calls, append=-1) != 1) | (np.diff(timetable.trip_of[calls], append=0) != 0)
    stretch_ends = np.flatnonzero(is_end)[np.cumsum(is_end) - is_end]

    transfers = _transfers(network, step_free=query.step_free)
    barred = [stop for station in query.no_change_at for stop in network.stops_at[station]]
    starts, ends, walks_s = transfers[~np.isin(transfers[:, :2], barred).any(axis=1)].T

    access_s, egress_s = query.end_walks_s(network)
    alight_by_s, board_by_s = np.full((2, len(network.stops)), -NEVER, np.int32)
    for station, walk_s in egress_s.items():
        alight_by_s[list(network.stops_at[station])] = deadline_s - walk_s
    for _ in range(query.max_transfers + 1):
        in_time = np.cumsum(arrivals_s <= alight_by_s[stops])
        leads_on = in_time[stretch_ends] > in_time  # a later call of the stretch is in time
        np.maximum.at(board_by_s, stops[leads_on], departures_s[leads_on])
        np.maximum.at(alight_by_s, starts, (board_by_s[ends] - walks_s).astype(np.int32))
    return max(
        (
            board_by_s.item(stop) - walk_s
            for station, walk_s in access_s.items()
            for stop in network.stops_at[station]
        ),
        default=-NEVER,
    )


@cached_on_first(2)
def _transfers(network: Network, *, step_free: bool) -> Ints:
    """A row (from stop, to stop, walk in seconds) for each."""
    rows = [
        (start, end, transfer.walk_s)
        for start, transfers in enumerate(network.transfers_for(step_free=step_free))
        for end, transfer in transfers.items()
    ]
    return np.array(rows, np.int64).reshape(-1, 3)
