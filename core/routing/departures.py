"""Advice on when to leave. It never changes how routes are ranked."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from core.network.calendar import MINUTE_S
from core.routing.day import FULL, Basis, Day
from core.routing.journey import Journey, Leg
from core.routing.query import Query
from core.routing.recommender import Recommender
from core.routing.replay import replay, route_of

_STEP = timedelta(minutes=10)
_STEPS_EACH_WAY = 6
_WORTH_MOVING_S = 3 * MINUTE_S  # less time in red
_WORTH_MOVING_SHARE = 0.25  # less crowding, where there is no red
_FURTHEST_WITHOUT_RED_S = 30 * MINUTE_S
_TRAINS_AHEAD = 3
_TELLING_LOAD = 0.10  # a smaller difference between two trains is within the loads' own error


class Departures(NamedTuple):
    asked: Journey
    options: Sequence[Journey]  # in order of leaving, with `asked` among them
    better: Journey | None


def compare_departures(
    recommender: Recommender, query: Query, day: Day, now: datetime
) -> Departures | None:
    """The best route at each of the times around the query's that the rider could still make."""
    found = recommender.recommend(query, day).journeys
    if not found:
        return None
    asked = found[0]
    steps = (
        range(-2 * _STEPS_EACH_WAY, 0)
        if query.arrive_by
        else range(-_STEPS_EACH_WAY, 2 * _STEPS_EACH_WAY + 1)
    )
    times = [asked.start.astimezone(UTC) + step * _STEP for step in steps if step]
    options = [asked]
    for time in [each for each in times if each >= min(now, asked.start) or asked.start < now][
        : 2 * _STEPS_EACH_WAY
    ]:
        journeys = recommender.recommend(replace(query, time=time, arrive_by=False), day).journeys
        in_time = [each for each in journeys if not query.arrive_by or each.arrival <= query.time]
        # Before the first train, every time leads to the same one.
        options += [each for each in in_time[:1] if each.legs[0].wait_s < 2 * _STEP.seconds]
    options.sort(key=lambda journey: journey.trial.start_s)
    return Departures(asked, options, _better(asked, options))


def _better(asked: Journey, options: list[Journey]) -> Journey | None:
    """The nearest time that gains most of what the best one does."""
    by_red = asked.red_s >= _WORTH_MOVING_S

    def gain(journey: Journey) -> float:
        if by_red:
            return (asked.red_s - journey.red_s) / _WORTH_MOVING_S
        if abs(journey.trial.start_s - asked.trial.start_s) > _FURTHEST_WITHOUT_RED_S:
            return 0
        return (1 - journey.trial.exposure / max(asked.trial.exposure, 1)) / _WORTH_MOVING_SHARE

    is_calm = all(hop.band == 0 for leg in asked.legs for hop in leg.hops())
    worthwhile = [each for each in options if gain(each) >= 1 and not is_calm]
    most = max(map(gain, worthwhile), default=0)
    good = (each for each in worthwhile if gain(each) >= 0.7 * most)
    return min(
        good,
        key=lambda each: (abs(each.trial.start_s - asked.trial.start_s), each.impedance),
        default=None,
    )


def emptier_train(journey: Journey) -> Journey | None:
    """The journey on a later first train, where that train is emptier and worth the wait."""
    day, first = journey.day, journey.legs[0]
    if first.load is None or day.loads.bases[first.on] != Basis.MEASURED or first.load * FULL < 1:
        return None
    route = route_of(day.timetable, journey.trial.trains)
    following: list[Journey] = []
    leg = first
    while len(following) <= _TRAINS_AHEAD:
        trial = replay(day.timetable, day.loads, route, day.timetable.departure_at[leg.on] + 1)
        if trial is None:
            break
        waited_s = trial.start_s - journey.trial.start_s
        trial = trial._replace(
            start_s=journey.trial.start_s, duration_s=trial.duration_s + waited_s
        )
        following.append(Journey.of(day, trial, journey.weights))
        leg = following[-1].legs[0]
    for number, later in enumerate(following):
        # A fuller train on each side shows that this train is emptier, and not just the hour.
        after = [each.legs[0] for each in following[number + 1 :]]
        is_apart = _is_emptier(later.legs[0], first) and any(
            _is_emptier(later.legs[0], leg) for leg in after
        )
        if is_apart and later.impedance < journey.impedance:
            return later
    return None


def _is_emptier(leg: Leg, other: Leg) -> bool:
    return (
        leg.trip.pattern is not other.trip.pattern
        and (other.load or 0) - (leg.load or 0) >= _TELLING_LOAD
    )
