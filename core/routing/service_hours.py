"""The first and last journeys between two stations, transfers included."""

from dataclasses import replace
from datetime import UTC, date, timedelta

from core.network.calendar import DAY_S, DAY_TURNS_S
from core.riders.weights import PRESETS
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.ranking import Preference
from core.routing.recommender import Recommender

# Shorter than the longest wait, so that searches this far apart miss no train between them.
_STEP = timedelta(hours=1)
_STEPS_IN_A_DAY = 25
_LONG_TRIP = timedelta(hours=3)


def next_journey(recommender: Recommender, query: Query) -> Journey | None:
    """The journey that arrives first of those from the query's time on, within a day."""
    for step in range(_STEPS_IN_A_DAY):
        later = replace(query, time=query.time.astimezone(UTC) + step * _STEP, arrive_by=False)
        if soonest := _fastest(recommender, later):
            # The same arrival without the idling that an early start may bring.
            tight = replace(query, time=soonest.arrival, arrive_by=True, not_before=later.time)
            return _fastest(recommender, tight) or soonest
    return None


def latest_journey(recommender: Recommender, query: Query) -> Journey | None:
    """The journey that leaves last of those that arrive by the query's time, within a day."""
    latest = None
    for step in range(_STEPS_IN_A_DAY):
        deadline = query.time.astimezone(UTC) - step * _STEP
        if latest and deadline <= latest.departure:
            break
        found = _fastest(recommender, replace(query, time=deadline, arrive_by=True))
        if found and (latest is None or found.departure >= latest.departure):
            latest = found
    return latest


def nearest_journey(recommender: Recommender, query: Query) -> Journey | None:
    """For a query with no answer: the next journey, or the last before an arrive-by time."""
    if not query.arrive_by:
        return next_journey(recommender, query)
    before = latest_journey(recommender, query)
    earliest = max(query.time - _LONG_TRIP, query.not_before or query.time - _LONG_TRIP)
    after = next_journey(recommender, replace(query, time=earliest))
    if before and after and after.arrival > query.time:
        return min(before, after, key=lambda journey: abs(journey.arrival - query.time))
    return before or after


def first_journey(recommender: Recommender, query: Query, day: date) -> Journey | None:
    opening = recommender.days.on(day).moment(DAY_TURNS_S)
    return next_journey(recommender, replace(query, time=opening))


def last_journey(recommender: Recommender, query: Query, day: date) -> Journey | None:
    closing = recommender.days.on(day).moment(DAY_S + DAY_TURNS_S - 1)
    return latest_journey(recommender, replace(query, time=closing, not_before=None))


def _fastest(recommender: Recommender, query: Query) -> Journey | None:
    query = replace(query, weights=PRESETS["fastest"], k=None)
    return recommender.recommend_exactly(query, preferences=()).winners.get(Preference.FASTEST)
