"""Converts a feed's trips: shared patterns and timings, directions, frequencies and loads."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

import numpy as np

from core.errors import InputError
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.ruled_stops import RuledStops
from core.feeds.gtfs.runs import FeedTrip, StopTime, frequency_span
from core.feeds.table import MAX_ROWS, Row
from core.network.calendar import clock
from core.network.infrastructure import Direction, Line, Station, Stop, StopIndex
from core.network.trains import FeedLabels, Ints, Pattern, Timing, Trip

_MAX_LOAD = 4
_NO_LOAD = -1


class TrainMaker:
    """Makes the network's trips from a feed's. Trips share equal patterns and timings."""

    def __init__(self, feed: Feed, trips: Mapping[str, FeedTrip]) -> None:
        self._feed, self._trips = feed, trips
        self._patterns: dict[tuple[object, ...], Pattern] = {}
        self._timings: dict[tuple[tuple[int, int], ...], Timing] = {}
        self._labels: dict[tuple[object, ...], FeedLabels] = {}
        self.is_estimate = all(trip.calls[0].is_approximate for trip in trips.values())
        self.templates = self._frequencies()

    def trains(self, stops: RuledStops) -> Iterator[tuple[FeedTrip, Trip]]:
        """Each train after the feed's trip that it comes from. A frequency template gives many."""
        starts_s, loads = self.templates, self._loads()
        calling = {trip: stops.stops_of(trip) for trip in self._trips.values()}
        directions = _directions(calling, stops.stops)
        for feed_trip in self._trips.values():
            calls = feed_trip.calls
            if len(calls) > len(calling[feed_trip]):
                calls = _without_repeats(calls)
            start_s = calls[0].departure_s
            trip = Trip(
                feed_trip.id,
                self._pattern(feed_trip, calls, calling[feed_trip], directions[calling[feed_trip]]),
                self._timing(calls),
                start_s,
                labels=self._labels_of(feed_trip),
            )
            if feed_trip.id in loads:
                by_call: Ints = np.array(
                    [loads[feed_trip.id].get(call.sequence, _NO_LOAD) for call in calls]
                )
                trip = trip._replace(loads=by_call)
            if feed_trip.id not in starts_s:
                yield feed_trip, trip
            for start_s in sorted(starts_s.get(feed_trip.id, ())):
                train_id = f"{feed_trip.id}@{clock(start_s)}"
                yield (
                    feed_trip,
                    trip._replace(id=train_id, start_s=start_s, feed_ids=((0, feed_trip.id),)),
                )

    def _pattern(
        self,
        trip: FeedTrip,
        calls: list[StopTime],
        stops: tuple[StopIndex, ...],
        direction: Direction,
    ) -> Pattern:
        signs = tuple(call.headsign or trip.headsign for call in calls)
        fields = (
            trip.headsign,
            frozenset(position for position, call in enumerate(calls) if not call.can_board),
            frozenset(position for position, call in enumerate(calls) if not call.can_alight),
            signs if set(signs) != {trip.headsign} else (),
            (trip.route_id,) * len(calls),
            trip.is_step_free,
        )
        if (stops, fields) not in self._patterns:
            self._patterns[stops, fields] = Pattern(stops, direction, *fields)
        return self._patterns[stops, fields]

    def _labels_of(self, trip: FeedTrip) -> FeedLabels:
        sequences = tuple(map(attrgetter("sequence"), trip.calls))
        key = trip.direction, sequences, trip.stop_ids
        if key not in self._labels:
            by_call = enumerate(groupby(trip.calls, attrgetter("stop_id")))
            positions = (
                (row.sequence, position) for position, (_, rows) in by_call for row in rows
            )
            self._labels[key] = FeedLabels(trip.direction, tuple(positions))
        return self._labels[key]

    def _timing(self, calls: list[StopTime]) -> Timing:
        start_s = calls[0].departure_s
        offsets_s = tuple(
            (max(call.arrival_s - start_s, 0), call.departure_s - start_s) for call in calls
        )
        if offsets_s not in self._timings:
            arrivals_s, departures_s = np.array(offsets_s, dtype=np.int64).T.copy()
            self._timings[offsets_s] = Timing(arrivals_s, departures_s)
        return self._timings[offsets_s]

    def _frequencies(self) -> dict[str, set[int]]:
        """The departures of each trip that is only a template."""
        starts_s: dict[str, set[int]] = defaultdict(set)
        spans: list[tuple[FeedTrip, range]] = []

        def add(row: Row) -> None:
            if trip := self._trips.get(row.get("trip_id")):
                starts_s[trip.id] = set()
                spans.append((trip, frequency_span(row)))
                self.is_estimate |= not row.is_set("exact_times")

        self._feed.findings.read_each(self._feed.rows("frequencies"), add, fatal=False)
        if sum(len(trip.calls) * len(span) for trip, span in spans) > MAX_ROWS:
            raise InputError(
                f"frequencies.txt stands for more than {MAX_ROWS:,} calls. Check headway_secs, or "
                "keep fewer modes."
            )
        for trip, span in spans:
            starts_s[trip.id].update(span)
        return starts_s

    def _loads(self) -> dict[str, dict[int, int]]:
        """Thousandths of capacity, by trip id and stop_sequence."""
        loads: dict[str, dict[int, int]] = defaultdict(dict)

        def add(row: Row) -> None:
            loads[row.text("trip_id")][row.whole("stop_sequence", 0, 2**62)] = round(
                1000 * row.real("load", 0, _MAX_LOAD)
            )

        self._feed.findings.read_each(self._feed.rows("loads"), add, fatal=False)
        return loads


def _directions(
    calling: Mapping[FeedTrip, tuple[StopIndex, ...]], every_stop: Sequence[Stop]
) -> dict[tuple[StopIndex, ...], Direction]:
    """The direction of each sequence of stops, from the order of its stations.

    `direction_id` alone will not do: it may be missing, or differ between a line's routes.
    """
    directions = {stops: trip.direction for trip, stops in calling.items()}
    known: dict[Line, list[tuple[dict[Station, int], Direction]]] = defaultdict(list)
    for stops in sorted(directions, key=len, reverse=True):
        stations = [every_stop[stop].station for stop in stops]
        longer = known[every_stop[stops[0]].line]
        for order, direction in longer:
            shared = [order[station] for station in stations if station in order]
            if agreement := sum(int(np.sign(after - before)) for before, after in pairwise(shared)):
                directions[stops] = direction if agreement > 0 else 1 - direction
                break
        positions = {station: position for position, station in reversed(list(enumerate(stations)))}
        longer.append((positions, directions[stops]))
    return directions


def _without_repeats(calls: list[StopTime]) -> list[StopTime]:
    """Merge consecutive rows for one stop into one call: an arrival and a departure."""
    kept = calls[:1]
    for call in calls[1:]:
        if call.stop_id == kept[-1].stop_id:
            kept[-1] = call._replace(arrival_s=kept[-1].arrival_s, can_alight=kept[-1].can_alight)
        else:
            kept.append(call)
    return kept
