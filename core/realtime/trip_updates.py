"""Moves, cancels, skips and adds a day's trains, as live feeds say."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from core.network.calendar import DAY_S, DAY_STARTS_S
from core.network.trains import Trip
from core.realtime.extra_trains import copied_train, listed_train
from core.realtime.feed_runs import Run, run_of, runs_of
from core.realtime.matching import Matcher, seconds_of, start_shift_s
from core.realtime.predictions import CallUpdate
from core.realtime.updated_trip import RunUpdate, only_between, updated
from core.timetable.service_day import ServiceDay, SkippedCall

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage, TripUpdate


class Trains(NamedTuple):
    """What a `Timetable` is made from. Times are on the clock of the day that they are for."""

    trips: Sequence[Trip]
    day_offsets: Sequence[int]  # by trip


class _Change(NamedTuple):
    """What one trip update does to a day. Neither, if its train was not found."""

    update: RunUpdate | None = None
    extra: Trip | None = None


def with_trip_updates(day: ServiceDay, trains: Trains, messages: "Sequence[FeedMessage]") -> Trains:
    """`day` is the typical one, and `trains` are its own, in order.

    Every trip keeps its number and its positions: a cancelled one stays, with no boarding. Extra
    trains follow. Where two messages speak of one train, the later one holds.
    """
    by_trip: dict[int, dict[int, RunUpdate]] = defaultdict(dict)
    extras: dict[object, Trip] = {}
    for message in sorted(messages, key=lambda message: message.header.timestamp):
        for update, extra in _changes(day, message):
            if extra:
                # Copies of one trip share its id, and some extra trains have none.
                start_s = extra.start_s if extra.labels or not extra.id else None
                extras[extra.id, extra.pattern.stops[-1], start_s] = extra
            if update:
                for part in update.run.parts:
                    by_trip[part.trip][part.first] = update
    if not (by_trip or extras):
        return trains
    trips, day_offsets = list(trains.trips), list(trains.day_offsets)
    for number, updates in by_trip.items():
        trips[number], *after_gaps = updated(day, trips[number], updates)
        trips += after_gaps
        day_offsets += [day_offsets[number]] * len(after_gaps)
        _let_queries_run()
    for extra in extras.values():
        trips.append(extra)
        day_offsets.append(max(-1, min((extra.start_s - DAY_STARTS_S) // DAY_S, 1)))
    return Trains(trips, day_offsets)


def without_cancelled(trains: Trains) -> Trains:
    """Only those that can be boarded somewhere."""
    kept = [
        number
        for number, trip in enumerate(trains.trips)
        if len(trip.pattern.no_boarding) < len(trip.pattern.stops)
    ]
    return Trains([trains.trips[one] for one in kept], [trains.day_offsets[one] for one in kept])


def cancelled_trips(day: ServiceDay, messages: "Sequence[FeedMessage]") -> tuple[Trip, ...]:
    """Those that riders may be told of, which a DELETED one is not."""
    matcher, cancelled = Matcher(day), {}
    for message in messages:
        for update in _updates_in(message):
            if update.trip.schedule_relationship == update.trip.CANCELED and (
                run := matcher.run(update.trip, message.header.timestamp)
            ):
                number, first = run.parts[0]
                cancelled[number, first] = only_between(
                    day.timetable.trips[number], first, first + len(run.stops) - 1
                )
    return tuple(cancelled.values())


def skipped_calls(day: ServiceDay, messages: "Sequence[FeedMessage]") -> Iterator[SkippedCall]:
    """At their scheduled times."""
    for message in filter(_has_a_skip, messages):
        for update in (change.update for change in _changes(day, message) if change.update):
            number, first = update.run.parts[0]
            trip = day.timetable.trips[number]
            for place, call in update.calls.items():
                if call.schedule_relationship == call.SKIPPED:
                    yield SkippedCall(
                        trip.pattern.stops[first + place],
                        trip.start_s + trip.timing.arrivals_s.item(first + place),
                        trip.start_s + trip.timing.departures_s.item(first + place),
                    )


def _has_a_skip(message: "FeedMessage") -> bool:
    calls = (call for update in _updates_in(message) for call in update.stop_time_update)
    return any(call.schedule_relationship == call.SKIPPED for call in calls)


def count_matched(day: ServiceDay, message: "FeedMessage") -> tuple[int, int]:
    """How many trip updates the message has, and how many of them found or added a train."""
    changes = list(_changes(day, message))
    return len(changes), sum(map(any, changes))


def _let_queries_run() -> None:
    """Gives up the GIL. A query would otherwise wait 5 ms for it after each call of the search."""
    time.sleep(0)


def _updates_in(message: "FeedMessage") -> "list[TripUpdate]":
    return [
        entity.trip_update
        for entity in message.entity
        if entity.HasField("trip_update") and not entity.is_deleted
    ]


def _changes(day: ServiceDay, message: "FeedMessage") -> Iterator[_Change]:
    matcher, updates = Matcher(day), _updates_in(message)
    # While ADDED is phased out, producers send it beside the DUPLICATED that says the same.
    copied = {
        trip_id
        for update in updates
        if update.trip.schedule_relationship == update.trip.DUPLICATED
        for trip_id in (update.trip.trip_id, update.trip_properties.trip_id)
    }
    shifts_s: dict[tuple[str, int], int] = {}
    for update in updates:
        trip = update.trip
        if trip.schedule_relationship == trip.ADDED and trip.trip_id in copied:
            continue
        change = _change(matcher, update, message.header.timestamp)
        if (found := change.update) and found.run.is_repeated and not found.is_cancelled:
            key = found.run.feed_id, found.run.start_s
            if shifts_s.setdefault(key, found.shift_s) != found.shift_s:  # another train has it
                change = _copy(matcher, update, message.header.timestamp)
        yield change
        _let_queries_run()


def _change(matcher: Matcher, update: "TripUpdate", sent: int) -> _Change:
    trip, kind = update.trip, update.trip.schedule_relationship
    original = runs_of(matcher.day).listed.get(trip.trip_id)
    is_extra = kind in (trip.ADDED, trip.UNSCHEDULED)
    if kind == trip.DUPLICATED:
        return _copy(matcher, update, sent)
    if kind == trip.NEW or (is_extra and not original):
        return _Change(extra=listed_train(matcher, update, trip.route_id))

    run = matcher.run(trip, sent, [call.stop_id for call in update.stop_time_update])
    if kind in (trip.CANCELED, trip.DELETED):
        return _Change(run and RunUpdate(run, is_cancelled=True))
    route_id = original.pattern.route_ids[0] if original else trip.route_id
    if run and kind == trip.REPLACEMENT and (extra := listed_train(matcher, update, route_id)):
        return _Change(RunUpdate(run, is_cancelled=True), extra._replace(id=run.feed_id))
    start_s = seconds_of(trip.start_time)
    shift_s = start_shift_s(run, start_s) if run and start_s is not None else 0
    if run and (run.is_repeated or not (is_extra and shift_s)):
        return _Change(_placed(matcher, run, update)._replace(shift_s=shift_s * run.is_repeated))
    if is_extra and start_s is not None:
        return _copy(matcher, update, sent)
    return _Change(extra=listed_train(matcher, update, route_id) if is_extra else None)


def _copy(matcher: Matcher, update: "TripUpdate", sent: int) -> _Change:
    if not (trip := copied_train(matcher, update, sent)):
        return _Change()
    return _Change(extra=updated(matcher.day, trip, {0: _placed(matcher, run_of(trip), update)})[0])


def _placed(matcher: Matcher, run: Run, update: "TripUpdate") -> RunUpdate:
    """An update for a stop that the run does not call at is left out."""
    calls: dict[int, CallUpdate] = {}
    last = -1
    for call in update.stop_time_update:
        sequence = call.stop_sequence if call.HasField("stop_sequence") else None
        position = matcher.position(run, call.stop_id, sequence, last)
        if position is None:  # they may be out of order
            position = matcher.position(run, call.stop_id, sequence)
        if position is not None:
            calls.setdefault(position, call)
            last = position
    return RunUpdate(run, calls, update.delay if update.HasField("delay") else None)
