"""A service day as the arrays that the compiled search reads."""

from collections.abc import Iterator
from itertools import pairwise, product
from threading import RLock
from typing import Any, NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from core.network.caching import cached_on_first
from core.network.infrastructure import DIRECTIONS
from core.network.model import Network
from core.network.trains import Ints
from core.routing.limits import MAX_RIDES
from core.timetable.loads import CallLoads
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import NEVER, Platform, Timetable, platform_of

# A numpy array of records. Compiled code reads their fields as attributes.
Records: TypeAlias = Any
# Numba would compile a plain -1 as a type of its own.
NONE: int = np.int64(-1)  # type: ignore[assignment]
_SEVERAL = -2


class Tables(NamedTuple):
    """`tables_of` names the fields of each."""

    calls: Records
    platforms: Records  # and one more, so that the next one's `first_...` always ends a range
    departures: Records  # by platform, then by time
    connections: Records  # each train's move from one call to the next, by time
    transfers: Records  # by the platform that they leave
    transfers_in: Records  # the same, by the platform that they reach
    station_count: int


# By the day's loads, and then by whether the rider takes no steps.
_made: "WeakKeyDictionary[CallLoads, dict[bool, Tables]]" = WeakKeyDictionary()
_making = RLock()


def tables_of(day: ServiceDay, *, step_free: bool = False) -> Tables:
    """Made once for each timetable and its loads."""
    if step_free not in _made.get(day.loads, ()):
        with _making:
            made = _made.setdefault(day.loads, {})
            if step_free not in made:
                made[step_free] = (
                    _without_steps(tables_of(day), day.network, day.timetable)
                    if step_free
                    else _tables(day.network, day.timetable, day.loads)
                )
    return _made[day.loads][step_free]


def _tables(network: Network, timetable: Timetable, loads: CallLoads) -> Tables:
    on_arrival, on_departure = loads.running_exposure()
    is_last = np.ones(len(timetable.stops), dtype=bool)
    is_last[timetable.leaving] = False
    platform_at = timetable.platforms
    calls = _records(
        exposure_on_arrival=on_arrival,
        exposure_on_departure=on_departure,
        platform=platform_at,
        arrival_s=timetable.arrivals_s,
        departure_s=timetable.departures_s,
        leader_departure_s=_leader_departures_s(timetable),
        can_board=timetable.can_board,
        can_alight=timetable.can_alight,
        is_last=is_last,
    )
    departing, first_departures = timetable.departures_by_platform()
    departures = _records(departure_s=timetable.departures_s[departing], call=departing)
    moving = _in_scanning_order(timetable)
    connections = _records(
        departure_s=timetable.departures_s[moving],
        arrival_s=timetable.arrivals_s[moving + 1],
        start=platform_at[moving].astype(np.uint32),  # unsigned, to index more quickly
        end=platform_at[moving + 1].astype(np.uint32),
        call=moving,
    )
    platforms = _platforms(network).copy()
    platforms["first_departure"] = first_departures
    tables = Tables(calls, platforms, departures, connections, None, None, len(network.stations))
    return _with_transfers(tables, _transfers(network, timetable, step_free=False))


@cached_on_first(1)
def _platforms(network: Network) -> Records:
    """Without their ranges, which depend on the day."""
    lines = {line: number for number, line in enumerate(network.lines.values())}
    stops = [stop for stop in network.stops for _ in DIRECTIONS]
    unset = np.zeros(len(stops) + 1, np.int64)
    return _records(
        station=[*(network.station_numbers[stop.station] for stop in stops), NONE],
        line=[*(lines[stop.line] for stop in stops), NONE],
        next_parallel=[*_next_parallels(network), NONE],
        first_departure=unset,
        first_transfer=unset,
        first_transfer_in=unset,
    )


def _without_steps(tables: Tables, network: Network, timetable: Timetable) -> Tables:
    """With the step-free transfers, and no boarding of trains that have steps."""
    has_steps = np.array([pattern.is_step_free is False for pattern in timetable.patterns], bool)
    if has_steps.any():
        calls, platforms = tables.calls.copy(), tables.platforms.copy()
        calls["can_board"] &= ~has_steps[timetable.pattern_of][timetable.trip_of]
        is_kept = calls["can_board"][tables.departures["call"]]
        platforms["first_departure"] = np.append(0, is_kept.cumsum())[platforms["first_departure"]]
        tables = tables._replace(
            calls=calls, platforms=platforms, departures=tables.departures[is_kept]
        )
    return _with_transfers(tables, _transfers(network, timetable, step_free=True))


def _with_transfers(tables: Tables, transfers: Records) -> Tables:
    transfers_in = transfers[np.argsort(transfers["end"], kind="stable")]
    platforms = tables.platforms.copy()
    every_platform = np.arange(len(platforms))
    platforms["first_transfer"] = np.searchsorted(transfers["start"], every_platform)
    platforms["first_transfer_in"] = np.searchsorted(transfers_in["end"], every_platform)
    return tables._replace(platforms=platforms, transfers=transfers, transfers_in=transfers_in)


def _next_parallels(network: Network) -> Iterator[Platform]:
    """Links in a circle the platforms of one line and direction at one station."""
    for stop in range(len(network.stops)):
        parallel = network.parallel_stops(stop)
        for direction in DIRECTIONS:
            yield platform_of(parallel[parallel.index(stop) - 1], direction)


def _leader_departures_s(timetable: Timetable) -> Ints:
    """When the train ahead left the same stop, if it makes the same calls and stays ahead.

    A rider who could catch that one never takes this one.
    """
    arrivals_s, departures_s = timetable.arrivals_s, timetable.departures_s
    first_calls = timetable.first_calls[:-1]
    order = np.lexsort((departures_s[first_calls], timetable.pattern_of))
    ahead, behind = order[:-1], order[1:]
    is_alike = timetable.pattern_of[ahead] == timetable.pattern_of[behind]
    calls_ahead = np.zeros(len(first_calls), dtype=np.int64)  # by trip; 0 without a train ahead
    calls_ahead[behind] = (first_calls[ahead] - first_calls[behind]) * is_alike
    leaders = np.arange(len(arrivals_s)) + calls_ahead[timetable.trip_of]
    catches_up = (arrivals_s < arrivals_s[leaders]) | (departures_s <= departures_s[leaders])
    has_no_leader = np.bincount(timetable.trip_of, catches_up, len(first_calls)) > 0
    return np.where(has_no_leader[timetable.trip_of], -NEVER, departures_s[leaders])


def _in_scanning_order(timetable: Timetable) -> Ints:
    """The calls that leave, so that each comes after every call that could lead to it.

    Moves that take no time can lead to one another in any order, so those of each second are
    listed once for each ride that a journey may have.
    """
    calls = timetable.leaving
    instant = calls[timetable.arrivals_s[calls + 1] == timetable.departures_s[calls]]
    calls = np.concatenate([np.tile(instant, MAX_RIDES), np.setdiff1d(calls, instant, True)])
    return calls[np.argsort(timetable.departures_s[calls], kind="stable")]


def _transfers(network: Network, timetable: Timetable, *, step_free: bool) -> Records:
    """Between the platforms that trains use. `turns_back` if it can only undo the last hop."""
    hops = [
        (*hop, pattern.direction)
        for pattern in timetable.patterns
        for hop in pairwise(pattern.stops)
    ]
    starts, ends, directions = np.array(hops, np.int64).reshape(-1, 3).T
    left, reached = (stops * len(DIRECTIONS) + directions for stops in (starts, ends))
    stations = _platforms(network)["station"].astype(np.int64)
    came_from = _only_one(reached, stations[left], len(stations))
    goes_to = _only_one(left, stations[reached], len(stations))

    transfers = _every_transfer(network, step_free)
    before, after = came_from[transfers["start"]], goes_to[transfers["end"]]
    is_used = (before != NONE) & (after != NONE)
    transfers = transfers[is_used]
    transfers["turns_back"] = ((before == after) & (before != _SEVERAL))[is_used]
    return transfers


def _only_one(platforms: Ints, stations: Ints, count: int) -> Ints:
    """For each platform, the station that is paired with it, or else NONE or _SEVERAL."""
    found = np.full(count, NONE)
    found[platforms] = stations
    found[platforms[found[platforms] != stations]] = _SEVERAL
    return found


@cached_on_first(2)
def _every_transfer(network: Network, step_free: bool) -> Records:
    """Kept, because a live day's tables are made again with every message."""
    rows = [
        (platform_of(stop, arriving), platform_of(other, leaving), walk.walk_s, walk.is_inferred)
        for stop, transfers in enumerate(network.transfers_for(step_free=step_free))
        for arriving, (other, walk), leaving in product(DIRECTIONS, transfers.items(), DIRECTIONS)
    ]
    starts, ends, walks_s, is_inferred = np.array(rows, np.int64).reshape(-1, 4).T
    return _records(
        start=starts,
        end=ends,
        walk_s=walks_s,
        is_inferred=is_inferred.astype(bool),
        turns_back=np.zeros(len(rows), bool),
    )


def _records(**columns: ArrayLike) -> Records:
    """64-bit numbers are halved, to keep more in the processor's cache."""
    arrays = {name: np.asarray(column) for name, column in columns.items()}
    fields = [
        (name, "i4" if array.dtype == np.int64 else array.dtype.str)
        for name, array in arrays.items()
    ]
    records = np.empty(len(next(iter(arrays.values()))), np.dtype(fields, align=True))
    for name, array in arrays.items():
        records[name] = array
    return records
