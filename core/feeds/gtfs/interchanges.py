"""Infers the walks between stations that riders use as interchanges."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter

import networkx as nx

from core.feeds.gtfs.stations import SAME_NAME_WITHIN_M, are_namesakes
from core.network.geography import M_PER_DEGREE, distance_m, walk_s
from core.network.infrastructure import DEFAULT_TRANSFER_S, Line, Segment, Station, Stop

_NEXT_DOOR_M = 250  # so near that the walk need save nothing
_FURTHEST_M = 900
_FURTHEST_UNLISTED_M = 400  # where transfers.txt covers both stations, and does not link them
_UNLISTED_WAY_ROUND_S = 20 * 60  # the least that justifies a walk between two such stations
_FEW_STATIONS = 20  # rules at no more than these do not show that the feed lists every interchange
_NEAREST_TRIED = 3  # for each station
_STAIRS_AND_GATES_S = 60
_CHANGE_S = 360  # a usual walk and wait, for the estimate of the way round by train
_DETOUR = 2.5  # the way round must take this many times as long as the walk


def street_walk_s(apart_m: float) -> int:
    """From one station's platform to another's, this far away in a straight line."""
    return max(DEFAULT_TRANSFER_S, walk_s(apart_m) + _STAIRS_AND_GATES_S)


def infer_interchanges(
    stops: Sequence[Stop],
    rides_s: Mapping[Segment, int],
    linked: Iterable[tuple[Station, Station]],
    covered: Collection[Station],
) -> list[tuple[Station, Station]]:
    """Pairs of stations on different lines that are next door, or near but far apart by train.

    Near stations of one name are a pair too, unless the feed has a rule at either.
    The feed itself joins the `linked` pairs, and has transfer rules at the `covered` stations.
    The nearest pairs come first, so that one walk makes others like it needless.
    """
    lines_at: dict[Station, set[Line]] = defaultdict(set)
    ways: nx.Graph[Station | int] = nx.Graph()
    for index, stop in enumerate(stops):
        lines_at[stop.station].add(stop.line)
        ways.add_edge(stop.station, index, weight=_CHANGE_S / 2)
    ways.add_weighted_edges_from((*segment, ride_s) for segment, ride_s in rides_s.items())
    ways.add_edges_from(linked, weight=0)
    consecutive = {frozenset(stops[stop].station for stop in segment) for segment in rides_s}

    def way_round_s(one: Station, other: Station) -> float | None:
        try:
            return float(nx.bidirectional_dijkstra(ways, one, other)[0])
        except nx.NetworkXNoPath:
            return None

    is_thorough = len(covered) > max(len(lines_at) / 2, _FEW_STATIONS)
    tried = dict.fromkeys(lines_at, 0)
    pairs = []
    for apart_m, one, other in sorted(_near_pairs(lines_at), key=itemgetter(0)):
        is_one_place = (
            apart_m <= SAME_NAME_WITHIN_M
            and not (one in covered or other in covered)
            and are_namesakes(one, other)
        )
        is_needless = lines_at[one] == lines_at[other] and not is_one_place
        if is_needless or frozenset((one, other)) in consecutive:
            continue
        is_unlisted = is_thorough or (one in covered and other in covered)
        tried[one] += 1
        tried[other] += 1
        if not is_one_place and (apart_m > _NEXT_DOOR_M or is_unlisted):
            if min(tried[one], tried[other]) > _NEAREST_TRIED:
                continue
            round_s = way_round_s(one, other)
            if round_s is not None and not _is_worth_walking(
                apart_m, round_s - _CHANGE_S, is_unlisted
            ):
                continue
        ways.add_edge(one, other, weight=street_walk_s(apart_m))
        pairs.append((one, other))
    return pairs


def _is_worth_walking(apart_m: float, way_round_s: float, is_unlisted: bool) -> bool:
    if is_unlisted:
        return apart_m <= _FURTHEST_UNLISTED_M and way_round_s >= _UNLISTED_WAY_ROUND_S
    return way_round_s >= _DETOUR * street_walk_s(apart_m)


def _near_pairs(stations: Iterable[Station]) -> Iterator[tuple[float, Station, Station]]:
    """Each after the metres between them."""
    placed = sorted(((one.position, one) for one in stations if one.position), key=itemgetter(0))
    for number, (here, one) in enumerate(placed):
        for there, other in islice(placed, number + 1, None):
            if (there[0] - here[0]) * M_PER_DEGREE > _FURTHEST_M:
                break
            if (apart_m := distance_m(here, there)) <= _FURTHEST_M:
                yield apart_m, one, other
