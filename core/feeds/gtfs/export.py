"""Writes one service day as GTFS, with its loads."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import TypeAlias

from core.errors import InputError
from core.feeds.gtfs.export_trips import WrittenTrip, written_trips
from core.feeds.table import as_text
from core.files import replacing
from core.network.calendar import clock
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.trains import Ints
from core.timetable.timetable import Timetable

_CsvRecords: TypeAlias = Iterable[Sequence[object]]
_SERVICE_ID = "day"
_AGENCY_URL = "https://example.com/"  # GTFS requires one, and a network has none
_MINIMUM_TIME_TRANSFER, _NO_TRANSFER, _STAY_SEATED = 2, 3, 4
_NUMBER = re.compile(r"[-+]\d+(?:\.\d+)?")  # no formula, and other readers need the id as it is
_WHEELCHAIR = {None: "", True: 1, False: 2}


def export_gtfs(
    network: Network, day: date, timetable: Timetable, loads: Ints | None, folder: Path
) -> int:
    """Write the feed and return its number of trains. `loads` are thousandths, by call."""
    trip_numbers = [
        number for number, offset in enumerate(timetable.day_offsets.tolist()) if offset == 0
    ]
    if not trip_numbers:
        raise InputError(f"{network.name} has no trains on {day}. Choose another --date.")
    trips, seated = written_trips(network, timetable, trip_numbers)
    stamp = f"{day:%Y%m%d}"
    tables: dict[str, tuple[str, _CsvRecords]] = {
        "agency": (
            "agency_id,agency_name,agency_url,agency_timezone,agency_lang",
            [("metro", network.name, _AGENCY_URL, network.timezone.key, network.language)],
        ),
        "feed_info": (
            "feed_publisher_name,feed_publisher_url,feed_lang,feed_start_date,feed_end_date,"
            "feed_version",
            [("metrobot", _AGENCY_URL, network.language, stamp, stamp, network.fingerprint)],
        ),
        "calendar_dates": ("service_id,date,exception_type", [(_SERVICE_ID, stamp, 1)]),
        "stops": (
            "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,wheelchair_boarding",
            _stops(network),
        ),
        "routes": (
            "route_id,agency_id,route_short_name,route_long_name,route_type,route_color,capacity,"
            "line_name,crowding",
            [
                (
                    line.id,
                    "metro",
                    line.id,
                    line.name if line.name != line.id else "",
                    line.route_type,
                    line.colour[1:],
                    "" if line.is_capacity_assumed else line.capacity,
                    line.name,
                    "yes" if line.shows_crowding else "no",
                )
                for line in network.lines.values()
            ],
        ),
        "trips": (
            "route_id,service_id,trip_id,trip_headsign,direction_id,wheelchair_accessible",
            (_trip(network, trip) for trip in trips),
        ),
        "stop_times": (
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,"
            "timepoint",
            _stop_times(network, timetable, trips),
        ),
        "transfers": (
            "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,"
            "from_trip_id,to_trip_id",
            [*_transfers(network), *(_stay_seated(network, *pair) for pair in seated)],
        ),
        "translations": (
            "table_name,field_name,language,translation,record_id",
            _translations(network),
        ),
        "loads": (
            "trip_id,stop_sequence,load,riders",
            () if loads is None else _loads(network, trips, loads),
        ),
    }
    for name, (header, rows) in tables.items():
        with (
            replacing(folder / f"{name}.txt") as scratch,
            scratch.open("w", encoding="utf-8", newline="") as file,
        ):
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header.split(","))
            writer.writerows(map(_guarded, row) for row in rows)
    return len(trip_numbers)


def _guarded(cell: object) -> object:
    return as_text(cell) if isinstance(cell, str) and not _NUMBER.fullmatch(cell) else cell


def _station_id(network: Network, station: Station) -> str:
    """The station's id, with a suffix if one of several stops there has that id too."""
    stop_ids = {network.stops[stop].id for stop in network.stops_at[station]}
    return f"{station.id}:station" if {station.id} < stop_ids else station.id


def _stops(network: Network) -> Iterator[Sequence[object]]:
    for station, stops in network.stops_at.items():
        position = station.position or (0, 0)
        by_id = {network.stops[stop].id: stop for stop in stops}
        parent_id = "" if by_id.keys() == {station.id} else _station_id(network, station)
        if parent_id:
            yield parent_id, station.name, *position, 1, "", ""
        for stop_id, stop in by_id.items():
            # GTFS has one value for both ways, so it gets the worse.
            ways = network.step_free.entering.get(stop), network.step_free.leaving.get(stop)
            boarding = _WHEELCHAIR[min(ways, key=(False, None, True).index)]
            yield stop_id, station.name, *position, 0, parent_id, boarding


def _trip(network: Network, trip: WrittenTrip) -> Sequence[object]:
    pattern = trip.pattern
    line, is_step_free = network.stops[trip.stops[0]].line, pattern.is_step_free
    if is_step_free is None and line.id in network.step_free.lines:
        is_step_free = True
    return (
        line.id,
        _SERVICE_ID,
        trip.id,
        network.headsign(pattern, trip.positions[0]).name,
        pattern.direction,
        _WHEELCHAIR[is_step_free],
    )


def _stop_times(
    network: Network, timetable: Timetable, trips: list[WrittenTrip]
) -> Iterator[Sequence[object]]:
    time = cache(clock)
    is_exact = int(not network.schedule.is_estimate)
    for trip in trips:
        pattern = trip.pattern
        for sequence, position in enumerate(trip.positions, start=1):
            arrival_s = timetable.arrivals_s.item(trip.first_call + position)
            departure_s = timetable.departures_s.item(trip.first_call + position)
            # Where two trips of a through train meet, the stay there belongs to neither.
            if position == trip.positions[0] > 0:
                arrival_s = departure_s
            elif position == trip.positions[-1] < len(pattern.stops) - 1:
                departure_s = arrival_s
            rules = int(position in pattern.no_boarding), int(position in pattern.no_alighting)
            stop_id = network.stops[pattern.stops[position]].id
            yield trip.id, time(arrival_s), time(departure_s), stop_id, sequence, *rules, is_exact


def _stay_seated(network: Network, before: WrittenTrip, after: WrittenTrip) -> Sequence[object]:
    stop_ids = network.stops[before.stops[-1]].id, network.stops[after.stops[0]].id
    return *stop_ids, _STAY_SEATED, "", "", "", before.id, after.id


def _transfers(network: Network) -> Iterator[Sequence[object]]:
    lines_at = Counter(stop.id for stop in network.stops if not stop.variant)
    for index, start in enumerate(network.stops):
        transfers = network.transfers[index]
        for other in dict.fromkeys([*transfers, *network.stops_at[start.station]]):
            end, transfer = network.stops[other], transfers.get(other)
            if (
                start.variant
                or end.variant
                or (other == index and transfer and not transfer.walk_s)
            ):
                continue
            is_shared = lines_at[start.id] > 1 or lines_at[end.id] > 1
            rule = (_MINIMUM_TIME_TRANSFER, transfer.walk_s) if transfer else (_NO_TRANSFER, "")
            yield (
                start.id,
                end.id,
                *rule,
                *((start.line.id, end.line.id) if is_shared else ("", "")),
                "",
                "",
            )


def _translations(network: Network) -> Iterator[Sequence[object]]:
    for station in network.stations.values():
        for language, name in station.translations.items():
            yield "stops", "stop_name", language, name, _station_id(network, station)
    for line in network.lines.values():
        for language, name in line.translations.items():
            yield "routes", "route_long_name", language, name, line.id


def _loads(network: Network, trips: list[WrittenTrip], loads: Ints) -> Iterator[Sequence[object]]:
    for trip in trips:
        line = network.stops[trip.stops[0]].line
        if not line.shows_crowding:
            continue
        first, last = (trip.first_call + trip.positions[end] for end in (0, -1))
        for sequence, load in enumerate(loads[first:last].tolist(), start=1):
            yield trip.id, sequence, load / 1000, round(load * line.capacity / 1000)
