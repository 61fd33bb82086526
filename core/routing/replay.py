"""Replays routes on the timetable."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from core.network.calendar import MINUTE_S
from core.network.model import Change, StopIndex
from core.network.timetable import NEVER, Call, Timetable
from core.riders.weights import Weights
from core.routing.day import FULL, CallLoads
from core.routing.query import Ride, Route, mirrored
from core.routing.route_tree import RouteTree, tree_of

MAX_WAIT_S = 90 * MINUTE_S

Trains: TypeAlias = tuple[tuple[Call, Call], ...]  # where each ride starts and ends
_NO_TRAINS: Trains = ()
_NO_WALKS: Mapping[StopIndex, Change] = {}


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
    trials = replay_tree(timetable, loads, tree_of([route]), start_s)
    return trials[0] if trials else None


def replay_tree(
    timetable: Timetable, loads: CallLoads, tree: RouteTree, start_s: int
) -> list[Trial]:
    """Ride every route from a time. Those with a ride that has no train left are dropped."""
    boards, changes = timetable.boards, timetable.changes
    arrival_at = timetable.arrival_at
    total_on_departure, total_on_arrival = loads.total_on_departure, loads.total_on_arrival
    trials = []
    reached = [(start_s, 0, 0, 0, _NO_WALKS, _NO_TRAINS)] * (len(tree) + 1)  # by rides so far
    stranded_at = NEVER  # the depth of a ride without a train; what follows it is skipped
    for depth, board, alight, heading, is_last in tree:
        if depth > stranded_at:
            continue
        now_s, exposure, changing_s, longest_wait_s, walks, trains = reached[depth]
        ready_s = now_s + walks[board].walk_s if depth else now_s
        # This is Timetable.catch where the next train will do, as it mostly does, without the call.
        times_s, calls, onward, quickest_s = boards[board, heading]
        turn = bisect_left(times_s, ready_s)
        departure_s = times_s[turn]
        if not (
            departure_s - ready_s <= MAX_WAIT_S
            and (away := onward[turn].get(alight))
            and (arrival_s := arrival_at[off := (on := calls[turn]) + away])
            <= times_s[turn + 1] + quickest_s[alight]
        ):
            train = timetable.catch(board, alight, heading, ready_s, MAX_WAIT_S)
            if train is None:
                stranded_at = depth
                continue
            on, off = train
            departure_s, arrival_s = timetable.departure_at[on], arrival_at[off]
        stranded_at = NEVER
        if depth:
            changing_s += departure_s - now_s
        if departure_s - ready_s > longest_wait_s:
            longest_wait_s = departure_s - ready_s
        exposure += total_on_arrival[off] - total_on_departure[on]
        trains += ((on, off),)
        if is_last:
            duration_s = arrival_s - start_s
            fields = duration_s, depth, exposure, changing_s, longest_wait_s, start_s, trains
            trials.append(tuple.__new__(Trial, fields))  # twice as quick as Trial(...)
        else:
            reached[depth + 1] = (
                arrival_s,
                exposure,
                changing_s,
                longest_wait_s,
                changes[alight],
                trains,
            )
    return trials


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
