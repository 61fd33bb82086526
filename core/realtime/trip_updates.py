"""Moves, cancels, skips and adds a day's trains, as live feeds say."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from core.network.calendar import DAY_S, DAY_STARTS_S
from core.network.trains import Trip
from core.realtime.feed_runs import Part, Run
from core.realtime.trip_changes import changes_in, let_queries_run
from core.realtime.updated_trip import RunUpdate, only_between, updated
from core.timetable.service_day import ServiceDay, SkippedCall

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage


class Trains(NamedTuple):
    """What a `Timetable` is made from. Times are on the clock of the day that they are for."""

    trips: Sequence[Trip]
    day_offsets: Sequence[int]  # by trip


class UpdatedDay(NamedTuple):
    """What messages do to one day. The last two are as in `ServiceDay`."""

    trains: Trains
    cancelled: tuple[Trip, ...] = ()
    skipped: tuple[SkippedCall, ...] = ()


def with_trip_updates(
    day: ServiceDay, trains: Trains, messages: "Sequence[FeedMessage]"
) -> UpdatedDay:
    """`day` is the typical one, and `trains` are its own, in order.

    Every trip keeps its number and its positions: a cancelled one stays, with no boarding. Extra
    trains follow. Where two messages speak of one train, the later one holds.
    """
    by_run, extras = _latest_changes(day, messages)
    if not (by_run or extras):
        return UpdatedDay(trains)
    by_trip: dict[int, dict[int, RunUpdate]] = defaultdict(dict)
    for update in by_run:
        for part in update.run.parts:
            by_trip[part.trip][part.first] = update
    trips, day_offsets = list(trains.trips), list(trains.day_offsets)
    for number, updates in by_trip.items():
        trips[number], *after_gaps = updated(day, trips[number], updates)
        trips += after_gaps
        day_offsets += [day_offsets[number]] * len(after_gaps)
        let_queries_run()
    for extra in extras:
        trips.append(extra)
        day_offsets.append(max(-1, min((extra.start_s - DAY_STARTS_S) // DAY_S, 1)))
    return UpdatedDay(
        Trains(trips, day_offsets),
        tuple(
            _as_scheduled(day, one.run) for one in by_run if one.is_cancelled and not one.is_hidden
        ),
        tuple(call for update in by_run for call in _skipped_calls(day, update)),
    )


def without_cancelled(trains: Trains) -> Trains:
    """Only those that can be boarded somewhere."""
    kept = [
        number
        for number, trip in enumerate(trains.trips)
        if len(trip.pattern.no_boarding) < len(trip.pattern.stops)
    ]
    return Trains([trains.trips[one] for one in kept], [trains.day_offsets[one] for one in kept])


def _latest_changes(
    day: ServiceDay, messages: "Sequence[FeedMessage]"
) -> tuple[list[RunUpdate], list[Trip]]:
    """The last word on each run, and on each extra train."""
    by_run: dict[Part, RunUpdate] = {}
    extras: dict[object, Trip] = {}
    for message in sorted(messages, key=lambda message: message.header.timestamp):
        for update, extra in changes_in(day, message):
            if update:
                by_run[update.run.parts[0]] = update
            if extra:
                # Copies of one trip share its id, and some extra trains have none.
                start_s = extra.start_s if extra.labels or not extra.id else None
                extras[extra.id, extra.pattern.stops[-1], start_s] = extra
    return list(by_run.values()), list(extras.values())


def _as_scheduled(day: ServiceDay, run: Run) -> Trip:
    """Its train, with boarding only on that run."""
    number, first = run.parts[0]
    return only_between(day.timetable.trips[number], first, first + len(run.stops) - 1)


def _skipped_calls(day: ServiceDay, update: RunUpdate) -> Iterator[SkippedCall]:
    """At their scheduled times."""
    number, first = update.run.parts[0]
    trip = day.timetable.trips[number]
    for place, call in update.calls.items():
        if call.schedule_relationship == call.SKIPPED:
            yield SkippedCall(
                trip.pattern.stops[first + place],
                trip.start_s + trip.timing.arrivals_s.item(first + place),
                trip.start_s + trip.timing.departures_s.item(first + place),
            )
