"""What makes a route one that we would offer."""

from core.network.calendar import MINUTE_S
from core.network.model import HEADINGS, Network, Station, StopIndex
from core.network.timetable import Timetable
from core.routing.replay import MAX_WAIT_S, Trains

MAX_TRANSFERS = 5
_LEAST_ALLOWANCE_S = 15 * MINUTE_S


def longest_sensible_s(fastest_s: int) -> int:
    return fastest_s + max(_LEAST_ALLOWANCE_S, fastest_s // 2)


def is_sensible(
    network: Network,
    timetable: Timetable,
    trains: Trains,
    start_s: int,
    banned: frozenset[StopIndex] = frozenset(),
) -> bool:
    """The rules on a journey's shape. If its first rides break them, so does the whole."""
    return len(trains) == 1 or (
        len(trains) <= MAX_TRANSFERS + 1
        and not _one_train_would_do(network, timetable, trains, start_s, banned)
        and not _passes_a_station_twice(network, timetable, trains)
    )


def _passes_a_station_twice(network: Network, timetable: Timetable, trains: Trains) -> bool:
    """A loop that one train makes by itself does not count: the rider has no say in it."""
    stops, stop_at = network.stops, timetable.stop_at
    passed: set[Station] = set()
    left_at = None
    for on, off in trains:
        if stops[stop_at[on]].station is left_at:
            on += 1
        stations = [stops[stop].station for stop in stop_at[on : off + 1]]
        if not passed.isdisjoint(stations):
            return True
        passed.update(stations)
        left_at = stations[-1]
    return False


def _one_train_would_do(
    network: Network,
    timetable: Timetable,
    trains: Trains,
    start_s: int,
    banned: frozenset[StopIndex],
) -> bool:
    """Whether the rider reboards a line on which one train would have got there as early."""
    stops, stop_at, arrival_at = network.stops, timetable.stop_at, timetable.arrival_at
    ready_s, at = start_s, None
    for ride, (on, off) in enumerate(trains):
        board = stop_at[on]
        if at is not None:
            ready_s += timetable.changes[at][board].walk_s
        for _, later_off in trains[ride + 1 :]:
            alight = stop_at[later_off]
            if stops[board].line is not stops[alight].line:
                continue
            for heading in HEADINGS:
                through = timetable.catch(board, alight, heading, ready_s, MAX_WAIT_S)
                if (
                    through
                    and arrival_at[through[1]] <= arrival_at[later_off]
                    and banned.isdisjoint(stop_at[through[0] : through[1]])
                ):
                    return True
        ready_s, at = arrival_at[off], stop_at[off]
    return False
