"""Finds the train, and the call of it, that a live message speaks of."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from core.feeds.cells import to_seconds
from core.network.calendar import DAY_S, HOUR_S, MINUTE_S
from core.network.infrastructure import Station
from core.realtime.feed_runs import ORIGIN_ID, Run, runs_of
from core.timetable.service_day import ServiceDay

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import TripDescriptor

_UNDER_WAY_S = 2 * HOUR_S  # a train this near its scheduled times may be running now
_LOOSE_START_S = 30 * MINUTE_S  # from the nearest train of a template without exact times
_ORIGIN_UNIT_S = MINUTE_S / 100


class Matcher:
    """For one typical day. It is cheap to make."""

    def __init__(self, day: ServiceDay) -> None:
        self.day = day
        self._runs = runs_of(day)

    def run(self, trip: "TripDescriptor", time: int, stop_ids: Sequence[str] = ()) -> Run | None:
        """By id, or else by route, direction and start. None unless exactly one fits best.

        `time` is the message's, in Unix time. `stop_ids` tell apart trains that start together.
        """
        now_s, start_s = time - self.day.start, seconds_of(trip.start_time)
        offset = self.day_offset(trip.start_date)

        def on_the_day(runs: Sequence[Run]) -> list[Run]:
            return [run for run in runs if _is_on_the_day(run, offset, start_s, now_s)]

        named = on_the_day(self._runs.by_id.get(trip.trip_id, ()))
        if named and named[0].is_repeated:
            return None if start_s is None else self._repeated(named, start_s, now_s)
        direction = trip.direction_id if trip.HasField("direction_id") else None
        if not named and (origin := ORIGIN_ID.search(trip.trip_id)):
            start_s = round(int(origin["time"]) * _ORIGIN_UNIT_S)
            direction = "NS".index(origin["direction"])
            named = on_the_day(self._runs.by_origin_id.get(origin.groups(), ())) or on_the_day(
                self._starting(trip.route_id or origin["route"], direction, start_s)
            )
        if not named and start_s is not None:
            named = on_the_day(self._starting(trip.route_id, direction, start_s))
        return self._best(named, now_s, stop_ids)

    def position(self, run: Run, stop_id: str, sequence: int | None, after: int = -1) -> int | None:
        """Which of the run's calls is meant, from 0. In a trip, add its `Part.first`.

        Where the two disagree the stop wins, unless the network has no such stop. Of two calls at
        one station, it is the first that comes `after` that position.
        """
        labelled = None if sequence is None else dict(run.labels.positions).get(sequence)
        station, stops = self.station(stop_id), self.day.network.stops
        if not station or (labelled is not None and stops[run.stops[labelled]].station is station):
            return labelled
        later = range(after + 1, len(run.stops))
        return next((call for call in later if stops[run.stops[call]].station is station), None)

    def station(self, stop_id: str) -> Station | None:
        """That of a feed's platform or station."""
        return self._runs.stations.get(stop_id)

    def day_offset(self, start_date: str) -> int | None:
        """Days from this one to a message's date. None if it gives none that can be read."""
        try:
            return (date.fromisoformat(start_date) - self.day.date).days
        except ValueError:
            return None

    def _starting(self, route_id: str, direction: int | None, start_s: int) -> list[Run]:
        runs = self._runs.by_start.get((route_id, start_s % DAY_S), ())
        return [run for run in runs if direction in (None, run.labels.direction_id)]

    def _repeated(self, runs: Sequence[Run], start_s: int, now_s: int) -> Run | None:
        run = min(runs, key=lambda run: (abs(start_shift_s(run, start_s)), _away_s(run, now_s)))
        allowed_s = _LOOSE_START_S if self.day.network.schedule.is_estimate else 0
        return run if abs(start_shift_s(run, start_s)) <= allowed_s else None

    def _best(self, runs: Sequence[Run], now_s: int, stop_ids: Sequence[str]) -> Run | None:
        if len(runs) < 2:
            return next(iter(runs), None)
        nearest = min(runs, key=lambda run: _away_s(run, now_s))
        stations, stops = set(map(self.station, stop_ids)), self.day.network.stops
        rivals = [run for run in runs if run.start_s == nearest.start_s]
        shared = [sum(stops[stop].station in stations for stop in run.stops) for run in rivals]
        return rivals[shared.index(max(shared))] if shared.count(max(shared)) == 1 else None


def seconds_of(start_time: str) -> int | None:
    """A message's time of day. None if it gives none that can be read."""
    try:
        return to_seconds(start_time) if start_time else None
    except ValueError:
        return None


def start_shift_s(run: Run, start_s: int) -> int:
    """How much later than the run a time of day is, whether it is written 00:35 or 24:35."""
    return (start_s - run.start_s + DAY_S // 2) % DAY_S - DAY_S // 2


def _away_s(run: Run, now_s: int) -> int:
    return max(run.start_s - now_s, now_s - run.end_s, 0)


def _is_on_the_day(run: Run, offset: int | None, start_s: int | None, now_s: int) -> bool:
    """Whether a message with that date and start means this day's run, and not another day's."""
    if offset is None:
        return _away_s(run, now_s) < DAY_S // 2
    midnight_s = (run.day_offset + 1) * DAY_S
    if start_s is not None and start_s >= DAY_S and run.start_s < midnight_s - DAY_S // 2:
        return offset == run.day_offset - 1  # the timetable has it as 00:35 of the next day
    if run.end_s < midnight_s or (start_s is not None and start_s >= DAY_S):
        return offset == run.day_offset
    # After midnight, some producers give the calendar's date for a train of the day before.
    if offset == run.day_offset + 1:
        return _away_s(run, now_s) <= _UNDER_WAY_S
    return offset == run.day_offset and _away_s(run, now_s + DAY_S) > _UNDER_WAY_S
