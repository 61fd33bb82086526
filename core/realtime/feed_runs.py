"""A day's trains as the feed lists them, indexed in the ways that live messages name them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from core.network.calendar import DAY_S
from core.network.infrastructure import Station, StopIndex
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule
from core.network.trains import FeedLabels, Trip
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import Timetable

# New York's ids end like "036050_2..S07R": the origin time in hundredths of a minute, the route,
# the direction, and a path that live messages may change or leave out.
ORIGIN_ID = re.compile(r"(?:^|_)(?P<time>\d{6})_(?P<route>[A-Z0-9]+)\.+(?P<direction>[NS])\w*$")


class Part(NamedTuple):
    """Where a run lies in one of the day's trips."""

    trip: int  # a position in the typical timetable's `trips`
    first: int  # the position in that trip of the run's first call


class Run(NamedTuple):
    """One of the feed's trips on one service day. Times are on the timetable's clock."""

    feed_id: str
    day_offset: int
    start_s: int
    end_s: int
    stops: tuple[StopIndex, ...]
    labels: FeedLabels
    is_repeated: bool  # one of many from a template in frequencies.txt
    parts: list[Part]  # several where its train divides or joins


class FeedRuns:
    """Each index holds the runs of yesterday, today and tomorrow that the timetable has."""

    def __init__(self, network: Network, timetable: Timetable) -> None:
        self.by_id: dict[str, list[Run]] = defaultdict(list)
        self.by_origin_id: dict[tuple[str, ...], list[Run]] = defaultdict(list)
        self.by_start: dict[tuple[str, int], list[Run]] = defaultdict(list)  # route, time of day
        self.stations: dict[str, Station] = {  # by the id of any of their parts
            code: station for station in network.stations.values() for code in station.codes
        } | {stop.id: stop.station for stop in network.stops}
        schedule = network.schedule
        listed = schedule.feed_trips if isinstance(schedule, PublishedSchedule) else {}
        self.listed = listed  # on any day, by the feed's id
        self.patterns = Counter(trip.pattern for trip in listed.values() or timetable.trips)
        runs: dict[tuple[str, int], Run] = {}
        for number, offset in enumerate(timetable.day_offsets.tolist()):
            trip = timetable.trips[number]
            for first, own_start_s, found in _runs_in(trip, offset, listed):
                run = runs.setdefault((found.feed_id, found.start_s), found)
                run.parts.append(Part(number, first))
                if run is not found:
                    continue
                self.by_id[run.feed_id].append(run)
                if origin := ORIGIN_ID.search(run.feed_id):
                    self.by_origin_id[origin.groups()].append(run)
                if route_ids := trip.pattern.route_ids:
                    self.by_start[route_ids[first], own_start_s % DAY_S].append(run)


_made: "WeakKeyDictionary[Timetable, FeedRuns]" = WeakKeyDictionary()


def runs_of(day: ServiceDay) -> FeedRuns:
    """Made once for each typical timetable."""
    if day.timetable not in _made:
        _made[day.timetable] = FeedRuns(day.network, day.timetable)
    return _made[day.timetable]


def run_of(trip: Trip) -> Run:
    """A trip that is in no timetable, as a run."""
    end_s = trip.start_s + trip.timing.arrivals_s.item(-1)
    labels = trip.labels or FeedLabels(trip.pattern.direction, ())
    return Run(trip.id, 0, trip.start_s, end_s, trip.pattern.stops, labels, False, [])


def _runs_in(trip: Trip, offset: int, listed: Mapping[str, Trip]) -> Iterator[tuple[int, int, Run]]:
    """Each after its first position, and its start on its own service day's clock."""
    for first, feed_id in trip.feed_ids or [(0, trip.id)]:
        own = listed.get(feed_id) or trip._replace(start_s=trip.start_s - offset * DAY_S)
        start_s = trip.start_s + trip.timing.departures_s.item(first)
        is_repeated = own.id != feed_id
        own_start_s = start_s - offset * DAY_S if is_repeated else own.start_s
        run = run_of(own._replace(id=feed_id, start_s=start_s))
        own_offset = round((start_s - own_start_s) / DAY_S)  # a train may run on into the next day
        yield first, own_start_s, run._replace(day_offset=own_offset, is_repeated=is_repeated)
