"""Joins a feed's trips wherever riders may stay seated, as trains run on, divide and join."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from operator import attrgetter
from typing import TypeAlias

import numpy as np

from core.network.calendar import DAY_S, HOUR_S, MINUTE_S
from core.network.infrastructure import Stop
from core.network.trains import Pattern, Timing, Trip

_Run: TypeAlias = tuple[Trip, ...]  # the feed's trips that one seat passes through

_LONGEST_LAYOVER_S = 10 * MINUTE_S  # in a block; any longer, and riders cannot stay on board
_LONGEST_OVERNIGHT_S = 4 * HOUR_S  # between linked trips of two service days
_MOST_RUNS = 8  # through one trip, since each dividing and joining again doubles them


class ThroughTrains:
    """`blocks` gives the vehicle of each trip id. `stays_seated` is by two ids, and overrules."""

    def __init__(
        self,
        stops: Sequence[Stop],
        trips: Sequence[Trip],
        blocks: Mapping[str, str],
        stays_seated: Mapping[tuple[str, str], bool],
    ) -> None:
        self._stops, self._blocks, self._stays_seated = stops, blocks, stays_seated
        # By trip id: the trips of the next service day that it goes on as.
        self.overnight: dict[str, set[str]] = {}
        for before, after in self._overnight_pairs(trips):
            if stays_seated.get((before.id, after.id), True):
                self.overnight.setdefault(before.id, set()).add(after.id)

    def joined(self, today: Sequence[Trip], tomorrow: Sequence[Trip], day_s: int) -> list[Trip]:
        """A trip for each way through today's trains. Tomorrow starts `day_s` after today."""
        starting = defaultdict(list)
        for run in self._runs(tomorrow):
            starting[run[0].id].append(run)
        patterns: dict[tuple[Pattern, Pattern], Pattern] = {}
        seen: set[str] = set()
        copies: Counter[str] = Counter()
        trains = []
        for run in self._runs(today):
            onward = [
                [_repeated(part._replace(start_s=part.start_s + day_s)) for part in later]
                for trip_id in sorted(self.overnight.get(run[-1].id, ()))
                for later in starting[trip_id]
                if later[0].start_s + day_s >= _end_s(run[-1])
            ]
            for next_day in onward or [[]]:
                train, *rest = (_repeated(part) if part.id in seen else part for part in run)
                seen.update(part.id for part in run)
                for part in (*rest, *next_day):
                    train = _joined(train, part, patterns)
                copies[train.id] += 1
                if copies[train.id] > 1:
                    train = train._replace(id=f"{train.id}#{copies[train.id]}")
                trains.append(train)
        return trains

    def _runs(self, trips: Sequence[Trip]) -> list[_Run]:
        """Every way through one day's trips, in the order of the trips that they start with."""
        in_blocks = [
            (before, after)
            for block in self._by_block(trips)
            for number, before in enumerate(block)
            for after in _next_in_block(before, block[number + 1 : number + 3])
            if self._goes_on(before, after)
        ]
        leaders: dict[str, dict[str, None]] = defaultdict(dict)
        for before, after in (*in_blocks, *self._linked(trips)):
            is_in_time = before.start_s < after.start_s >= _end_s(before)
            if is_in_time and self._stays_seated.get((before.id, after.id), True):
                leaders[after.id][before.id] = None
        ending: dict[str, list[_Run]] = {}
        continued = set()
        for trip in sorted(trips, key=attrgetter("start_s")):
            arriving = [
                (leader, number)
                for leader in leaders.get(trip.id, ())
                for number in range(len(ending[leader]))
            ][:_MOST_RUNS]
            continued.update(arriving)
            ending[trip.id] = [(*ending[id_][number], trip) for id_, number in arriving] or [
                (trip,)
            ]
        order = {trip.id: number for number, trip in enumerate(trips)}
        whole = [
            run
            for trip_id, runs in ending.items()
            for number, run in enumerate(runs)
            if (trip_id, number) not in continued
        ]
        return sorted(whole, key=lambda run: order[run[0].id])

    def _overnight_pairs(self, trips: Sequence[Trip]) -> Iterator[tuple[Trip, Trip]]:
        for before, after in self._linked(trips):
            if 0 <= after.start_s + DAY_S - _end_s(before) <= _LONGEST_OVERNIGHT_S:
                yield before, after
        for block in self._by_block(trips):
            latest_s = max(map(_end_s, block)) + _LONGEST_LAYOVER_S
            early = [trip for trip in block if trip.start_s + DAY_S <= latest_s]
            for after, before in product(early, block):
                next_day = after._replace(start_s=after.start_s + DAY_S)
                if next_day.start_s >= _end_s(before) and self._goes_on(before, next_day):
                    yield before, after

    def _linked(self, trips: Iterable[Trip]) -> list[tuple[Trip, Trip]]:
        by_id = {trip.id: trip for trip in trips}
        return [
            (by_id[from_id], by_id[to_id])
            for (from_id, to_id), stays in self._stays_seated.items()
            if stays and from_id in by_id and to_id in by_id
        ]

    def _by_block(self, trips: Iterable[Trip]) -> Iterable[list[Trip]]:
        by_block = defaultdict(list)
        for trip in sorted(trips, key=attrgetter("start_s")):
            if trip.id in self._blocks:
                by_block[self._blocks[trip.id]].append(trip)
        return by_block.values()

    def _goes_on(self, before: Trip, after: Trip) -> bool:
        """Whether a vehicle's next trip soon continues from the same station, without reversing."""
        stations_before, stations_after = (
            [self._stops[stop].station for stop in trip.pattern.stops] for trip in (before, after)
        )
        is_loop = (
            stations_before[0] is stations_before[-1]
            and stations_after[1] is not stations_before[-2]
        )
        is_onward = is_loop or stations_after[1] not in stations_before
        return (
            stations_before[-1] is stations_after[0]
            and is_onward
            and after.start_s - _end_s(before) <= _LONGEST_LAYOVER_S
        )


def _next_in_block(trip: Trip, later: Sequence[Trip]) -> list[Trip]:
    """Those that follow it with no trip between. Two that run at once are a train's portions."""
    following = [other for other in later if other.start_s >= _end_s(trip)]
    return following[:1] + [one for one in following[1:] if one.start_s < _end_s(following[0])]


def _end_s(trip: Trip) -> int:
    return trip.start_s + int(trip.timing.arrivals_s[-1])


def _repeated(trip: Trip) -> Trip:
    return trip._replace(repeats=frozenset(range(len(trip.pattern.stops) - 1)))


def _joined(before: Trip, after: Trip, patterns: dict[tuple[Pattern, Pattern], Pattern]) -> Trip:
    """Two trips as one through train.

    If the line or platform differs where they meet, that takes two calls: one to alight and one
    to board.
    """
    first, second = before.pattern, after.pattern
    overlap = int(first.stops[-1] == second.stops[0])
    kept = len(first.stops) - overlap  # calls before those of `after`
    if (first, second) not in patterns:
        no_boarding = {position for position in first.no_boarding if position < kept} | {
            position + kept for position in second.no_boarding
        }
        no_alighting = first.no_alighting | {
            position + kept for position in second.no_alighting if position
        }
        patterns[first, second] = Pattern(
            first.stops[:kept] + second.stops,
            first.direction,
            second.headsign,
            frozenset(no_boarding if overlap else {*no_boarding, kept - 1}),
            no_alighting if overlap else no_alighting | {kept},
            tuple(map(first.headsign_at, range(kept)))
            + tuple(map(second.headsign_at, range(len(second.stops)))),
            first.route_ids[:kept] + second.route_ids,
            min(first.is_step_free, second.is_step_free, key=(False, None, True).index),
        )
    shift_s = after.start_s - before.start_s
    end_s = before.timing.arrivals_s[-1:]
    timing = Timing(
        np.concatenate(
            [before.timing.arrivals_s[:kept], end_s, after.timing.arrivals_s[1:] + shift_s]
        ),
        np.concatenate(
            [
                before.timing.departures_s[: len(first.stops) - 1],
                end_s[overlap:],
                after.timing.departures_s + shift_s,
            ]
        ),
    )
    loads = None
    if before.loads is not None and after.loads is not None:
        loads = np.concatenate([before.loads[:kept], after.loads])
    feed_ids = *(before.feed_ids or [(0, before.id)]), (kept, after.feed_id_at(0))
    repeats = before.repeats | {position + kept for position in after.repeats}
    return Trip(
        before.id, patterns[first, second], timing, before.start_s, loads, feed_ids, repeats
    )
