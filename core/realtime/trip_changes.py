"""What each trip update in a live message means: a change to one of the day's runs, or a train."""

import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from core.network.trains import Trip
from core.realtime.extra_trains import copied_train, listed_train
from core.realtime.feed_runs import Run, run_of, runs_of
from core.realtime.matching import Matcher, seconds_of, start_shift_s
from core.realtime.predictions import CallUpdate
from core.realtime.updated_trip import RunUpdate, updated
from core.timetable.service_day import ServiceDay

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage, TripUpdate


class Change(NamedTuple):
    """What one trip update does to a day. Neither, if its train was not found."""

    update: RunUpdate | None = None
    extra: Trip | None = None


def count_matched(day: ServiceDay, message: "FeedMessage") -> tuple[int, int]:
    """How many trip updates the message has, and how many of them found or added a train."""
    changes = list(changes_in(day, message))
    return len(changes), sum(map(any, changes))


def let_queries_run() -> None:
    """Gives up the GIL. A query would otherwise wait 5 ms for it after each call of the search."""
    time.sleep(0)


def changes_in(day: ServiceDay, message: "FeedMessage") -> Iterator[Change]:
    """One for each of the message's trip updates. `day` is the typical one."""
    matcher = Matcher(day)
    updates = [
        entity.trip_update
        for entity in message.entity
        if entity.HasField("trip_update") and not entity.is_deleted
    ]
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
        let_queries_run()


def _change(matcher: Matcher, update: "TripUpdate", sent: int) -> Change:
    trip, kind = update.trip, update.trip.schedule_relationship
    original = runs_of(matcher.day).listed.get(trip.trip_id)
    is_extra = kind in (trip.ADDED, trip.UNSCHEDULED)
    if kind == trip.DUPLICATED:
        return _copy(matcher, update, sent)
    if kind == trip.NEW or (is_extra and not original):
        return Change(extra=listed_train(matcher, update, trip.route_id))

    run = matcher.run(trip, sent, [call.stop_id for call in update.stop_time_update])
    if kind in (trip.CANCELED, trip.DELETED):
        return Change(run and RunUpdate(run, is_cancelled=True, is_hidden=kind == trip.DELETED))
    route_id = original.pattern.route_ids[0] if original else trip.route_id
    if run and kind == trip.REPLACEMENT and (extra := listed_train(matcher, update, route_id)):
        replaced = RunUpdate(run, is_cancelled=True, is_hidden=True)
        return Change(replaced, extra._replace(id=run.feed_id))
    start_s = seconds_of(trip.start_time)
    shift_s = start_shift_s(run, start_s) if run and start_s is not None else 0
    if run and (run.is_repeated or not (is_extra and shift_s)):
        return Change(_placed(matcher, run, update)._replace(shift_s=shift_s * run.is_repeated))
    if is_extra and start_s is not None:
        return _copy(matcher, update, sent)
    return Change(extra=listed_train(matcher, update, route_id) if is_extra else None)


def _copy(matcher: Matcher, update: "TripUpdate", sent: int) -> Change:
    if not (trip := copied_train(matcher, update, sent)):
        return Change()
    return Change(extra=updated(matcher.day, trip, {0: _placed(matcher, run_of(trip), update)})[0])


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
