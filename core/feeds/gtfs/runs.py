"""Reads trips.txt and stop_times.txt: each trip with its calls, in the feed's own ids."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.feeds.cells import plain_id
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.stops import FeedStop
from core.feeds.table import Row, Table
from core.network.calendar import DAY_S, DAY_STARTS_S, HOUR_S

_BLANK = -1
_LATEST_S = 3 * DAY_S
# A day's timetable has yesterday's trains, but not those of the day before.
_LAST_BOARDING_S = 2 * DAY_S + DAY_STARTS_S
_TIMES = "arrival_time", "departure_time"
_UNTIMED = (
    "stop_id", "stop_sequence", "pickup_type", "drop_off_type", "stop_headsign", "timepoint",
    "shape_dist_traveled",
)  # fmt: skip


class StopTime(NamedTuple):
    """A row of stop_times.txt. The sequence comes first, so a trip's calls sort into order."""

    sequence: int
    stop_id: str
    arrival_s: int
    departure_s: int
    row: int
    can_board: bool
    can_alight: bool
    headsign: str
    is_approximate: bool
    distance: str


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

    @cached_property
    def stop_ids(self) -> tuple[str, ...]:
        """Of its calls, once they are all read and in order."""
        return tuple(map(attrgetter("stop_id"), self.calls))


def read_trips(
    feed: Feed,
    kept_routes: Container[str],
    all_routes: Mapping[str, object],
    stops: Mapping[str, FeedStop],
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
    faulty = _read_calls(feed, table, trips, listed, stops)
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
    stops: Mapping[str, FeedStop],
) -> set[str]:
    """Add each row to its trip's calls, and return the ids of the trips that have a bad row.

    There can be millions of rows, so only cells not seen before go through the checks of `Row`.
    """
    # A column that the table lacks is read from the empty cell after the last.
    position = {name: table.columns.get(name, table.width) for name in (*_TIMES, *_UNTIMED)}
    times, untimed = (itemgetter(*map(position.get, names)) for names in (_TIMES, _UNTIMED))
    trip_at, padding = table.columns["trip_id"], [""] * (table.width + 1)
    known_s: dict[str, int] = {}
    known_calls: dict[tuple[str, ...], StopTime] = {}
    faulty: set[str] = set()
    for number, cells in table.records():
        cells[table.width :] = padding
        trip_id, (arrival, departure) = cells[trip_at].strip(), times(cells)
        trip, call = trips.get(trip_id), known_calls.get(untimed(cells))
        if trip is None and trip_id in listed:
            continue  # of a mode that is not kept
        if trip is None or call is None or arrival not in known_s or departure not in known_s:
            row = Row(table, number, cells)
            try:
                trip = row.lookup("trip_id", trips, "trips.txt")
                call = known_calls[untimed(cells)] = call or _untimed_call(row, stops)
                for text, column in zip((arrival, departure), _TIMES, strict=True):
                    known_s[text] = row.seconds(column) if row.get(column) else _BLANK
            except InputError as error:
                if row.get("trip_id") not in faulty:
                    feed.findings.warnings.append(f"{error} The trip is left out.")
                faulty.add(row.get("trip_id"))
                continue
        arrival_s, departure_s = known_s[arrival], known_s[departure]
        if arrival_s == _BLANK or departure_s == _BLANK:
            arrival_s = departure_s = max(arrival_s, departure_s)
        # As `call._replace` would, but several times faster.
        trip.calls.append(StopTime._make((*call[:2], arrival_s, departure_s, number, *call[5:])))
    return faulty


def _untimed_call(row: Row, stops: Mapping[str, FeedStop]) -> StopTime:
    return StopTime(
        stop_id=row.lookup("stop_id", stops, "stops.txt").id,
        sequence=row.whole("stop_sequence", 0, 2**62),
        arrival_s=_BLANK,
        departure_s=_BLANK,
        row=row.number,
        # Types 2 and 3 can be arranged.
        can_board=not row.is_set("pickup_type"),
        can_alight=not row.is_set("drop_off_type"),
        headsign=row.get("stop_headsign"),
        is_approximate=plain_id(row.get("timepoint")) == "0",
        distance=row.get("shape_dist_traveled"),
    )


def past_midnight(time_s: int, earlier_s: int) -> int:
    """A trip's time, given an earlier one. A spreadsheet rewrites 24:10 as 00:10."""
    return time_s + DAY_S * (earlier_s - time_s > DAY_S // 2)


def frequency_span(row: Row) -> range:
    """The departures that a row of frequencies.txt stands for."""
    start_s, end_s = row.seconds("start_time"), row.seconds("end_time")
    end_s += DAY_S * (end_s < start_s)  # a spreadsheet rewrites 24:00 as 00:00
    return range(start_s, end_s, row.whole("headway_secs", 1, DAY_S))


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
            arrival_s = past_midnight(call.arrival_s, latest_s)
            departure_s = past_midnight(call.departure_s, arrival_s)
            if not latest_s <= arrival_s <= departure_s < _LATEST_S:
                fault = "is past 72:00" if departure_s >= _LATEST_S else "goes backwards"
                raise Row(table, call.row, []).error(f"The time {fault}. Correct it.")
            calls[position] = call._replace(arrival_s=arrival_s, departure_s=departure_s)
        latest_s = calls[position].departure_s
    return _interpolated(calls) if any(call.arrival_s == _BLANK for call in calls) else calls


def _check_boardings(feed: Feed, table: Table, trip: FeedTrip) -> None:
    """Report a departure too late to be boarded. If it is the trip's first, that is an error."""
    if trip.calls[-2].departure_s < _LAST_BOARDING_S:
        return
    late = next(call for call in trip.calls if call.departure_s >= _LAST_BOARDING_S)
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
