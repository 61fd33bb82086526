"""The transfers that hold where transfers.txt has no rule: by pathways, or else inferred."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product
from math import ceil

from core.feeds.findings import Findings, some
from core.feeds.gtfs.interchanges import infer_interchanges, street_walk_s
from core.feeds.gtfs.pathways import Pathways, Walks
from core.feeds.gtfs.runs import FeedTrip
from core.feeds.gtfs.stops import FeedStop
from core.feeds.gtfs.transfer_rules import FORBIDDEN, Rule
from core.network.geography import distance_m, walk_s
from core.network.infrastructure import (
    DEFAULT_TRANSFER_S,
    Line,
    Segment,
    Station,
    Stop,
    StopIndex,
    Transfer,
)

_LONGEST_LINK_S = 20 * 60  # by pathways between two stations, which may run on through a district


class UsualTransfers:
    """A stop for each line at each of the feed's platforms, and the walks between them."""

    def __init__(
        self,
        trips: Iterable[FeedTrip],
        feed_stops: Mapping[str, FeedStop],
        station_of: Mapping[str, Station],
        line_of: Mapping[str, Line],
        pathways: Pathways,
    ) -> None:
        self.feed_stops = feed_stops
        runs = {(trip.route_id, trip.stop_ids): trip for trip in trips}
        calling = {(route_id, stop_id) for route_id, stop_ids in runs for stop_id in stop_ids}
        lines = {line.id: line for line in line_of.values()}
        places = sorted({(line_of[route_id].id, stop_id) for route_id, stop_id in calling})
        self.stops = [
            Stop(id_, station_of[id_], lines[line_id], parent_id=feed_stops[id_].parent_id)
            for line_id, id_ in places
        ]
        numbers = {place: index for index, place in enumerate(places)}
        # By `route_id` and `stop_id`.
        self.index = {(route, id_): numbers[line_of[route].id, id_] for route, id_ in calling}

        self._places = set(places)
        self._rides_s: dict[Segment, int] = {}
        self._next_to: dict[StopIndex, set[str]] = defaultdict(set)
        for trip in runs.values():
            for left, reached in pairwise(trip.calls):
                start, end = (self.index[trip.route_id, call.stop_id] for call in (left, reached))
                if start != end:
                    self._rides_s[start, end] = max(reached.departure_s - left.departure_s, 0)
                    self._next_to[start].add(reached.stop_id)
                    self._next_to[end].add(left.stop_id)

        self._named: dict[str, list[StopIndex]] = defaultdict(list)  # by its id and its parent's
        self._at_station: dict[Station, list[StopIndex]] = defaultdict(list)
        for index, stop in enumerate(self.stops):
            self._at_station[stop.station].append(index)
            for stop_id in self.ids_of(stop.id):
                self._named[stop_id].append(index)
        self._walked_s = {
            (start, end): ceil(time_s)
            for start, stop in enumerate(self.stops)
            for stop_id, time_s in pathways.outwards.get(stop.id, Walks()).any_s.items()
            for end in self._named.get(stop_id, ())
            if stop_id != stop.id
        }
        self.transfers = {
            pair: Transfer(self.walk_s(*pair))
            for together in self._at_station.values()
            for pair in product(together, together)
        } | {
            pair: Transfer(time_s)
            for pair, time_s in self._walked_s.items()
            if time_s <= _LONGEST_LINK_S
        }

    def ids_of(self, stop_id: str) -> list[str]:
        """The ids by which a rule may name a platform: its own, and its parent station's."""
        return [*filter(None, (stop_id, self.feed_stops[stop_id].parent_id))]

    def walk_s(self, start: StopIndex, end: StopIndex) -> int:
        """How long a change between two stops takes, if no rule says."""
        if (start, end) in self._walked_s:
            return self._walked_s[start, end]
        one, other = self.stops[start], self.stops[end]
        if one.id == other.id:
            return 0 if self._share_track(start, end) else DEFAULT_TRANSFER_S
        here, there = (self.feed_stops[stop.id].position for stop in (one, other))
        here, there = here or one.station.position, there or other.station.position
        apart_m = distance_m(here, there) if here and there else 0
        if one.station is other.station:
            return max(DEFAULT_TRANSFER_S, walk_s(apart_m))
        return street_walk_s(apart_m)

    def infer_walks(self, rules: Sequence[Rule], findings: Findings) -> None:
        """Add the interchanges that the feed leaves out, and note all that is inferred."""
        general = {
            (rule.start.stop_id, rule.end.stop_id): rule
            for rule in rules
            if not (rule.start.trip_id or rule.end.trip_id)
        }
        ruled = {
            pair: rule
            for (start_id, end_id), rule in general.items()
            for pair in product(self._named[start_id], self._named[end_id])
        }
        given = [pair for pair, rule in ruled.items() if rule.type != FORBIDDEN]
        stations = [stop.station for stop in self.stops]
        linked = {(stations[start], stations[end]) for start, end in (*self.transfers, *given)}
        covered = {stations[stop] for pair in ruled for stop in pair}
        guessed = {
            stations[start].name
            for start, end in self.transfers.keys() - ruled.keys() - self._walked_s.keys()
            if self.stops[start].line is not self.stops[end].line
        }
        if guessed:
            findings.notes.append(
                f"Inferred the time to change lines at {len(guessed)} stations, as none on shared "
                f"track and otherwise {DEFAULT_TRANSFER_S} s or the walk: {some(sorted(guessed))}."
            )
        names = []
        for one, other in infer_interchanges(self.stops, self._rides_s, linked, covered):
            there = list(product(self._at_station[one], self._at_station[other]))
            ways = [*there, *((end, start) for start, end in there)]
            ways = [way for way in ways if way not in self.transfers]
            for way in ways:
                self.transfers[way] = Transfer(
                    self.walk_s(*way), out_of_station=True, is_inferred=True
                )
            if any(way not in ruled for way in ways):
                names.append(f"{one.name} with {other.name}")
        if names:
            findings.notes.append(f"Inferred {len(names)} walks between stations: {some(names)}.")

    def _share_track(self, one: StopIndex, other: StopIndex) -> bool:
        """Whether the line of either stop also calls at the other's next or previous platform."""
        return one == other or any(
            (self.stops[stop].line.id, stop_id) in self._places
            for stop, beside in ((one, other), (other, one))
            for stop_id in self._next_to[beside]
        )
