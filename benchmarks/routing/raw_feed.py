"""A GTFS feed read straight from the reference (gtfs.org). It shares no code with `core`."""

import csv
import io
from collections import defaultdict
from datetime import datetime, time, timedelta
from itertools import pairwise, product
from math import inf
from operator import itemgetter
from typing import NamedTuple
from zipfile import ZipFile
from zoneinfo import ZoneInfo

_TIMED, _MINIMUM, _FORBIDDEN, _IN_SEAT, _NOT_IN_SEAT = "12345"


class Run(NamedTuple):
    """One vehicle's run of a trip, which frequencies.txt may repeat."""

    trip: str
    route: str
    shift_s: int  # from the trip's own times


class Call(NamedTuple):
    stop: str
    arrival_s: int
    departure_s: int
    can_board: bool
    can_alight: bool


class RawFeed:
    def __init__(self, path, route_ids):
        """Keeps the routes of the same types as `route_ids`."""
        self._zip = ZipFile(path)
        self.zone = ZoneInfo(next(self._rows("agency"))["agency_timezone"])
        self.parent = {
            row["stop_id"]: row["parent_station"] or row["stop_id"] for row in self._rows("stops")
        }
        types = {row["route_id"]: row["route_type"] for row in self._rows("routes")}
        kept = {types[route] for route in route_ids}
        self.trips = {
            row["trip_id"]: row for row in self._rows("trips") if types[row["route_id"]] in kept
        }
        rows = defaultdict(list)
        for row in self._rows("stop_times"):
            if row["trip_id"] in self.trips:
                rows[row["trip_id"]].append(row)
        self.calls = {trip: _calls(listed) for trip, listed in rows.items()}
        self.starts_s = defaultdict(list)
        for row in self._rows("frequencies"):
            span = _seconds(row["start_time"]), _seconds(row["end_time"])
            self.starts_s[row["trip_id"]] += range(*span, int(row["headway_secs"]))

        self.rules, self.in_seat = defaultdict(list), {}
        for row in self._rows("transfers"):
            if row["transfer_type"] in (_IN_SEAT, _NOT_IN_SEAT):
                trips = row["from_trip_id"], row["to_trip_id"]
                self.in_seat[trips] = row["transfer_type"] == _IN_SEAT
            else:
                self.rules[row["from_stop_id"], row["to_stop_id"]].append(row)
        self.ruled_trips = {
            rule[side]
            for rules in self.rules.values()
            for rule, side in product(rules, ("from_trip_id", "to_trip_id"))
        }

    def _rows(self, table):
        for name in self._zip.namelist():
            if name.split("/")[-1] == f"{table}.txt":
                lines = csv.reader(io.TextIOWrapper(self._zip.open(name), "utf-8-sig", "replace"))
                header = [cell.strip() for cell in next(lines, [])]
                for cells in filter(None, lines):
                    yield defaultdict(str, zip(header, map(str.strip, cells), strict=False))

    def zero(self, day):
        """The Unix time of noon less 12 hours."""
        return int(datetime.combine(day, time(12), self.zone).timestamp()) - 12 * 3600

    def runs(self, day):
        """The day's own and its neighbours', as one list for each of the three."""
        for other in (day + timedelta(offset) for offset in (-1, 0, 1)):
            services, shift_s = self._services(other), self.zero(other) - self.zero(day)
            yield [
                Run(trip, self.trips[trip]["route_id"], shift_s + start_s - calls[0].departure_s)
                for trip, calls in self.calls.items()
                if self.trips[trip]["service_id"] in services
                for start_s in self.starts_s.get(trip) or [calls[0].departure_s]
            ]

    def _services(self, day):
        written, weekday = f"{day:%Y%m%d}", f"{day:%A}".lower()
        services = {
            row["service_id"]
            for row in self._rows("calendar")
            if row[weekday] == "1" and row["start_date"] <= written <= row["end_date"]
        }
        for row in self._rows("calendar_dates"):
            if row["date"] == written:
                change = services.add if row["exception_type"] == "1" else services.discard
                change(row["service_id"])
        return services

    def continuations(self, runs):
        """The pairs of one day's runs across which a rider may stay seated."""
        by_trip, blocks = {run.trip: run for run in runs}, defaultdict(list)
        for run in sorted(runs, key=lambda run: self.calls[run.trip][0].departure_s + run.shift_s):
            if block := self.trips[run.trip]["block_id"]:
                blocks[block].append(run)
        for before, after in (pair for block in blocks.values() for pair in pairwise(block)):
            last, first = self.calls[before.trip][-1], self.calls[after.trip][0]
            meet = self.parent[last.stop] == self.parent[first.stop]
            if meet and self.in_seat.get((before.trip, after.trip), True):
                yield before, after
        for (before, after), stays in self.in_seat.items():
            if stays and before in by_trip and after in by_trip:
                yield by_trip[before], by_trip[after]

    def stated_s(self, start, arriving, end, leaving):
        """What transfers.txt asks of a change: seconds, inf if forbidden, or None if no time.

        `arriving` and `leaving` are each a route and a trip. The most specific rule holds.
        """
        matches = []
        for ends in product((start, self.parent[start]), (end, self.parent[end])):
            for rule in self.rules.get(ends, ()):
                routes = rule["from_route_id"], rule["to_route_id"]
                trips = rule["from_trip_id"], rule["to_trip_id"]
                actual = arriving[0], leaving[0], arriving[1], leaving[1]
                if all(one in ("", own) for one, own in zip(routes + trips, actual, strict=True)):
                    by_route = sum(bool(a and not b) for a, b in zip(routes, trips, strict=True))
                    by_stop = (ends[0] == start) + (ends[1] == end)
                    matches.append(((sum(map(bool, trips)), by_route, by_stop), rule))
        if not matches:
            return None
        _, rule = max(matches, key=itemgetter(0))
        if rule["transfer_type"] == _MINIMUM and rule["min_transfer_time"]:
            return int(float(rule["min_transfer_time"]))
        return {_TIMED: 0, _FORBIDDEN: inf}.get(rule["transfer_type"])

    def is_linked(self, start, end):
        """Whether two stops are of one station, or transfers.txt has a row for them."""
        pairs = product((start, self.parent[start]), (end, self.parent[end]))
        return self.parent[start] == self.parent[end] or any(pair in self.rules for pair in pairs)


def _seconds(text):
    hours, minutes, seconds = map(int, text.split(":"))
    return 3600 * hours + 60 * minutes + seconds


def _calls(rows):
    """Blank times are spread evenly over the stops between two that are timed."""
    rows.sort(key=lambda row: int(row["stop_sequence"]))
    times_s = {
        number: (_seconds(row["arrival_time"] or text), _seconds(text))
        for number, row in enumerate(rows)
        if (text := row["departure_time"] or row["arrival_time"])
    }
    for before, after in pairwise(list(times_s)):
        left_s, span_s = times_s[before][1], times_s[after][0] - times_s[before][1]
        for number in range(before + 1, after):
            times_s[number] = (round(left_s + span_s * (number - before) / (after - before)),) * 2
    return [
        Call(row["stop_id"], *times_s[n], row["pickup_type"] != "1", row["drop_off_type"] != "1")
        for n, row in enumerate(rows)
    ]
