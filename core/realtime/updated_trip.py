"""One trip with its updates. A through train has an update for each of the feed's trips in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.network.trains import LiveRun, Pattern, Trip
from core.realtime.extra_trains import stop_like
from core.realtime.feed_runs import Run
from core.realtime.predictions import (
    CallUpdate,
    Prediction,
    bars_alighting,
    bars_boarding,
    events_s,
    predict,
    repaired,
    timing_of,
)
from core.timetable.service_day import ServiceDay


class RunUpdate(NamedTuple):
    """What a message says of one run."""

    run: Run
    calls: Mapping[int, CallUpdate] = {}  # by position in the run
    delay_s: int | None = None  # of the whole run
    shift_s: int = 0  # how much later than the run it is scheduled, if it has no exact times
    is_cancelled: bool = False
    is_hidden: bool = False  # riders are not told that it is cancelled: it is deleted or replaced


def updated(day: ServiceDay, trip: Trip, updates: Mapping[int, RunUpdate]) -> list[Trip]:
    """`updates` are by the position at which their runs start. The trip keeps all its positions.

    If it is cancelled in the middle, a second trip stands for the part after the gap.
    """
    running = {first: update for first, update in updates.items() if not update.is_cancelled}
    if running:
        trip = _retimed(day, trip, running)._replace(pattern=_calling(day, trip.pattern, running))
    spans, start = [], 0
    for first in sorted(updates.keys() - running.keys()):
        spans.append((start, first))
        start = _next_part(trip, first)
    spans.append((start, len(trip.pattern.stops) - 1))
    return [
        only_between(trip, *span) for span in [one for one in spans if one[0] < one[1]] or [(0, 0)]
    ]


def _next_part(trip: Trip, first: int) -> int:
    """Where the feed's next trip starts, or else the last position."""
    later = (position for position, _ in trip.feed_ids if position > first)
    return next(later, len(trip.pattern.stops) - 1)


def _retimed(day: ServiceDay, trip: Trip, updates: Mapping[int, RunUpdate]) -> Trip:
    scheduled_s = events_s(trip)
    count = len(scheduled_s)
    whole = Prediction([None] * count, [False] * count)
    for first, update in updates.items():
        start, end = 2 * first, 2 * (first + len(update.run.stops))
        # Where two runs meet, the arrival is the first one's and the departure the second's.
        is_continued = end < count
        own_s = [time_s + update.shift_s for time_s in scheduled_s[start:end]]
        own_s[0], own_s[-1] = own_s[1], own_s[-2] if is_continued else own_s[-1]
        part = predict(own_s, update.calls, update.delay_s, day.start)
        taken = slice(bool(first), len(own_s) - is_continued)
        into = slice(start + taken.start, start + taken.stop)
        scheduled_s[into] = own_s[taken]
        whole.times_s[into], whole.is_given[into] = part.times_s[taken], part.is_given[taken]
    _carry_on(trip, scheduled_s, whole)
    times_s = repaired(scheduled_s, whole)
    delays_s = tuple(
        None if known_s is None else time_s - usual_s
        for known_s, time_s, usual_s in zip(whole.times_s, times_s, scheduled_s, strict=True)
    )
    live = (trip.live or LiveRun())._replace(
        arrival_delays_s=delays_s[::2], departure_delays_s=delays_s[1::2]
    )
    return trip._replace(start_s=times_s[1], timing=timing_of(times_s), live=live)


def _carry_on(trip: Trip, scheduled_s: Sequence[int], whole: Prediction) -> None:
    """A train that arrives too late to start its next run on time is late on that run too."""
    times_s = whole.times_s
    for first, _ in trip.feed_ids[1:]:
        leaving = 2 * first + 1
        # With a change of platform or line, the train arrived at the call before.
        arrival_s = times_s[2 * (first - _has_two_calls(trip, first))]
        if arrival_s is None or arrival_s <= scheduled_s[leaving]:
            continue
        for event in range(leaving, min(2 * _next_part(trip, first) + 1, len(times_s))):
            if times_s[event] is not None:
                break
            times_s[event] = scheduled_s[event] + arrival_s - scheduled_s[leaving]


def _has_two_calls(trip: Trip, first: int) -> bool:
    """Whether two runs meet in a call to alight and another to board."""
    return first in trip.pattern.no_alighting and first - 1 in trip.pattern.no_boarding


def _calling(day: ServiceDay, pattern: Pattern, updates: Mapping[int, RunUpdate]) -> Pattern:
    """With its skipped calls, and its changes of platform."""
    network, stops = day.network, list(pattern.stops)
    no_boarding, no_alighting = set(pattern.no_boarding), set(pattern.no_alighting)
    for first, update in updates.items():
        for number, call in update.calls.items():
            position = first + number
            if number < len(update.run.stops) - 1 and bars_boarding(call):
                no_boarding.add(position)
            if number and bars_alighting(call):
                no_alighting.add(position)
            usual = network.stops[stops[position]]
            stop_id = call.stop_time_properties.assigned_stop_id or call.stop_id
            if stop_id and stop_id != usual.id:
                stops[position] = stop_like(network, stops[position], usual.station, stop_id)
    changed = tuple(stops), frozenset(no_boarding), frozenset(no_alighting)
    if changed == (pattern.stops, pattern.no_boarding, pattern.no_alighting):
        return pattern
    return replace(pattern, stops=changed[0], no_boarding=changed[1], no_alighting=changed[2])


def only_between(trip: Trip, first: int, last: int) -> Trip:
    """The trip, closed to riders before one position and after another."""
    pattern, every = trip.pattern, frozenset(range(len(trip.pattern.stops)))
    if last - first == len(every) - 1:
        return trip
    unridden = every.difference(range(first, last))
    pattern = replace(
        pattern,
        no_boarding=pattern.no_boarding | unridden,
        no_alighting=pattern.no_alighting | every.difference(range(first + 1, last + 1)),
    )
    return trip._replace(pattern=pattern, repeats=trip.repeats | unridden)
