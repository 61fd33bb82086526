"""The ways through a feed's stations, from pathways.txt."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import networkx as nx

from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.stops import FeedStop, LocationType
from core.feeds.table import Row
from core.network.calendar import DAY_S
from core.network.geography import WALK_M_PER_S, distance_m

WALKWAY, STAIRS, TRAVELATOR, ESCALATOR, LIFT, FARE_GATE, EXIT_GATE = range(1, 8)
MAX_SLOPE = 0.084  # 1 in 12, the steepest ramp for a hand-propelled wheelchair
# Assumed, for a pathway without a traversal_time.
_STAIR_S = 0.7
_LIFT_S = 90  # with the wait for it
_USUAL_S = {WALKWAY: 30, STAIRS: 30, TRAVELATOR: 30, ESCALATOR: 30, FARE_GATE: 10, EXIT_GATE: 10}
_ENDS = "from_stop_id", "to_stop_id"
_MOST_STAIRS, _LONGEST_M = 2_000, 10_000


class Walks(NamedTuple):
    """Seconds between one location and each that pathways join it to, by `stop_id`."""

    any_s: Mapping[str, float] = {}
    step_free_s: Mapping[str, float] = {}


class Pathways(NamedTuple):
    """The quickest walks of each platform and entrance that has a pathway, by `stop_id`."""

    outwards: Mapping[str, Walks]  # from it
    inwards: Mapping[str, Walks]  # to it
    # The parent stations that lost a bad row, which may have been their lift.
    damaged: frozenset[str]


def read_pathways(feed: Feed, stops: Mapping[str, FeedStop]) -> Pathways:
    """A bad row is left out, with a warning."""
    every: nx.DiGraph[str] = nx.DiGraph()
    step_free: nx.DiGraph[str] = nx.DiGraph()

    def location(stop: FeedStop) -> FeedStop:
        """A boarding area counts as its platform, since that is what trains call at."""
        return stops.get(stop.parent_id, stop) if stop.type == LocationType.BOARDING_AREA else stop

    def add(row: Row) -> None:
        start, end = (_end(row, column, stops) for column in _ENDS)
        mode = row.whole("pathway_mode", WALKWAY, EXIT_GATE)
        time_s, has_steps = _time_s(row, mode, start, end), _has_steps(row, mode)
        way = location(start).id, location(end).id
        is_two_way = row.whole("is_bidirectional", 0, 1, default=int(mode != EXIT_GATE))
        step_free.add_nodes_from(way)
        for graph in (every,) if has_steps else (every, step_free):
            for edge in (way, way[::-1]) if is_two_way else (way,):
                if not graph.has_edge(*edge) or time_s < graph.edges[edge]["weight"]:
                    graph.add_edge(*edge, weight=time_s)

    damaged = frozenset(
        location(stops[stop_id]).top_id
        for row in feed.findings.read_each(feed.rows("pathways"), add, fatal=False)
        for stop_id in map(row.get, _ENDS)
        if stop_id in stops
    )
    ends = [
        stop_id
        for stop_id in every
        if stops[stop_id].type in (LocationType.PLATFORM, LocationType.ENTRANCE)
    ]

    def step_free_s(start: str, _: str, edge: Mapping[str, float]) -> float | None:
        """A step-free walk may end at an entrance that is stated to have steps, but not go on."""
        stop = stops[start]
        is_barred = stop.type == LocationType.ENTRANCE and stop.wheelchair_boarding is False
        return None if is_barred else edge["weight"]

    def walks(by_any: "nx.DiGraph[str]", without_steps: "nx.DiGraph[str]") -> dict[str, Walks]:
        return {
            end: Walks(
                nx.single_source_dijkstra_path_length(by_any, end),
                nx.single_source_dijkstra_path_length(without_steps, end, weight=step_free_s),
            )
            for end in ends
        }

    inwards = walks(every.reverse(copy=False), step_free.reverse(copy=False))
    return Pathways(walks(every, step_free), inwards, damaged)


def _end(row: Row, column: str, stops: Mapping[str, FeedStop]) -> FeedStop:
    stop = row.lookup(column, stops, "stops.txt")
    if stop.type == LocationType.STATION:
        raise row.bad(column, "is a whole station. Name one of its platforms, entrances or nodes")
    return stop


def _stairs(row: Row) -> int:
    return abs(row.whole("stair_count", -_MOST_STAIRS, _MOST_STAIRS, default=0))


def _has_steps(row: Row, mode: int) -> bool:
    """A ramp that is too steep counts as steps."""
    if mode in (STAIRS, ESCALATOR, LIFT):
        return mode != LIFT
    slope = row.real("max_slope", -1, 1) if row.get("max_slope") else 0
    return _stairs(row) > 0 or abs(slope) > MAX_SLOPE


def _time_s(row: Row, mode: int, start: FeedStop, end: FeedStop) -> float:
    """By the best measure that the row has."""
    if row.get("traversal_time"):
        return row.real("traversal_time", 0, DAY_S)
    if mode == LIFT:
        return _LIFT_S
    length_m = row.real("length", 0, _LONGEST_M) if row.get("length") else 0
    # A length is level distance, so it says little of a tall flight of stairs.
    if measured_s := max(length_m / WALK_M_PER_S, _stairs(row) * _STAIR_S):
        return measured_s
    apart_m = distance_m(start.position, end.position) if start.position and end.position else 0
    return max(_USUAL_S[mode], math.ceil(apart_m / WALK_M_PER_S))
