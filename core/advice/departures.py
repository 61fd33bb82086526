"""Advice on when to leave. It never changes how routes are ranked."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from core.network.calendar import MINUTE_S
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.recommender import Router
from core.timetable.loads import Band

_STEP = timedelta(minutes=10)
_OTHER_TIMES = 12
_WORTH_MOVING_S = 3 * MINUTE_S  # the least saving of time in the red band
_WORTH_MOVING_SHARE = 0.25  # the least saving of exposure, for a trip with little or no red
_MOST_OF_THE_GAIN = 0.7
_FURTHEST_WITHOUT_RED = timedelta(minutes=30)


class Departures(NamedTuple):
    """The best journey at the time asked for, and at times around it."""

    asked: Journey
    options: Sequence[Journey]  # in order of leaving, with `asked` among them
    better: Journey | None  # the one to take instead, if any is clearly less crowded


def compare_departures(router: Router, query: Query, now: datetime) -> Departures | None:
    """Compare the departure times that the rider can still make. None if there is no journey."""
    recommended = router.recommend(query).journeys
    if not recommended:
        return None
    asked = recommended[0]
    steps = (
        range(-_OTHER_TIMES, 0) if query.arrive_by else range(-_OTHER_TIMES // 2, _OTHER_TIMES + 1)
    )
    nearby_times = (asked.start.astimezone(UTC) + step * _STEP for step in steps if step)
    times = [time for time in nearby_times if time >= now or asked.start < now]
    options = [asked]
    for time in times[:_OTHER_TIMES]:
        journeys = router.recommend(replace(query, time=time, arrive_by=False)).journeys
        in_time = [
            journey for journey in journeys if not query.arrive_by or journey.end <= query.time
        ]
        # Before the first train, every time leads to that same train, so skip long first waits.
        if in_time and in_time[0].legs[0].wait_s < 2 * _STEP.seconds:
            options.append(in_time[0])
    options.sort(key=lambda journey: journey.start.timestamp())
    return Departures(asked, options, _better(asked, options))


def _better(asked: Journey, options: list[Journey]) -> Journey | None:
    """The journey nearest in time that saves most of the crowding that the best option saves."""
    if all(hop.band == Band.GREEN for hop in asked.hops):
        return None

    gains = [_gain(asked, journey) for journey in options]
    if asked.is_estimate:
        gains = _lasting(gains, options.index(asked))
    enough = max(1, _MOST_OF_THE_GAIN * max(gains))
    return min(
        (journey for journey, gain in zip(options, gains, strict=True) if gain >= enough),
        key=lambda journey: (abs(journey.start - asked.start), journey.impedance),
        default=None,
    )


def _gain(asked: Journey, journey: Journey) -> float:
    """The crowding saved, scaled so that 1 is just enough to advise another time."""
    if journey.has_neutral_loads or (asked.has_neutral_loads and not asked.red_s):
        return 0
    if asked.red_s >= _WORTH_MOVING_S:
        return (asked.red_s - journey.red_s) / _WORTH_MOVING_S
    if abs(journey.start - asked.start) > _FURTHEST_WITHOUT_RED:
        return 0
    return (1 - journey.exposure / max(asked.exposure, 1)) / _WORTH_MOVING_SHARE


def _lasting(gains: list[float], asked_at: int) -> list[float]:
    """The gains that do not rest on one built train, whose real time is not known.

    A gain counts as far as a time next to it shares it. And if the times on both sides of the one
    asked for are better, that much of every gain is only the asked train's bad luck.
    """

    def beside(at: int) -> list[float]:
        return gains[max(at - 1, 0) : at] + gains[at + 1 : at + 2]

    around_asked = beside(asked_at)
    bad_luck = max(0, min(around_asked)) if len(around_asked) > 1 else 0
    return [min(gain, max(beside(at), default=0)) - bad_luck for at, gain in enumerate(gains)]
