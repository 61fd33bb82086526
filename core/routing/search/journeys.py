"""The search as Python sees it: a query and routes go in, and journeys come out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.network.facilities import Exit
from core.network.fare import PricedRide
from core.network.infrastructure import Station, Transfer
from core.network.trains import Ints, LiveRun
from core.places.location import Endpoint
from core.routing.alerts import alerts_on
from core.routing.doubts import doubts_of
from core.routing.journey import Calls, Journey, Leg
from core.routing.limits import NO_LEEWAY, Leeway
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.route import Ride, Route
from core.routing.search import ranking
from core.routing.search.problem import Problem, problem_of
from core.routing.search.tables import NONE, tables_of
from core.routing.search.winners import Legs, find_winners, replay_routes
from core.timetable.loads import FULL
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import platform_of

# Rides tried for one preference. It bounds the time where a rider could roam for hours in vain.
MAX_STEPS = 150_000
_MAX_STEPS_WITH_LEEWAY = 20_000  # such a search comes on top of one that has failed

_NUMBERS = {
    Preference.BALANCED: ranking.BALANCED,
    Preference.FASTEST: ranking.FASTEST,
    Preference.LEAST_CROWDED: ranking.LEAST_CROWDED,
    Preference.FEWEST_TRANSFERS: ranking.FEWEST_TRANSFERS,
}
_NO_WALK, _AS_SCHEDULED = Transfer(0), LiveRun()


class Winners(NamedTuple):
    """The best admissible journey under each preference. Empty if there is none."""

    journeys: Mapping[Preference, Journey]
    is_exact: bool  # False if the search reached MAX_STEPS: these are then the best that it found


def search(
    day: ServiceDay, query: Query, stored: Iterable[Route], leeway: Leeway = NO_LEEWAY
) -> Winners:
    """Replays the stored routes, then proves the best of them or improves on it."""
    problem = problem_of(day, query, leeway)
    tables = tables_of(day, step_free=query.step_free)
    steps = MAX_STEPS if leeway == NO_LEEWAY else _MAX_STEPS_WITH_LEEWAY
    found, is_exact = find_winners(tables, problem, _rows(stored), ranking.LEAST_CROWDED, steps)
    journeys: list[Journey] = []
    for legs in found:
        first = found.index(legs)  # a journey that wins twice is made once
        journeys.append(
            journeys[first] if first < len(journeys) else _journey(day, query, problem, legs)
        )
    winners = {preference: journeys[number] for preference, number in _NUMBERS.items() if found}
    return Winners(winners, is_exact)


def fastest_with(day: ServiceDay, query: Query, leeway: Leeway) -> Journey | None:
    """The fastest journey alone, within those limits."""
    problem = problem_of(day, query, leeway)
    tables = tables_of(day, step_free=query.step_free)
    found, _ = find_winners(tables, problem, _rows(()), ranking.FASTEST, _MAX_STEPS_WITH_LEEWAY)
    return _journey(day, query, problem, found[0]) if found else None


def replay(day: ServiceDay, query: Query, routes: Iterable[Route]) -> list[Journey]:
    """Rides each route at the query's time. One with a ride that has no train left is dropped."""
    problem = problem_of(day, query)
    found = replay_routes(tables_of(day, step_free=query.step_free), problem, _rows(routes))
    return [_journey(day, query, problem, legs) for legs in found]


def has_trains(day: ServiceDay, query: Query, route: Route) -> bool:
    """Whether `replay` would give a journey, without the cost of making it."""
    tables = tables_of(day, step_free=query.step_free)
    return bool(replay_routes(tables, problem_of(day, query), _rows([route])))


def _rows(routes: Iterable[Route]) -> Ints:
    rows = [
        (platform_of(ride.board, ride.direction), ride.alight, NONE, number == len(route))
        for route in routes
        for number, ride in enumerate(route, start=1)
    ]
    return np.array(rows, dtype=np.int64).reshape(-1, 4)


def _journey(day: ServiceDay, query: Query, problem: Problem, found: Legs) -> Journey:
    network, timetable = day.network, day.timetable
    first, last = found[0][0], found[-1][1]
    access_s = problem.stops["access_s"].item(timetable.stops.item(first))
    egress_s = problem.stops["egress_s"].item(timetable.stops.item(last))
    start_s = timetable.departures_s.item(first) - access_s if query.arrive_by else problem.time_s

    transfers = network.transfers_for(step_free=query.step_free)
    legs: list[Leg] = []
    priced: list[PricedRide] = []
    now_s, premium_index = start_s + access_s, problem.stops["premium_index"].item
    for on, off, exposure, is_among_last in found:
        trip, position = timetable.trip_at(on), timetable.position(on)
        ride = Ride(timetable.stops.item(on), timetable.stops.item(off), trip.pattern.direction)
        transfer = transfers[legs[-1].ride.alight][ride.board] if legs else _NO_WALK
        departure_s, arrival_s = timetable.departures_s.item(on), timetable.arrivals_s.item(off)
        departure, arrival = day.moment(departure_s), day.moment(arrival_s)
        ride_s = arrival_s - departure_s
        stops, bases = timetable.stops[on : off + 1].tolist(), day.loads.bases[on:off].tolist()
        route_ids = trip.pattern.route_ids[position : position + len(stops)]
        priced.append(PricedRide(stops, route_ids, departure, arrival))
        live = trip.live or _AS_SCHEDULED
        delay_s, arrival_delay_s = live.delays_s(position, position + off - on)
        legs.append(
            Leg(
                ride=ride,
                board=network.stops[ride.board],
                alight=network.stops[ride.alight],
                trip_id=trip.feed_id_at(position),
                pattern=trip.pattern,
                headsign=network.headsign(trip.pattern, position),
                transfer=transfer,
                wait_s=departure_s - now_s - transfer.walk_s,
                departure=departure,
                arrival=arrival,
                ride_s=ride_s,
                load=exposure / (FULL * max(ride_s, 1)) if any(bases) else None,
                calls=Calls(
                    [network.stops[stop].station for stop in stops],
                    [departure_s, *timetable.arrivals_s[on + 1 : off + 1].tolist()],
                    day.loads.loads[on:off].tolist(),
                    bases,
                ),
                is_among_last=is_among_last,
                delay_s=delay_s,
                arrival_delay_s=arrival_delay_s,
                is_added=live.is_added,
                cars=live.cars,
                premium=problem.premiums.item(
                    premium_index(ride.board), premium_index(ride.alight)
                ),
            )
        )
        now_s = arrival_s
    end_s = now_s + egress_s
    return Journey(
        legs=tuple(legs),
        start=day.moment(start_s),
        end=day.moment(end_s),
        access_s=access_s,
        egress_s=egress_s,
        duration_s=end_s - start_s,
        spare_s=problem.time_s - end_s if query.arrive_by else 0,
        transferring_s=sum(leg.transfer.walk_s + leg.wait_s for leg in legs[1:]),
        exposure=sum(exposure for _, _, exposure, _ in found),
        weights=query.weights,
        has_loads=day.loads.is_known,
        day_kind=day.kind,
        is_estimate=network.schedule.is_estimate,
        fare=network.fares.fare(priced, day.date) if network.fares else None,
        alerts=alerts_on(day, legs) if day.disruptions else (),
        liveness=day.liveness,
        entrance=_exit(query, query.origin, legs[0].board.station),
        exit=_exit(query, query.destination, legs[-1].alight.station),
        doubts=doubts_of(network, legs) if query.step_free else None,
        doubles_back_at=_turning_point(legs) if problem.may_double_back else None,
    )


def _turning_point(legs: Sequence[Leg]) -> Station | None:
    """Where the rider boards the first train that returns to a station already passed."""
    passed: set[Station] = set()
    for leg in legs:
        if not passed.isdisjoint(leg.stations[1:]):
            return leg.board.station
        passed.update(leg.stations)
    return None


def _exit(query: Query, end: Endpoint, station: Station) -> Exit | None:
    if isinstance(end, Station):
        return None
    return end.reached(step_free=query.step_free).exits.get(station)
