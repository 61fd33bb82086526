"""Writes one service day as GTFS, with its loads."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import TypeAlias

from core.errors import InputError
from core.feeds.table import as_text
from core.files import replacing
from core.network.calendar import clock
from core.network.model import Ints, Network, Station, Trip
from core.timetable.timetable import Timetable

_CsvRecords: TypeAlias = Iterable[Sequence[object]]
_SERVICE_ID = "day"
_AGENCY_URL = "https://example.com/"  # GTFS requires one, and a network has none
_SUBWAY = 1
_MINIMUM_TIME_TRANSFER, _NO_TRANSFER = 2, 3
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
            "route_id,agency_id,route_short_name,route_long_name,route_type,route_color,capacity",
            [
                (
                    line.id,
                    "metro",
                    line.id,
                    line.name if line.name != line.id else "",
                    _SUBWAY,
                    line.colour[1:],
                    "" if line.is_capacity_assumed else line.capacity,
                )
                for line in network.lines.values()
            ],
        ),
        "trips": (
            "route_id,service_id,trip_id,trip_headsign,direction_id,wheelchair_accessible",
            (_trip(network, timetable.trips[number]) for number in trip_numbers),
        ),
        "stop_times": (
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,"
            "timepoint",
            _stop_times(network, timetable, trip_numbers),
        ),
        "transfers": (
            "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id",
            _transfers(network),
        ),
        "translations": (
            "table_name,field_name,language,translation,record_id",
            _translations(network),
        ),
        "loads": (
            "trip_id,stop_sequence,load,riders",
            () if loads is None else _loads(network, timetable, trip_numbers, loads),
        ),
    }
    for name, (header, rows) in tables.items():
        with (
            replacing(folder / f"{name}.txt") as scratch,
            scratch.open("w", encoding="utf-8", newline="") as file,
        ):
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header.split(","))
            writer.writerows(
                [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
            )
    return len(trip_numbers)


def _parent_id(network: Network, station: Station) -> str:
    """The station's id, with a suffix if a stop has that id too, as in a feed without parents."""
    is_taken = any(network.stops[stop].id == station.id for stop in network.stops_at[station])
    return f"{station.id}:station" if is_taken else station.id


def _stops(network: Network) -> Iterator[Sequence[object]]:
    for station, stops in network.stops_at.items():
        position = station.position or (0, 0)
        yield _parent_id(network, station), station.name, *position, 1, "", ""
        for stop_id, stop in {network.stops[stop].id: stop for stop in stops}.items():
            # GTFS has one value for both ways, so it gets the worse.
            ways = network.step_free.entering.get(stop), network.step_free.leaving.get(stop)
            boarding = _WHEELCHAIR[min(ways, key=(False, None, True).index)]
            yield stop_id, station.name, *position, 0, _parent_id(network, station), boarding


def _trip(network: Network, trip: Trip) -> Sequence[object]:
    pattern = trip.pattern
    line, is_step_free = network.stops[pattern.stops[0]].line, pattern.is_step_free
    if is_step_free is None and line.id in network.step_free.lines:
        is_step_free = True
    return (
        line.id,
        _SERVICE_ID,
        trip.id,
        network.headsign(pattern).name,
        pattern.direction,
        _WHEELCHAIR[is_step_free],
    )


def _stop_times(
    network: Network, timetable: Timetable, trip_numbers: list[int]
) -> Iterator[Sequence[object]]:
    time = cache(clock)
    is_exact = int(not network.schedule.is_estimate)
    for number in trip_numbers:
        trip, first = timetable.trips[number], int(timetable.first_calls[number])
        for position, stop in enumerate(trip.pattern.stops):
            times = (
                time(timetable.arrivals_s.item(first + position)),
                time(timetable.departures_s.item(first + position)),
            )
            rules = (
                int(position in trip.pattern.no_boarding),
                int(position in trip.pattern.no_alighting),
            )
            yield trip.id, *times, network.stops[stop].id, position + 1, *rules, is_exact


def _transfers(network: Network) -> Iterator[Sequence[object]]:
    lines_at = Counter(stop.id for stop in network.stops)
    for index, start in enumerate(network.stops):
        transfers = network.transfers[index]
        for other in dict.fromkeys([*transfers, *network.stops_at[start.station]]):
            end, transfer = network.stops[other], transfers.get(other)
            if other == index and transfer and not transfer.walk_s:
                continue
            is_shared = lines_at[start.id] > 1 or lines_at[end.id] > 1
            rule = (_MINIMUM_TIME_TRANSFER, transfer.walk_s) if transfer else (_NO_TRANSFER, "")
            yield (
                start.id,
                end.id,
                *rule,
                *((start.line.id, end.line.id) if is_shared else ("", "")),
            )


def _translations(network: Network) -> Iterator[Sequence[object]]:
    for station in network.stations.values():
        for language, name in station.translations.items():
            yield "stops", "stop_name", language, name, _parent_id(network, station)
    for line in network.lines.values():
        for language, name in line.translations.items():
            yield "routes", "route_long_name", language, name, line.id


def _loads(
    network: Network, timetable: Timetable, trip_numbers: list[int], loads: Ints
) -> Iterator[Sequence[object]]:
    for number in trip_numbers:
        trip, first = timetable.trips[number], int(timetable.first_calls[number])
        line = network.stops[trip.pattern.stops[0]].line
        if not line.shows_crowding:
            continue
        for sequence, load in enumerate(
            loads[first : first + len(trip.pattern.stops) - 1].tolist(), start=1
        ):
            yield trip.id, sequence, load / 1000, round(load * line.capacity / 1000)
