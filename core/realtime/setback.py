"""What the day as it now stands does to a journey that was planned on the typical one."""

from collections.abc import Iterator
from typing import NamedTuple

from core.network.calendar import HOUR_S, MINUTE_S
from core.network.disruption import Disruption, Effect
from core.network.infrastructure import DIRECTIONS
from core.routing.alerts import alerts_on
from core.routing.journey import Journey, Leg
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import platform_of

LONG_DELAY_S = 10 * MINUTE_S
_AFTER_A_LOST_TRAIN_S = 3 * MINUTE_S  # where the next comes sooner, a rider hardly notices
_ON_THE_PLATFORM_S = MINUTE_S  # how long a rider is there before the usual train


class Setback(NamedTuple):
    """Why a rider's usual route will not do."""

    late_s: int | None  # on arrival, keeping to that route; None if it cannot be ridden
    cancelled: Leg | None  # the first whose own train does not take the rider
    causes: tuple[Disruption, ...]


def setback_of(day: ServiceDay, usual: Journey) -> Setback | None:
    """Rides the usual route on the day's trains. None if that is nearly as good as ever."""
    causes = tuple(one for one in alerts_on(day, usual.legs) if one.effect != Effect.NOTICE)
    time_s, cancelled = day.seconds(usual.departure) - _ON_THE_PLATFORM_S, None
    for leg in usual.legs:
        rides = list(_rides(day, leg))
        if not cancelled and all(trip_id != leg.trip_id for *_, trip_id in rides):
            cancelled = leg
        ready_s = time_s + leg.transfer.walk_s
        arrivals_s = [arrival_s for leaves_s, arrival_s, _ in rides if leaves_s >= ready_s]
        if not arrivals_s:
            return Setback(None, cancelled, causes)
        time_s = min(arrivals_s)
    late_s = time_s - day.seconds(usual.arrival)
    is_broken = late_s >= (_AFTER_A_LOST_TRAIN_S if cancelled else LONG_DELAY_S)
    return Setback(late_s, cancelled, causes) if is_broken else None


def _rides(day: ServiceDay, leg: Leg) -> Iterator[tuple[int, int, str]]:
    """The departure, arrival and id of each train that makes the leg's ride at about its time."""
    network, timetable, usual_s = day.network, day.timetable, day.seconds(leg.departure)
    ends = set(network.parallel_stops(leg.ride.alight))
    for stop in network.parallel_stops(leg.ride.board):
        for direction in DIRECTIONS:
            calls = timetable.departures_from(platform_of(stop, direction))
            for call in calls[abs(timetable.departures_s[calls] - usual_s) <= 2 * HOUR_S].tolist():
                trip, on = timetable.trip_at(call), timetable.position(call)
                for off, later in enumerate(trip.pattern.stops[on + 1 :], on + 1):
                    if later in ends and off not in trip.pattern.no_alighting:
                        arrival_s = timetable.arrivals_s.item(call + off - on)
                        yield timetable.departures_s.item(call), arrival_s, trip.feed_id_at(on)
                        break
