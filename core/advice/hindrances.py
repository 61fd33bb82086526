"""Why today's answer differs from the usual one: a closure, slow running or a lost train."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice, pairwise
from typing import NamedTuple

from core.advice.station_alerts import is_closed
from core.network.disruption import Disruption, Effect, in_order
from core.network.geography import nearest_stations
from core.network.infrastructure import Station
from core.places.location import Endpoint
from core.routing.alerts import touches
from core.routing.journey import Journey, Leg
from core.routing.limits import MAX_JOURNEY_S
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Recommendation, Router
from core.timetable.service_day import ServiceDay

_MAX_STATIONS_TRIED = 6
_TIME_WORTH_SPENDING_ELSEWHERE = timedelta(minutes=20)
_NEXT_TRAIN = timedelta(minutes=10)  # a direct one may come just after the first to arrive
_SECOND = timedelta(seconds=1)
_LONG_WAIT_FOR_AN_END = timedelta(minutes=10)  # about the walk from the next station


class OpenEnds(NamedTuple):
    """The nearest trip that can be made, where an end is closed."""

    origin: Station | None  # None for an end that stays as it was asked
    destination: Station | None


class Skip(NamedTuple):
    """The leg's train does not stop where the rider would get on or off."""

    leg: Leg
    station: Station


class Hindrance(NamedTuple):
    """What is in the way of the journey that the timetable would give."""

    disruptions: tuple[Disruption, ...]
    cancelled: Leg | None  # of that journey
    open_ends: OpenEnds | None = None
    skip: Skip | None = None


def hindrance(
    router: Router, typical: Router, found: Recommendation, shown: Preference
) -> Hindrance | None:
    """`typical` routes on the timetable. It is asked only if something may be in the way."""
    query, journey = found.query, found.winners.get(shown)
    day, time = router.snapshot.at(query.time), query.time.timestamp()
    near = [
        one
        for one in day.disruptions
        if one.effect != Effect.NOTICE and one.is_active(time - MAX_JOURNEY_S, time + MAX_JOURNEY_S)
    ]
    if not (near or _may_miss_a_train(day, query, journey)):
        return None
    usual = typical.recommend(query).winners.get(shown)
    if usual is None or (journey and _trains(journey) == _trains(usual)):
        return None
    causes = in_order(
        one
        for one in near
        if any(touches(typical.snapshot.on(day.date), one, leg) for leg in usual.legs)
        and not (one.effect == Effect.SLOW and journey and one in journey.alerts)
    )
    cancelled = next((leg for leg in usual.legs if _is_cancelled(day, leg)), None)
    skip = next(_skips(day, usual), None)
    if not (causes or cancelled or skip):
        return None
    return Hindrance(causes, cancelled, _open_ends(router, query, usual, journey), skip)


def in_time_for_reopening(router: Router, found: Recommendation) -> Journey | None:
    """The journey to take instead, if those found only pass the time until the destination opens.

    Riding costs less than waiting, so the least impedance is then a tour of the network.
    """
    query, first = found.query, found.winners[Preference.FASTEST]
    day = router.snapshot.at(query.time)
    if query.arrive_by or not isinstance(query.destination, Station):
        return None
    if not is_closed(day, query.destination, first.end - _TIME_WORTH_SPENDING_ELSEWHERE):
        return None

    def arriving_by(time: datetime) -> Journey | None:
        timed = replace(query, time=time, arrive_by=True, not_before=query.time)
        return next(iter(router.recommend(timed).journeys), None)

    if not (later := arriving_by(found.journeys[0].end + _NEXT_TRAIN)):
        return None
    while (sooner := arriving_by(later.end - _SECOND)) and sooner.route == later.route:
        later = sooner
    return later if later.start - query.time >= _TIME_WORTH_SPENDING_ELSEWHERE else None


def _trains(journey: Journey) -> list[tuple[object, ...]]:
    return [(leg.trip_id, leg.ride, leg.departure) for leg in journey.legs]


def _may_miss_a_train(day: ServiceDay, query: Query, journey: Journey | None) -> bool:
    """Whether a lost train would have called meanwhile, at an end or a change of the journey."""
    is_any_lost = bool(day.cancelled or day.skipped)
    if not (journey and is_any_lost):
        return is_any_lost
    from_s = day.seconds(journey.start)
    until_s = day.seconds(query.time if query.arrive_by else journey.end)
    stations = {stop.station for leg in journey.legs for stop in (leg.board, leg.alight)}
    stops = {stop for station in stations for stop in day.network.stops_at[station]}
    if any(call.stop in stops and from_s <= call.departure_s <= until_s for call in day.skipped):
        return True
    return any(
        stop in stops and from_s <= trip.start_s + trip.timing.departures_s.item(at) <= until_s
        for trip in day.cancelled
        if from_s - trip.timing.arrivals_s.item(-1) <= trip.start_s <= until_s
        for at, stop in enumerate(trip.pattern.stops)
    )


def _is_cancelled(day: ServiceDay, leg: Leg) -> bool:
    departure_s = day.seconds(leg.departure)
    return any(
        (stop, trip.feed_id_at(at)) == (leg.ride.board, leg.trip_id)
        and trip.start_s + trip.timing.departures_s.item(at) == departure_s
        and at not in trip.pattern.no_boarding
        for trip in day.cancelled
        for at, stop in enumerate(trip.pattern.stops)
    )


def _skips(day: ServiceDay, usual: Journey) -> Iterator[Skip]:
    for leg in usual.legs:
        for call in day.skipped:
            if (call.stop, call.departure_s) == (leg.ride.board, day.seconds(leg.departure)):
                yield Skip(leg, leg.board.station)
            elif (call.stop, call.arrival_s) == (leg.ride.alight, day.seconds(leg.arrival)):
                yield Skip(leg, leg.alight.station)


def _open_ends(
    router: Router, query: Query, usual: Journey, journey: Journey | None
) -> OpenEnds | None:
    """Also beside a `journey` that waits long for a closed end to open."""
    if journey and abs(journey.end - usual.end) < _LONG_WAIT_FOR_AN_END:
        return None
    day, typical = router.snapshot.at(query.time), router.snapshot.typical.on

    def instead(end: Endpoint, when: datetime) -> list[Station | None]:
        if not (isinstance(end, Station) and is_closed(day, end, when)):
            return [None]
        near = _around(typical(day.date), end)
        opened = (station for station in near if not is_closed(day, station, when))
        return list(islice(opened, _MAX_STATIONS_TRIED))

    origins, destinations = (
        instead(query.origin, usual.start),
        instead(query.destination, usual.end),
    )
    by_nearness = sorted(
        ((one, other) for one in range(len(origins)) for other in range(len(destinations))), key=sum
    )
    for one, other in by_nearness[:_MAX_STATIONS_TRIED]:
        ends = OpenEnds(origins[one], destinations[other])
        moved = replace(
            query,
            origin=ends.origin or query.origin,
            destination=ends.destination or query.destination,
        )
        if any(ends) and router.recommend(moved).journeys:
            return ends
    return None


def _around(day: ServiceDay, station: Station) -> Iterator[Station]:
    """Nearest first: as the crow flies, or without coordinates by the number of stops."""
    if station.position:
        yield from (near.station for near in nearest_stations(day.network, station.position))
        return
    stops = day.network.stops
    hops = [
        (stops[start].station, stops[end].station)
        for pattern in day.timetable.patterns
        for start, end in pairwise(pattern.stops)
    ]
    reached = [station]
    for here in reached:
        yield here
        beside = (end if start is here else start for start, end in hops if here in (start, end))
        reached += [other for other in dict.fromkeys(beside) if other not in reached]
