"""The paper's baselines, in plain Python, on the same timetable and replay as our own router."""

from bisect import bisect_left
from collections import defaultdict
from functools import cache
from itertools import islice, pairwise
from math import inf

import networkx as nx

from core.network.calendar import MINUTE_S
from core.network.infrastructure import DIRECTIONS
from core.routing.key_graph.htable import K
from core.routing.limits import LEAST_DETOUR_S, MAX_JOURNEY_S, MAX_TRANSFERS
from core.routing.route import Ride
from core.timetable.timetable import platform_of

_EXIT_STEP_S = 5 * MINUTE_S
_TRAINS_TRIED = 4  # enough to get past short turns and the other branch


class FullGraph:
    """A node for every stop, priced as the key graph is, for networkx's Yen."""

    def __init__(self, key_graph, day):
        self._network = network = key_graph.network
        self._graph, self._waits_min = nx.DiGraph(), {}
        self._through = {
            run for pattern in day.timetable.patterns for run in pairwise(pairwise(pattern.stops))
        }
        for edge in key_graph.edges:
            for (start, end), minutes in zip(pairwise(edge.stops), edge.minutes, strict=True):
                self._graph.add_edge(start, end, weight=minutes, direction=edge.direction)
                self._waits_min[start] = min(edge.mean_wait_min, self._waits_min.get(start, 99))
        for start, transfers in enumerate(network.transfers):
            for end in transfers.keys() - {start}:
                weight = transfers[end].walk_s / MINUTE_S + self._waits_min[end]
                self._graph.add_edge(start, end, weight=weight, direction=None)

    def shortest(self, origin, destination, k=K):
        graph, stops_at = self._graph, self._network.stops_at
        graph.add_weighted_edges_from(("from", s, self._waits_min[s]) for s in stops_at[origin])
        graph.add_weighted_edges_from((stop, "to", 0) for stop in stops_at[destination])
        paths = list(islice(nx.shortest_simple_paths(graph, "from", "to", "weight"), k))
        graph.remove_nodes_from(["from", "to"])
        return [route for path in paths if (route := self._rides(path[1:-1]))]

    def _rides(self, stops):
        rides, before = [], None
        for hop in pairwise(stops):
            if (before, hop) in self._through:
                rides[-1] = rides[-1]._replace(alight=hop[1])
            elif (direction := self._graph.edges[hop]["direction"]) is not None:
                rides.append(Ride(*hop, direction))
            before = hop
        return tuple(rides)


def algorithm_c(full_graph, router, query):
    """Zhou and Xu: the K shortest paths on the full graph, each checked against the timetable."""
    return _fastest_first(router, query, full_graph.shortest(query.origin, query.destination))


def algorithm_b(router, query):
    """Li, Luo and Cai: the K fastest routes through the transfer stations that can be reached both
    forwards from the entry time and backwards from the exit time.

    A query has no exit time, so it is the earliest arrival, moved later until K routes fit.
    """
    day = router.snapshot.at(query.time)
    network, start_s = day.network, day.seconds(query.time)
    origins, destinations = network.stops_at[query.origin], network.stops_at[query.destination]
    forwards, backwards = _connections(day)
    arrivals_s = _scan(forwards, origins, start_s, start_s + MAX_JOURNEY_S, destinations)
    soonest_s = min(arrivals_s[stop] for stop in destinations)
    by_trains = {}  # routes that differ only in where they transfer on shared track count once
    for slack_s in range(_EXIT_STEP_S, LEAST_DETOUR_S + 1, _EXIT_STEP_S):
        if soonest_s == inf or len(by_trains) >= K:
            break
        # Backwards in time is forwards with every time negated.
        negated_s = _scan(backwards, destinations, -soonest_s - slack_s, -start_s)
        latest_s = {stop: -time_s for stop, time_s in negated_s.items()}
        routes = [
            route
            for stop in origins
            for route in _routes(day, destinations, latest_s, (), stop, start_s, {query.origin})
        ]
        for journey in _fastest_first(router, query, routes):
            by_trains.setdefault(tuple(leg.trip_id for leg in journey.legs), journey)
    return list(by_trains.values())[:K]


def least_worst_segment(journeys):
    """The older crowding rule: the route whose fullest segment is emptiest. A tie goes to time."""
    return min(journeys, key=lambda j: (max(hop.load for hop in j.hops), j.duration_s))


def _fastest_first(router, query, routes):
    return sorted(router.replay(routes, query), key=lambda journey: journey.duration_s)


@cache
def _connections(day):
    """Each way in time: trains' moves in order of leaving, and by stop the walks from it."""
    timetable, calls = day.timetable, day.timetable.leaving
    columns = (
        timetable.departures_s[calls],
        timetable.arrivals_s[calls + 1],
        timetable.stops[calls],
        timetable.stops[calls + 1],
    )
    moves = sorted(zip(*(column.tolist() for column in columns), strict=True))
    reversed_moves = sorted(
        (-arrives, -leaves, end, start) for leaves, arrives, start, end in moves
    )
    walks, walks_back = defaultdict(list), defaultdict(list)
    for start, transfers in enumerate(day.network.transfers):
        for end, transfer in transfers.items():
            walks[start].append((end, transfer.walk_s))
            walks_back[end].append((start, transfer.walk_s))
    return (moves, walks), (reversed_moves, walks_back)


def _scan(connections, starts, start_s, end_s, goals=()):
    """By stop, the earliest that a rider could be there. It ends once a goal is reached."""
    moves, walks = connections
    reached_s = defaultdict(lambda: inf, dict.fromkeys(starts, start_s))
    for number in range(bisect_left(moves, (start_s,)), len(moves)):
        leaves_s, arrives_s, start, end = moves[number]
        if leaves_s > end_s:
            break
        if reached_s[start] <= leaves_s and arrives_s < reached_s[end]:
            for other, walk_s in walks[end]:
                reached_s[other] = min(reached_s[other], arrives_s + walk_s)
            end_s = min(end_s, arrives_s) if end in goals else end_s
    return reached_s


def _routes(day, destinations, latest_s, before, board, ready_s, passed):
    """Each way on from a stop by its next trains that is in time and passes no station twice."""
    timetable, network = day.timetable, day.network
    if ready_s > latest_s.get(board, -inf) or len(before) > MAX_TRANSFERS:
        return
    for direction in DIRECTIONS:
        leaving = timetable.departures_from(platform_of(board, direction))
        trains = leaving[timetable.departures_s[leaving].searchsorted(ready_s) :][:_TRAINS_TRIED]
        tried = set()
        for on in trains.tolist():
            seen = set(passed)
            for off in range(on + 1, timetable.first_calls[timetable.trip_of[on] + 1]):
                alight, now_s = timetable.stops.item(off), timetable.arrivals_s.item(off)
                station = network.stops[alight].station
                if station in seen or now_s > latest_s.get(alight, -inf):
                    break
                seen.add(station)
                if alight in tried:
                    continue
                tried.add(alight)
                route = (*before, Ride(board, alight, direction))
                if alight in destinations:
                    yield route
                    break
                for onto, transfer in network.transfers[alight].items():
                    if onto != alight:
                        ready = now_s + transfer.walk_s
                        yield from _routes(day, destinations, latest_s, route, onto, ready, seen)
