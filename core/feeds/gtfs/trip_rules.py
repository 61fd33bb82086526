"""Turns the rules for single trips into a few rules for groups of trips.

A feed may guarantee each of a day's connections with a row of its own. Connections that are alike
can share one rule if they are so far apart in time that it changes nothing between them.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, product
from typing import NamedTuple

import networkx as nx

from core.feeds.gtfs.runs import FeedTrip
from core.feeds.gtfs.transfer_rules import End, Rule
from core.feeds.gtfs.transfers import UsualTransfers
from core.network.calendar import DAY_S, HOUR_S, MINUTE_S
from core.network.infrastructure import Transfer
from core.network.schedules.published import ServiceDates

_SLOT_S = MINUTE_S
_FORBIDDEN_FOR_S = 3 * HOUR_S  # longer than any wait for a connection


class TripGroups(NamedTuple):
    """Rules that name groups in place of trips, and the groups that each trip is in."""

    rules: list[Rule]
    of_trip: Mapping[str, set[tuple[str, str]]]  # by `trip_id`: each group, after its `stop_id`


class _Visit(NamedTuple):
    """One train's arrival at a stop, or its departure."""

    is_departure: bool
    time_s: int
    trip_id: str
    stop_id: str


class _Connection(NamedTuple):
    """A rule between two trains."""

    rule: Rule
    reach_s: int  # it makes no difference to two trains that are further apart


def group_trips(
    rules: Sequence[Rule],
    trips: Mapping[str, FeedTrip],
    templates: Container[str],
    services: Mapping[str, ServiceDates],
    usual: UsualTransfers,
) -> TripGroups:
    """`rules` come least specific first. `templates` are the trips that frequencies repeat."""
    grouped: dict[Rule, None] = {}
    of_trip: dict[str, set[tuple[str, str]]] = defaultdict(set)

    def in_group(end: End, group: str) -> End:
        if not end.trip_id:
            return end
        for call in trips[end.trip_id].calls:
            if end.stop_id in usual.ids_of(call.stop_id):
                of_trip[end.trip_id].add((call.stop_id, group))
        return end._replace(trip_id=group)

    between_trains, others = [], []
    for rule in rules:
        named = [end.trip_id for end in (rule.start, rule.end) if end.trip_id]
        if not all(trip_id in trips for trip_id in named):
            continue  # of a mode that is left out
        if len(named) == 2 and not any(trip_id in templates for trip_id in named):
            between_trains.append(rule)
            continue
        others.append(rule)
        # Trips of which the feed says the same are one group.
        start, end = (
            one._replace(trip_id="any") if one.trip_id and len(named) == 1 else one
            for one in (rule.start, rule.end)
        )
        said = repr((start, end, rule.type, rule.time_s))
        start, end = in_group(rule.start, f"from {said}"), in_group(rule.end, f"to {said}")
        grouped[rule._replace(start=start, end=end)] = None

    connections = dict(_deciding(between_trains, others, trips, usual))
    for group, visits, meeting in _meetings(connections, trips, services, usual):
        ends = {}
        for number, visit in enumerate(visits):
            ends[visit] = End(visit.stop_id, trip_id=f"{group} {number}")
            of_trip[visit.trip_id].add((visit.stop_id, ends[visit].trip_id))
        for arrival, departure in meeting:
            rule = connections[arrival, departure].rule
            grouped[rule._replace(start=ends[arrival], end=ends[departure])] = None
    return TripGroups(list(grouped), of_trip)


def _deciding(
    rules: Sequence[Rule],
    others: Sequence[Rule],
    trips: Mapping[str, FeedTrip],
    usual: UsualTransfers,
) -> Iterator[tuple[tuple[_Visit, _Visit], _Connection]]:
    """The rules that make or break their connection. Elsewhere, `others` give the same trains."""
    ranked = {(rule.start, rule.end): (rank, rule) for rank, rule in enumerate(others)}

    def visits(end: End, *, is_departure: bool) -> list[_Visit]:
        return [
            _Visit(is_departure, time_s, end.trip_id, call.stop_id)
            for call in trips[end.trip_id].calls
            if end.stop_id in usual.ids_of(call.stop_id)
            for time_s in [call.departure_s if is_departure else call.arrival_s]
        ]

    def ends(visit: _Visit) -> list[End]:
        trains = ("", ""), (trips[visit.trip_id].route_id, ""), ("", visit.trip_id)
        return [End(stop_id, *ids) for stop_id in usual.ids_of(visit.stop_id) for ids in trains]

    most_specific = {
        pair: rule
        for rule in rules
        for pair in product(
            visits(rule.start, is_departure=False), visits(rule.end, is_departure=True)
        )
    }
    for (arrival, departure), rule in most_specific.items():
        start, end = (
            usual.index[trips[visit.trip_id].route_id, visit.stop_id]
            for visit in (arrival, departure)
        )
        usual_s, otherwise = usual.walk_s(start, end), usual.transfers.get((start, end))
        if found := [*filter(None, map(ranked.get, product(ends(arrival), ends(departure))))]:
            otherwise = max(found)[1].transfer(usual_s)
        both: tuple[Transfer | None, ...] = rule.transfer(usual_s), otherwise
        gap_s = (departure.time_s - arrival.time_s) % DAY_S  # it may be the next day's train
        is_made = {transfer is not None and transfer.walk_s <= gap_s for transfer in both}
        if len(is_made) > 1 or (otherwise and otherwise.is_inferred):
            reach_s = max(
                transfer.walk_s if transfer and not transfer.is_inferred else _FORBIDDEN_FOR_S
                for transfer in both
            )
            yield (arrival, departure), _Connection(rule, reach_s)


def _meetings(
    connections: Mapping[tuple[_Visit, _Visit], _Connection],
    trips: Mapping[str, FeedTrip],
    services: Mapping[str, ServiceDates],
    usual: UsualTransfers,
) -> Iterator[tuple[str, list[_Visit], list[tuple[_Visit, _Visit]]]]:
    """Each set of trains that rules tie together: its group, its visits and its connections."""
    first_day = min((day for one in services.values() for day in one.ends()), default=None)

    @cache
    def days_of(service_id: str) -> int:
        return services[service_id].as_bits(first_day) if first_day else 0

    graph: nx.DiGraph[_Visit] = nx.DiGraph(list(connections))
    shapes: dict[object, int] = {}
    # By shape and turn, then by slot of the day: the days on which it is in use, as bits.
    taken: dict[tuple[int, int], dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for visits in sorted(map(sorted, nx.weakly_connected_components(graph))):
        numbers = {visit: number for number, visit in enumerate(visits)}
        meeting = [(one, other) for one in visits for other in sorted(graph[one])]
        said = [connections[pair] for pair in meeting]
        stops = [usual.index[trips[visit.trip_id].route_id, visit.stop_id] for visit in visits]
        links = [(numbers[one], numbers[other]) for one, other in meeting]
        terms = [(rule.type, rule.time_s, reach_s) for rule, reach_s in said]
        shape = shapes.setdefault((*stops, *links, *terms), len(shapes))

        days = 0
        for visit in visits:
            days |= days_of(trips[visit.trip_id].service_id)
        times_s = [visit.time_s for visit in visits]
        until_s = max(times_s) + max(connection.reach_s for connection in said)
        slots = [
            divmod(slot, DAY_S // _SLOT_S)
            for slot in range(min(times_s) // _SLOT_S, until_s // _SLOT_S + 1)
        ]
        turn = next(
            turn
            for turn in count()
            if not any(taken[shape, turn].get(slot, 0) & days << later for later, slot in slots)
        )
        in_use = taken[shape, turn]
        for later, slot in slots:
            in_use[slot] |= days << later
        yield f"{shape} {turn}", visits, meeting
