"""Small networks written as text, and journeys as one line of text.

    1: A 08:00, B 08:05-08:06, C 08:10      a train of line 1, with a dwell at B
    2: B 08:09 90%, D 08:20 | every 5 until 09:00      90% full from B on
    4 ring: A 08:00, B 08:02, C 08:04, A 08:06, B 08:08
    5: A 08:00, B↑ 08:05, C↓ 08:10, D 08:15      riders may only board at B, and alight at C
    transfer B 3    minutes between any two lines at B; without it, 2
    walk C D 6      minutes between two stations, out of doors
    inferred C D 6  the same, where no feed gives the walk

The same trains run every day. Times may pass 24:00 and have seconds. Stations that share a name
are told apart as Park#1 and Park#2. A train that runs against an earlier one of its line has the
other direction.
"""

import hashlib
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise, permutations
from zoneinfo import ZoneInfo

import numpy as np

from core import PRESETS, Query, Recommender
from core.crowding.loads import FeedLoads
from core.network.calendar import Calendar
from core.network.infrastructure import Line, Station, Stop, Transfer
from core.network.model import Network
from core.network.trains import Pattern, Timing, Trip
from core.timetable.service_day import ServiceDays

ZONE = ZoneInfo("Asia/Shanghai")
TUESDAY = date(2026, 12, 22)
_TRANSFER_S = 120
_RING_NAMES = ({"en": "inner ring"}, {"en": "outer ring"})


@dataclass
class _Daily:
    daily: list[Trip]
    is_estimate = False
    coverage = None

    def service_key(self, day):
        return "daily"

    def trips(self, day):
        return self.daily

    def sample_days(self):
        return [TUESDAY]


@dataclass
class Premiums:
    """Fares that know only what some rides cost extra, by their boarding and alighting stops."""

    by_ride: dict

    def fare(self, rides, day):
        return None

    def premiums(self, day):
        return self.by_ride


def network_of(text):
    rows = [row.strip() for row in text.splitlines() if row.strip()]
    stations, lines, stops, patterns, directions, trips = {}, {}, {}, {}, {}, []
    for row in (row for row in rows if ":" in row):
        head, body = row.split(":", 1)
        name, *is_ring = head.split()
        line = lines.setdefault(name, Line(name, name, ring_names=_RING_NAMES if is_ring else None))
        calls, _, repeat = body.partition("|")
        names, arrivals_s, departures_s, loads = _calls(calls)
        bans = [frozenset(at for at, name in enumerate(names) if name[-1] == only) for only in "↓↑"]
        names = [name.rstrip("↓↑") for name in names]
        for place in names:
            stations.setdefault(place, Station(place, place.split("#")[0]))
        path = tuple(stops.setdefault((place, line), len(stops)) for place in names)
        fields = path, _direction(path, directions), "", *bans
        pattern = patterns.setdefault(fields, Pattern(*fields))
        start_s = int(departures_s[0])
        timing = Timing(arrivals_s - start_s, departures_s - start_s)
        for leaves_s in _starts_s(start_s, repeat):
            trips.append(Trip(f"{name}-{len(trips) + 1}", pattern, timing, leaves_s, loads))
    return Network(
        name="Testville",
        language="en",
        timezone=ZONE,
        calendar=Calendar(),
        stations=stations,
        lines=lines,
        stops=[Stop(f"{name}_{line.id}", stations[name], line) for name, line in stops],
        transfers=_transfers(
            [name for name, _ in stops], [r.split() for r in rows if ":" not in r]
        ),
        schedule=_Daily(trips),
        fingerprint=hashlib.sha256(text.encode()).hexdigest(),
    )


def recommender_of(text):
    return recommender_on(network_of(text))


def recommender_on(network):
    return Recommender(ServiceDays(network, FeedLoads()))


def moment(clock, day=TUESDAY):
    return datetime(day.year, day.month, day.day, tzinfo=ZONE) + timedelta(seconds=seconds(clock))


def seconds(clock):
    return sum(
        int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False)
    )


def query_of(recommender, trip, day=TUESDAY, weights="balanced", avoid=(), **options):
    """`trip` is "A B at 08:00" or "A B by 09:00". Stations go by id or name, lines by id."""
    network = recommender.network
    origin, destination, word, clock = trip.split()
    stations = {station.name: station for station in network.stations.values()} | dict(
        network.stations
    )
    return Query(
        stations[origin],
        stations[destination],
        moment(clock, day),
        arrive_by={"at": False, "by": True}[word],
        weights=PRESETS.get(weights, weights),
        avoid=frozenset(network.lines.get(name) or stations[name] for name in avoid),
        **options,
    )


def best(recommender, trip, **options):
    """The recommended journey, as text."""
    found = recommender.recommend(query_of(recommender, trip, **options))
    return text_of(found.journeys[0] if found.journeys else None)


def text_of(journey):
    """As in "A 08:00 (1) B 08:05, B 08:09 (2) D 08:20", with the lines in brackets."""
    if journey is None:
        return "no service"
    return ", ".join(
        f"{leg.board.station.name} {leg.departure:%H:%M} ({leg.line.id}) "
        f"{leg.alight.station.name} {leg.arrival:%H:%M}"
        for leg in journey.legs
    )


def _calls(text):
    names, arrivals_s, departures_s, loads = [], [], [], []
    load = -1
    for call in text.split(","):
        name, times, *percent = call.split()
        load = int(percent[0].rstrip("%")) * 10 if percent else load
        names.append(name)
        arrivals_s.append(seconds(times.split("-")[0]))
        departures_s.append(seconds(times.split("-")[-1]))
        loads.append(load)
    return names, np.array(arrivals_s), np.array(departures_s), np.array(loads)


def _starts_s(first_s, repeat):
    if not repeat:
        return [first_s]
    _, minutes, _, until = repeat.split()
    return range(first_s, seconds(until) + 1, int(minutes) * 60)


def _direction(path, directions):
    """`directions` holds those of the segments so far."""
    direction = next(
        (directions[segment] for segment in pairwise(path) if segment in directions), 0
    )
    for start, end in pairwise(path):
        directions[start, end], directions[end, start] = direction, 1 - direction
    return direction


def _transfers(station_of, rules):
    stated = {}
    for word, *ends, minutes in rules:
        transfer = Transfer(round(float(minutes) * 60), word != "transfer", word == "inferred")
        stated[ends[0], ends[-1]] = stated[ends[-1], ends[0]] = transfer
    transfers = [{stop: Transfer(0)} for stop in range(len(station_of))]
    for (start, a), (end, b) in permutations(enumerate(station_of), 2):
        if a == b or (a, b) in stated:
            transfers[start][end] = stated.get((a, b), Transfer(_TRANSFER_S))
    return transfers
