"""The sensible departures just before and just after a journey."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from core.advice.service_hours import latest_journey, next_journey
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Router

_MAX_TRAINS = 15  # passed over in one step
_SECOND, _MINUTE = timedelta(seconds=1), timedelta(minutes=1)


def later_start(
    router: Router, query: Query, preference: Preference, shown: Journey
) -> datetime | None:
    """When to set out for the next journey, which may be tomorrow's first. None if there is none.

    Of several trains that all make the same connection, only the last is worth showing.
    """
    after = _minute_of(shown) + _MINUTE
    journey = _leaving_at(router, query, preference, after) or next_journey(
        router, replace(query, time=after, not_before=None)
    )
    if journey is None:
        return None
    for _ in range(_MAX_TRAINS):
        following = _leaving_at(router, query, preference, _minute_of(journey) + _MINUTE)
        if not following or following.end > journey.end or following.transfers > journey.transfers:
            break
        journey = following
    return journey.latest_start


def earlier_start(
    router: Router, query: Query, preference: Preference, shown: Journey
) -> datetime | None:
    """When to set out for the nearest journey that both leaves and arrives earlier."""
    end = shown.end
    for _ in range(_MAX_TRAINS):
        sooner = replace(query, time=end.astimezone(UTC) - _SECOND, arrive_by=True, not_before=None)
        before = router.recommend(sooner).winners.get(preference) or latest_journey(router, sooner)
        if before is None:
            return None
        # The rider will see the best journey from that time, which may be `shown` again.
        best = _leaving_at(router, query, preference, before.start)
        if best and best.latest_start < _minute_of(shown) and best.end < shown.end:
            return before.start
        end = before.end
    return None


def _leaving_at(
    router: Router, query: Query, preference: Preference, time: datetime
) -> Journey | None:
    leaving = replace(query, time=time, arrive_by=False, not_before=None)
    return router.recommend(leaving).winners.get(preference)


def _minute_of(journey: Journey) -> datetime:
    """Riders see whole minutes, so a step of less would look like none."""
    return journey.latest_start.astimezone(UTC).replace(second=0)
