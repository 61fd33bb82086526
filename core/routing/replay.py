"""Replays routes on the timetable."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from core.network.calendar import MINUTE_S
from core.network.timetable import Call, Timetable
from core.riders.weights import Weights
from core.routing.day import FULL, CallLoads
from core.routing.query import Ride, Route, mirrored

MAX_WAIT_S = 90 * MINUTE_S

Trains: TypeAlias = tuple[tuple[Call, Call], ...]  # where each ride starts and ends


class Trial(NamedTuple):
    """How a route turned out. Trials sort fastest first."""

    duration_s: int  # with the first wait; for arrive-by, with the time to spare instead
    transfers: int
    exposure: int  # thousandths of load times seconds
    changing_s: int  # walking and waiting at transfers
    longest_wait_s: int
    start_s: int
    trains: Trains

    def terms(self) -> tuple[float, float, float]:
        """Minutes waiting and riding, minutes changing, and load-minutes."""
        return (
            (self.duration_s - self.changing_s) / MINUTE_S,
            self.changing_s / MINUTE_S,
            self.exposure / (FULL * MINUTE_S),
        )

    def impedance(self, weights: Weights) -> float:
        return weights.impedance(*self.terms())


def replay(timetable: Timetable, loads: CallLoads, route: Route, start_s: int) -> Trial | None:
    """Ride a route from a time. None if one of its rides has no train left."""
    trains = []
    now_s = start_s
    exposure = changing_s = longest_wait_s = 0
    at = None
    for board, alight, heading in route:
        ready_s = now_s if at is None else now_s + timetable.changes[at][board].walk_s
        train = timetable.catch(board, alight, heading, ready_s, MAX_WAIT_S)
        if train is None:
            return None
        departure_s = timetable.departure_at[train[0]]
        if at is not None:
            changing_s += departure_s - now_s
        longest_wait_s = max(longest_wait_s, departure_s - ready_s)
        exposure += loads.exposure(*train)
        trains.append(train)
        now_s, at = timetable.arrival_at[train[1]], alight
    return Trial(
        now_s - start_s,
        len(route) - 1,
        exposure,
        changing_s,
        longest_wait_s,
        start_s,
        tuple(trains),
    )


def replay_to_arrive(
    timetable: Timetable, loads: CallLoads, route: Route, deadline_s: int
) -> Trial | None:
    """Leave as late as the route allows, then take the first train at each transfer."""
    mirror = timetable.mirror
    now_s, at, spare_s = -deadline_s, None, None
    for board, alight, heading in mirrored(route):
        ready_s = now_s if at is None else now_s + mirror.changes[at][board].walk_s
        train = mirror.catch(board, alight, heading, ready_s, MAX_WAIT_S)
        if train is None:
            return None
        if spare_s is None:
            spare_s = mirror.departure_at[train[0]] - ready_s
        now_s, at = mirror.arrival_at[train[1]], alight
    trial = replay(timetable, loads, route, -now_s)
    if trial is None or spare_s is None:
        return None
    return trial._replace(
        duration_s=deadline_s - trial.start_s, longest_wait_s=max(trial.longest_wait_s, spare_s)
    )


def route_of(timetable: Timetable, trains: Iterable[tuple[Call, Call]]) -> Route:
    return tuple(
        Ride(timetable.stop_at[on], timetable.stop_at[off], timetable.trip_at(on).pattern.heading)
        for on, off in trains
    )
