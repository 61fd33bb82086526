"""The first and last journeys of a trip, transfers included."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from core.advice.latest_start import latest_start_s
from core.advice.reach import might_connect
from core.network.calendar import DAY_S, DAY_STARTS_S
from core.riders.weights import PRESETS
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Router

# Shorter than the longest wait, so that searches this far apart miss no train between them.
_STEP = timedelta(hours=1)
_STEPS_IN_A_DAY = 25
_MAX_CUT_SHORT = 3  # searches; each takes about half a second
_CLOSING_S = DAY_S + DAY_STARTS_S - 1
_NIGHT_HEADWAY = timedelta(hours=1)  # with a longer gap at 03:00, the service has stopped
_LONG_TRIP = timedelta(hours=3)
_WORTH_FEWER_TRANSFERS = timedelta(minutes=30)  # later to arrive, or earlier to leave


class EdgeOfService(NamedTuple):
    """A day's first or last journey."""

    journey: Journey
    simpler: Journey | None  # the first or last with fewer transfers, if within 30 minutes of it
    runs_all_night: bool
    ordinary: Journey | None = None  # the last at the ordinary fare, if `journey` is dearer


def first_journey(router: Router, query: Query, day: date) -> EdgeOfService | None:
    """The journey that arrives first on that service day."""
    opening = replace(query, time=router.snapshot.on(day).moment(DAY_STARTS_S))
    if not (first := next_journey(router, opening)):
        return None

    def close_behind(limited: Query) -> Journey | None:
        other = next_journey(router, limited)
        return other if other and other.end - first.end <= _WORTH_FEWER_TRANSFERS else None

    simpler = _simpler(opening, first, close_behind)
    return EdgeOfService(first, simpler, first.start - opening.time <= _NIGHT_HEADWAY)


def last_journey(router: Router, query: Query, day: date) -> EdgeOfService | None:
    """The journey that leaves last on that service day."""
    if not (last := last_of_day(router, query, day)):
        return None
    ordinary = last_without_premium(router, query, day, last)
    if ordinary and ordinary.start >= last.start:
        last, ordinary = ordinary, None
    since = last.start - _WORTH_FEWER_TRANSFERS
    simpler = _simpler(query, last, lambda limited: last_of_day(router, limited, day, since))
    return EdgeOfService(last, simpler, runs_through_the_night(router, query, day, last), ordinary)


def last_of_day(
    router: Router, query: Query, day: date, since: datetime | None = None
) -> Journey | None:
    """The last journey alone. With `since`, only if it starts no earlier than that."""
    service = router.snapshot.on(day)
    since = since or service.moment(DAY_STARTS_S)
    closing = replace(query, time=service.moment(_CLOSING_S), not_before=since, k=None)
    bound_s = latest_start_s(service, closing, service.seconds(since))
    if bound_s is None:
        return None
    leaving = replace(closing, time=service.moment(bound_s), arrive_by=False, not_before=None)
    journey = _fastest(router, leaving)
    return journey if journey and journey.end <= closing.time else latest_journey(router, closing)


def last_without_premium(router: Router, query: Query, day: date, last: Journey) -> Journey | None:
    """Where `last` is dearer than the ordinary fare: the last journey that is not, if any."""
    journey: Journey | None = last
    while journey and journey.premium_lines:
        if query.by_line in journey.premium_lines:
            return None
        query = replace(query, avoid=query.avoid.union(journey.premium_lines))
        journey = last_of_day(router, query, day)
    return None if journey is last else journey


def runs_through_the_night(router: Router, query: Query, day: date, last: Journey) -> bool:
    """Whether trains go on making the trip after `last`, into the next service day."""
    closing = router.snapshot.on(day).moment(_CLOSING_S)
    if closing - last.end > _NIGHT_HEADWAY:
        return False
    following = _fastest(router, replace(query, time=closing, arrive_by=False, not_before=None))
    return following is not None and following.latest_start - closing <= _NIGHT_HEADWAY


def nearest_journey(router: Router, query: Query) -> Journey | None:
    """For a query with no answer: the next journey, or the last before an arrive-by time."""
    # Between stations that no train joins, a day of searches would all come up empty.
    aheads = (0, -1, 1) if query.arrive_by else (0, 1)
    days = (router.snapshot.at(query.time + timedelta(ahead)) for ahead in aheads)
    if not any(might_connect(day.network, query, day.timetable.patterns) for day in days):
        return None
    if not query.arrive_by:
        return next_journey(router, query)
    before = latest_journey(router, query)
    earliest = max(query.time - _LONG_TRIP, query.not_before or query.time - _LONG_TRIP)
    after = next_journey(router, replace(query, time=earliest))
    if before and after and after.end > query.time:
        return min(before, after, key=lambda journey: abs(journey.end - query.time))
    return before or after


def _simpler(
    query: Query, journey: Journey, find: Callable[[Query], Journey | None]
) -> Journey | None:
    simplest = journey
    while simplest.transfers and (
        other := find(replace(query, k=None, max_transfers=simplest.transfers - 1))
    ):
        simplest = other
    return None if simplest is journey else simplest


def next_journey(router: Router, query: Query) -> Journey | None:
    """The journey that arrives first of those from the query's time on, within a day."""
    for step in range(_STEPS_IN_A_DAY):
        later = replace(query, time=query.time.astimezone(UTC) + step * _STEP, arrive_by=False)
        if soonest := _fastest(router, later):
            # Leave as late as possible for the same arrival, to avoid needless waiting.
            tight = replace(query, time=soonest.end, arrive_by=True, not_before=later.time)
            return _fastest(router, tight) or soonest
        if router.searches_cut_short >= _MAX_CUT_SHORT:
            break
    return None


def latest_journey(router: Router, query: Query) -> Journey | None:
    """The journey that leaves last of those that arrive by the query's time, within a day."""
    latest = None
    for step in range(_STEPS_IN_A_DAY):
        deadline = query.time.astimezone(UTC) - step * _STEP
        earliest = latest.start if latest else query.not_before
        if (earliest and deadline <= earliest) or router.searches_cut_short >= _MAX_CUT_SHORT:
            break
        journey = _fastest(router, replace(query, time=deadline, arrive_by=True))
        if journey and (latest is None or journey.start >= latest.start):
            latest = journey
    return latest


def _fastest(router: Router, query: Query) -> Journey | None:
    query = replace(query, weights=PRESETS["fastest"], k=None)
    return router.recommend(query).winners.get(Preference.FASTEST)
