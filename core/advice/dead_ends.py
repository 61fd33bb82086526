"""What does exist where the rules leave no journey: a long wait, a later day, or a bus."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, islice
from typing import NamedTuple

from core.advice.reach import might_connect, reach
from core.advice.service_hours import nearest_journey, next_journey
from core.advice.wishes import Wish, obstacles
from core.network.caching import cached_on_first
from core.network.calendar import DAY_S, DAY_STARTS_S, HOUR_S, service_date
from core.network.infrastructure import Station, StationId
from core.network.left_out import LeftOutService
from core.network.model import Network
from core.network.trains import Pattern
from core.riders.weights import PRESETS
from core.routing.journey import Journey
from core.routing.limits import MAX_WAIT_S
from core.routing.query import Query
from core.routing.recommender import Router

# The bounds on looking for a later day. Days on which the same trains run count once.
_MAX_DAYS_AHEAD = 3 * 366
_MAX_DAYS_AHEAD_IF_WEEKLY = 14  # line tables have no seasons; this spans the longest holiday
_MAX_TRIPS_READ = 500_000
_MAX_DAYS_SEARCHED = 4
_KEPT_DAYS = 64
_BUS_BEFORE_S = 3 * HOUR_S  # an arrive-by time


class OtherMode(NamedTuple):
    """A ride on a route that the settings leave out. Trains do the rest of the trip, if any."""

    service: LeftOutService
    board: Station
    alight: Station


class WaysOut(NamedTuple):
    """See `Plan`."""

    nearest: Journey | None
    long_wait: Journey | None
    other_mode: OtherMode | None
    obstacles: tuple[Wish, ...]


def ways_out(router: Router, query: Query, *, is_exact: bool, is_hindered: bool = False) -> WaysOut:
    """For a query with no journey. If its search was cut short, there may yet be one.

    Where a disruption is the cause, its own end says more than a search of later days would.
    """
    nearest = nearest_journey(router, query) if is_exact else None
    in_the_way = obstacles(router, query, runs_at_other_times=nearest is not None)
    if not is_exact:
        return WaysOut(None, None, None, in_the_way)
    long_wait = _long_wait(router, query, nearest)
    if not (nearest or long_wait or in_the_way or is_hindered):
        nearest, long_wait = _on_a_later_day(router, query)
    return WaysOut(nearest, long_wait, _other_mode(router, query, nearest), in_the_way)


def _long_wait(router: Router, query: Query, nearest: Journey | None) -> Journey | None:
    """A journey with a wait over the limit. Beside `nearest`, only a sooner one by day."""
    day = router.snapshot.at(query.time)
    time_s, within_s = day.seconds(query.time), DAY_S
    if nearest and query.arrive_by:
        within_s = time_s - DAY_STARTS_S
        if nearest.end <= query.time:
            within_s = min(within_s, time_s - day.seconds(nearest.start) - 1)
    elif nearest:
        within_s = min(day.seconds(nearest.end) - 1, DAY_S + DAY_STARTS_S) - time_s
    query = replace(query, weights=PRESETS["fastest"], k=None)
    if within_s <= MAX_WAIT_S or not (journey := router.with_long_waits(query, within_s)):
        return None
    if not query.arrive_by:  # leave as late as possible for the same arrival
        tight = replace(query, time=journey.end, arrive_by=True, not_before=query.time)
        journey = router.with_long_waits(tight, journey.duration_s) or journey
    return None if nearest and journey.start == nearest.start else journey


def _on_a_later_day(router: Router, query: Query) -> tuple[Journey | None, Journey | None]:
    """The first journey of the next day that has one; or else its first with a long wait."""
    network = router.snapshot.typical.network
    for day in islice(_promising_days(network, query), _MAX_DAYS_SEARCHED):
        opening = router.snapshot.on(day).moment(DAY_STARTS_S)
        later = replace(query, time=opening, arrive_by=False, not_before=None)
        if journey := next_journey(router, later):
            return journey, None
        if journey := _long_wait(router, later, None):
            return None, journey
    return None, None


def _promising_days(network: Network, query: Query) -> Iterator[date]:
    """After the query's day, the first of each kind whose trains might join its ends."""
    schedule = network.schedule
    first, last = schedule.coverage or (date.min, date.max)
    first = max(first, service_date(query.time, network.timezone) + timedelta(1))
    most_days = _MAX_DAYS_AHEAD if schedule.coverage else _MAX_DAYS_AHEAD_IF_WEEKLY
    seen, trips_read = set(), 0
    for ahead in range(min((last - first).days + 1, most_days)):
        day = first + timedelta(ahead)
        if (key := schedule.service_key(day)) in seen:
            continue
        seen.add(key)
        trains = _trains_by_pattern(network, day)
        if might_connect(network, query, trains):
            yield day
        if (trips_read := trips_read + trains.total()) > _MAX_TRIPS_READ:
            return


@cached_on_first(_KEPT_DAYS)
def _trains_by_pattern(network: Network, day: date) -> Counter[Pattern]:
    """The schedule keeps only a few days' trains, and is slow to make them again."""
    return Counter(trip.pattern for trip in network.schedule.trips(day))


def _other_mode(router: Router, query: Query, nearest: Journey | None) -> OtherMode | None:
    """One that runs before `nearest`, and makes the whole trip or bridges a gap in the trains."""
    network = router.snapshot.typical.network
    if not network.left_out:
        return None
    day = router.snapshot.at(query.time)
    from_s, until_s = day.seconds(query.time), DAY_S + DAY_STARTS_S
    if query.arrive_by:
        from_s, until_s = from_s - _BUS_BEFORE_S, from_s
    elif nearest:
        until_s = min(until_s, day.seconds(nearest.start))
    patterns = {
        trip.pattern
        for trip in network.schedule.trips(day.date)
        if from_s - trip.timing.arrivals_s[-1] <= trip.start_s < until_s
    }
    origins, destinations = query.end_walks_s(network)
    if might_connect(network, query, patterns):
        patterns = set()  # there is no gap to bridge
    before, after = (reach(network, query, patterns, backwards=way) for way in (False, True))
    rides = [
        OtherMode(service, board, alight)
        for service in network.left_out
        if service.last_s >= from_s and service.first_s < until_s and service.runs_on(day.date)
        for board, alight in combinations(
            (network.stations[StationId(one)] for one in service.station_ids), 2
        )
        if board in before and alight in after and board is not alight
    ]
    return max(
        rides,
        key=lambda ride: (ride.board in origins) + (ride.alight in destinations),
        default=None,
    )
