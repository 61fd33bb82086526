"""The transfers between a feed's stops: from transfers.txt, else by pathways, else inferred."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from math import ceil
from operator import itemgetter
from typing import NamedTuple

from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.pathways import Pathways, Walks
from core.feeds.gtfs.stations import FeedStop, some
from core.feeds.table import Row
from core.network.calendar import DAY_S
from core.network.geography import distance_m, walk_s
from core.network.model import DEFAULT_TRANSFER_S, Line, Station, Stop, StopIndex, Transfer

OTHER_NAME_WITHIN_M = 250
_LONGEST_LINK_S = 20 * 60  # by pathways between two stations, which may run on through a district
TIMED, FORBIDDEN, STAY_SEATED, MUST_ALIGHT = 1, 3, 4, 5
_METRES_A_DEGREE = 111_000


class Rule(NamedTuple):
    """A row of transfers.txt. Each pair is (from, to), with "" for an id that is not given."""

    stop_ids: tuple[str, str]
    route_ids: tuple[str, str]
    trip_ids: tuple[str, str]
    type: int
    time_s: int | None


def read_rules(feed: Feed, stops: Mapping[str, FeedStop]) -> list[Rule]:
    """The rows of transfers.txt. A bad row is left out, with a warning."""
    rules = []

    def add(row: Row) -> None:
        kind = row.whole("transfer_type", 0, MUST_ALIGHT, default=0)
        for end in ("from", "to") if kind < STAY_SEATED else ():
            row.lookup(f"{end}_stop_id", stops, "stops.txt")
        stop_ids, route_ids, trip_ids = [
            (row.get(f"from_{name}_id"), row.get(f"to_{name}_id"))
            for name in ("stop", "route", "trip")
        ]
        time_s = row.whole("min_transfer_time", 0, DAY_S) if row.get("min_transfer_time") else None
        rules.append(Rule(stop_ids, route_ids, trip_ids, kind, time_s))

    feed.findings.read_each(feed.rows("transfers"), add, fatal=False)
    if by_trip := sum(any(rule.trip_ids) and rule.type < STAY_SEATED for rule in rules):
        feed.findings.notes.append(
            f"Passed over {by_trip} transfers between single trips: their stops' own rule holds."
        )
    return rules


def between_stops(rules: Sequence[Rule]) -> list[Rule]:
    """The rules that hold for all trains: not those for single trips or for staying seated."""
    return [rule for rule in rules if rule.type < STAY_SEATED and not any(rule.trip_ids)]


def transfers_of(
    feed: Feed,
    stops: Sequence[Stop],
    feed_stops: Mapping[str, FeedStop],
    line_of: Mapping[str, Line],
    rules: Sequence[Rule],
    pathways: Pathways,
) -> list[dict[StopIndex, Transfer]]:
    """For each stop, its transfers by the stop they lead to. Rules override inferred ones."""
    walked_s = _by_pathways_s(stops, pathways)

    def usual_s(start: StopIndex, end: StopIndex) -> int:
        if (start, end) in walked_s:
            return walked_s[start, end]
        one, other = feed_stops[stops[start].id], feed_stops[stops[end].id]
        apart_m = distance_m(one.position, other.position) if one.position and other.position else 0
        return 0 if one is other else max(DEFAULT_TRANSFER_S, walk_s(apart_m))

    at_station: dict[Station, list[StopIndex]] = defaultdict(list)
    named: dict[str, list[StopIndex]] = defaultdict(list)  # by the stop's own id and its parent's
    for index, stop in enumerate(stops):
        at_station[stop.station].append(index)
        for stop_id in {stop.id, feed_stops[stop.id].parent_id}:
            named[stop_id].append(index)

    assumed = {
        pair: Transfer(usual_s(*pair))
        for station_stops in at_station.values()
        for pair in product(station_stops, station_stops)
    }
    assumed |= {
        pair: Transfer(time_s) for pair, time_s in walked_s.items() if time_s <= _LONGEST_LINK_S
    }
    if not rules:
        lines_at = {
            station: {stops[index].line for index in station_stops}
            for station, station_stops in at_station.items()
        }
        # Two stops of the same lines are neighbours, not an interchange.
        neighbours = [
            (one, other)
            for one, other in _neighbours(list(at_station))
            if lines_at[one] != lines_at[other]
        ]
        for one, other in neighbours:
            for pair in product(at_station[one], at_station[other]):
                for way in (pair, (pair[1], pair[0])):
                    assumed.setdefault(way, Transfer(usual_s(*way), out_of_station=True))
        if neighbours:
            listed = some([f"{one.name} with {other.name}" for one, other in neighbours])
            feed.findings.notes.append(
                f"Inferred {len(neighbours)} walks between stations within {OTHER_NAME_WITHIN_M} "
                f"m: {listed}."
            )

    def precision(rule: Rule) -> tuple[int, int]:
        """A rule's rank, as GTFS defines it: by routes named, then a platform over its parent."""
        platforms = sum(
            any(stops[index].id == stop_id for index in named[stop_id]) for stop_id in rule.stop_ids
        )
        return sum(map(bool, rule.route_ids)), platforms

    given: dict[tuple[StopIndex, StopIndex], Transfer | None] = {}
    for rule in sorted(rules, key=precision):
        starts, ends = (
            [
                index
                for index in named[stop_id]
                if not route_id or stops[index].line is line_of.get(route_id)
            ]
            for stop_id, route_id in zip(rule.stop_ids, rule.route_ids, strict=True)
        )
        for pair in product(starts, ends):
            time_s = (
                rule.time_s
                if rule.time_s is not None
                else 0
                if rule.type == TIMED
                else usual_s(*pair)
            )
            given[pair] = None if rule.type == FORBIDDEN else Transfer(time_s)

    guessed = {
        stops[start].station.name: None
        for start, end in assumed.keys() - given.keys() - walked_s.keys()
        if stops[start].line is not stops[end].line
    }
    if guessed:
        feed.findings.notes.append(
            f"Inferred the time to change lines at {len(guessed)} stations, as none on one "
            "platform "
            f"and {DEFAULT_TRANSFER_S} s or the walk between two: {some(sorted(guessed))}."
        )
    transfers: list[dict[StopIndex, Transfer]] = [{} for _ in stops]
    for (start, end), transfer in {**assumed, **given}.items():
        if transfer:
            transfers[start][end] = transfer
    return transfers


def _by_pathways_s(
    stops: Sequence[Stop], pathways: Pathways
) -> dict[tuple[StopIndex, StopIndex], int]:
    """The quickest walk between each two stops that pathways join."""
    at_platform = defaultdict(list)
    for index, stop in enumerate(stops):
        at_platform[stop.id].append(index)
    return {
        (start, end): ceil(time_s)
        for start, stop in enumerate(stops)
        for stop_id, time_s in pathways.outwards.get(stop.id, Walks()).any_s.items()
        for end in at_platform.get(stop_id, ())
    }


def _neighbours(stations: list[Station]) -> list[tuple[Station, Station]]:
    placed = sorted(
        ((station.position, station) for station in stations if station.position), key=itemgetter(0)
    )
    pairs = []
    for number, (here, one) in enumerate(placed):
        for there, other in placed[number + 1 :]:
            if (there[0] - here[0]) * _METRES_A_DEGREE > OTHER_NAME_WITHIN_M:
                break
            if distance_m(here, there) <= OTHER_NAME_WITHIN_M:
                pairs.append((one, other))
    return pairs
