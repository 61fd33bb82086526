"""Reads trips.txt and stop_times.txt: each trip with its calls, in the feed's own ids."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.feeds.cells import to_seconds
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row, Table
from core.network.calendar import DAY_S, DAY_STARTS_S, HOUR_S

_BLANK = -1
_LATEST_S = 3 * DAY_S
# A day's timetable has yesterday's trains, but not those of the day before.
_LAST_BOARDING_S = 2 * DAY_S + DAY_STARTS_S
_NOT_AVAILABLE = "1"  # as pickup_type or drop_off_type; 2 and 3 can be arranged
_COLUMNS = (
    "trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time",
    "pickup_type", "drop_off_type", "stop_headsign", "timepoint", "shape_dist_traveled",
)  # fmt: skip


class StopTime(NamedTuple):
    """A row of stop_times.txt. The sequence comes first, so a trip's calls sort into order."""

    sequence: int
    stop_id: str
    arrival_s: int
    departure_s: int
    can_board: bool
    can_alight: bool
    headsign: str
    is_approximate: bool
    distance: str
    row: int


@dataclass(eq=False)
class FeedTrip:
    """A row of trips.txt, with its calls from stop_times.txt."""

    id: str
    route_id: str
    service_id: str
    headsign: str
    direction: int
    block_id: str
    is_step_free: bool | None
    calls: list[StopTime] = field(default_factory=list)


def read_trips(
    feed: Feed,
    kept_routes: Container[str],
    all_routes: Mapping[str, object],
    stop_ids: Container[str],
) -> dict[str, FeedTrip]:
    """The trips of the kept routes, by id. A trip with a fault is left out, with a warning."""
    trips: dict[str, FeedTrip] = {}
    listed: set[str] = set()

    def add(row: Row) -> None:
        if (trip_id := row.text("trip_id")) in listed:
            raise row.bad("trip_id", "an earlier row has too. The later one is left out")
        listed.add(trip_id)
        row.lookup("route_id", all_routes, "routes.txt")
        if row.get("route_id") in kept_routes:
            direction = int(row.get("direction_id").startswith("1"))
            names = trip_id, row.get("route_id"), row.text("service_id"), row.get("trip_headsign")
            is_step_free = {"1": True, "2": False}.get(row.get("wheelchair_accessible")[:1])
            trips[trip_id] = FeedTrip(*names, direction, row.get("block_id"), is_step_free)

    feed.findings.read_each(feed.rows("trips"), add, fatal=False)
    table = feed.table("stop_times")
    assert table
    faulty = _read_calls(feed, table, trips, listed, stop_ids)
    valid = {}
    for trip in trips.values():
        try:
            if trip.id not in faulty:
                trip.calls = _in_order(table, trip)
                _check_boardings(feed, table, trip)
                valid[trip.id] = trip
        except InputError as error:
            feed.findings.warnings.append(f"{error} Trip {trip.id} is left out.")
    return valid


def _read_calls(
    feed: Feed,
    table: Table,
    trips: Mapping[str, FeedTrip],
    listed: set[str],
    stop_ids: Container[str],
) -> set[str]:
    """Add each row to its trip's calls, and return the ids of the trips that have a bad row.

    There can be millions of rows, so a well-formed one skips the slower checks of `Row`.
    """
    seconds = cache(lambda text: to_seconds(text) if text else _BLANK)
    interned = cache(str.strip)  # one copy of each id
    positions = [table.columns.get(name, table.width) for name in _COLUMNS]
    padding = [""] * (table.width + 1)
    faulty: set[str] = set()
    for number, cells in table.records():
        padded = cells[: table.width] + padding
        (
            trip_id,
            stop_id,
            sequence,
            arrival,
            departure,
            pickup,
            drop_off,
            headsign,
            exact,
            distance,
        ) = [interned(padded[position]) for position in positions]
        if trip_id in listed and trip_id not in trips:
            continue  # a trip of a mode that is not kept
        row = Row(table, number, cells)
        try:
            if trip_id not in trips:
                trip_id = row.lookup("trip_id", trips, "trips.txt").id
            if stop_id not in stop_ids and (stop_id := row.text("stop_id")) not in stop_ids:
                raise row.bad("stop_id", "is not in stops.txt")
            order = int(sequence) if sequence.isdecimal() else row.whole("stop_sequence", 0, 2**62)
            try:
                times_s = seconds(arrival or departure), seconds(departure or arrival)
            except ValueError:
                times_s = row.seconds("arrival_time"), row.seconds("departure_time")
        except InputError as error:
            if trip_id not in faulty:
                feed.findings.warnings.append(f"{error} The trip is left out.")
            faulty.add(trip_id)
            continue
        rules = not pickup.startswith(_NOT_AVAILABLE), not drop_off.startswith(_NOT_AVAILABLE)
        trips[trip_id].calls.append(
            StopTime(order, stop_id, *times_s, *rules, headsign, exact == "0", distance, number)
        )
    return faulty


def _in_order(table: Table, trip: FeedTrip) -> list[StopTime]:
    """The trip's calls in sequence, with every time filled in and none going backwards."""
    calls = sorted(trip.calls)
    if len({call.stop_id for call in calls}) < 2:
        raise InputError(f"{table.source.name}: a trip needs rows for two or more stops.")
    # An end may have two rows, for the arrival and the departure, with times in only one.
    while calls[0].arrival_s == _BLANK and calls[0].stop_id == calls[1].stop_id:
        del calls[0]
    while calls[-1].arrival_s == _BLANK and calls[-1].stop_id == calls[-2].stop_id:
        del calls[-1]
    for end in (calls[0], calls[-1]):
        if end.arrival_s == _BLANK:
            raise Row(table, end.row, []).error("A trip's first and last stops need times.")
    latest_s = 0
    for position, call in enumerate(calls):
        if call.arrival_s == _BLANK:
            continue
        if not latest_s <= call.arrival_s <= call.departure_s < _LATEST_S:
            # A spreadsheet rewrites 24:10 as 00:10.
            arrival_s = call.arrival_s + DAY_S * (latest_s - call.arrival_s > DAY_S // 2)
            departure_s = call.departure_s + DAY_S * (arrival_s - call.departure_s > DAY_S // 2)
            if not latest_s <= arrival_s <= departure_s < _LATEST_S:
                fault = "is past 72:00" if departure_s >= _LATEST_S else "goes backwards"
                raise Row(table, call.row, []).error(f"The time {fault}. Correct it.")
            calls[position] = call._replace(arrival_s=arrival_s, departure_s=departure_s)
        latest_s = calls[position].departure_s
    return _interpolated(calls) if any(call.arrival_s == _BLANK for call in calls) else calls


def _check_boardings(feed: Feed, table: Table, trip: FeedTrip) -> None:
    """Report a departure too late to be boarded. If it is the trip's first, that is an error."""
    late = next((call for call in trip.calls[:-1] if call.departure_s >= _LAST_BOARDING_S), None)
    if late is None:
        return
    error = Row(table, late.row, []).error(
        f"The time is past {_LAST_BOARDING_S // HOUR_S}:00, the limit for boarding a train. "
        "List that part of the trip under a later service day."
    )
    if late is trip.calls[0]:
        raise error
    feed.findings.warnings.append(f"{error} Trip {trip.id} takes on no riders from there.")


def _interpolated(calls: list[StopTime]) -> list[StopTime]:
    """Fill in blank times: by distance where the feed gives it, or else by the number of stops."""
    try:
        along = [float(call.distance) for call in calls]
    except ValueError:
        along = []
    if not along or not np.all(np.diff(along) > 0):
        along = list(range(len(calls)))
    for position, (call, following) in enumerate(pairwise(calls)):
        if call.arrival_s == _BLANK and call.stop_id == following.stop_id:  # one call in two rows
            time_s = following.arrival_s
            calls[position] = call._replace(arrival_s=time_s, departure_s=time_s)
    timed = [position for position, call in enumerate(calls) if call.arrival_s != _BLANK]
    for before, after in pairwise(timed):
        for position in range(before + 1, after):
            span_s = [calls[before].departure_s, calls[after].arrival_s]
            time_s = round(float(np.interp(along[position], [along[before], along[after]], span_s)))
            calls[position] = calls[position]._replace(arrival_s=time_s, departure_s=time_s)
    return calls
