"""Works out a train's times from a trip update.

A train's *events* are its arrival and its departure at each call in turn, so call p has events
2p and 2p + 1. Times are seconds on the timetable's clock.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from core.network.calendar import HOUR_S
from core.network.trains import Timing, Trip
from core.timetable.timetable import NEVER

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import TripUpdate

CallUpdate: TypeAlias = "TripUpdate.StopTimeUpdate"

_LONGEST_DELAY_S = 12 * HOUR_S  # any more is another day's train, or no time at all


class Prediction(NamedTuple):
    """By event."""

    times_s: list[int | None]  # None where nothing is known
    is_given: list[bool]  # by the message itself, and not carried on from an earlier event


def events_s(trip: Trip) -> list[int]:
    """The time of each."""
    timing = trip.timing
    times_s: list[int] = (
        (np.column_stack([timing.arrivals_s, timing.departures_s]) + trip.start_s).ravel().tolist()
    )
    return times_s


def timing_of(times_s: Sequence[int]) -> Timing:
    """For a train with those events, which starts when it first leaves."""
    offsets_s = np.maximum(np.array(times_s, np.int64) - times_s[1], 0)
    return Timing(offsets_s[::2], offsets_s[1::2])


def bars_boarding(call: CallUpdate) -> bool:
    """Whether the update says that nobody gets on there."""
    rules = call.stop_time_properties
    return bool(call.schedule_relationship == call.SKIPPED or rules.pickup_type == rules.NONE)


def bars_alighting(call: CallUpdate) -> bool:
    """Whether the update says that nobody gets off there."""
    rules = call.stop_time_properties
    return bool(call.schedule_relationship == call.SKIPPED or rules.drop_off_type == rules.NONE)


def predict(
    scheduled_s: Sequence[int], calls: Mapping[int, CallUpdate], delay_s: int | None, zero: int
) -> Prediction:
    """`calls` are by position, `delay_s` is the whole trip's, and `zero` is the clock's Unix time.

    A delay runs on to the next update, passes over SKIPPED and ends at NO_DATA.
    """
    given_s = in_order(_given_s(scheduled_s, calls, zero))
    if delay_s is not None and abs(delay_s) > _LONGEST_DELAY_S:
        delay_s = None
    without_data = {
        2 * position
        for position, call in calls.items()
        if call.schedule_relationship == call.NO_DATA
    }
    times_s: list[int | None] = []
    last_arrival = len(scheduled_s) - 2
    for event, time_s in enumerate(scheduled_s):
        if event in given_s:
            delay_s = given_s[event] - time_s
        elif event in without_data:
            delay_s = None
        elif event % 2 == 0 and event + 1 in given_s and (delay_s is None or event == last_arrival):
            delay_s = given_s[event + 1] - scheduled_s[event + 1]  # only the departure is given
        times_s.append(None if delay_s is None else time_s + delay_s)
    return Prediction(times_s, [event in given_s for event in range(len(scheduled_s))])


def in_order(times_s: dict[int, int]) -> dict[int, int]:
    """The most of these times, by event, that do not run backwards. The rest are taken as wrong."""
    ends_s: list[int] = []  # for each length, the earliest that a chain of that length ends
    lengths = {}
    for event, time_s in times_s.items():
        length = lengths[event] = bisect_right(ends_s, time_s)
        ends_s[length : length + 1] = [time_s]
    if len(ends_s) == len(times_s):
        return times_s
    kept: list[int] = []
    for event in reversed(times_s):
        if lengths[event] == len(ends_s) - len(kept) - 1:
            kept.append(event)
    return {event: times_s[event] for event in reversed(kept)}


def repaired(scheduled_s: Sequence[int], prediction: Prediction) -> list[int]:
    """A time for every event, none before the last. Those that were not given give way.

    One that has to move keeps its scheduled distance from its neighbour, where there is room.
    """
    pairs = zip(scheduled_s, prediction.times_s, strict=True)
    times_s = [usual_s if live_s is None else live_s for usual_s, live_s in pairs]
    next_given_s = [NEVER] * (len(times_s) + 1)
    for event in reversed(range(len(times_s))):
        if prediction.is_given[event]:
            next_given_s[event] = times_s[event]
        elif next_given_s[event + 1] != NEVER:
            next_given_s[event] = next_given_s[event + 1]
            if times_s[event] >= times_s[event + 1]:
                times_s[event] = times_s[event + 1] - (scheduled_s[event + 1] - scheduled_s[event])
    for event in range(1, len(times_s)):
        before_s = times_s[event - 1]
        if times_s[event] <= before_s:
            usual_s = before_s + scheduled_s[event] - scheduled_s[event - 1]
            times_s[event] = max(before_s, min(usual_s, next_given_s[event]))
    return times_s


def _given_s(
    scheduled_s: Sequence[int], calls: Mapping[int, CallUpdate], zero: int
) -> dict[int, int]:
    given_s = {}
    for position, call in sorted(calls.items()):
        if call.schedule_relationship in (call.SKIPPED, call.NO_DATA):
            continue
        for event, said in enumerate((call.arrival, call.departure), 2 * position):
            if abs(said.time - zero - scheduled_s[event]) <= _LONGEST_DELAY_S:
                given_s[event] = said.time - zero
            elif said.HasField("delay") and abs(said.delay) <= _LONGEST_DELAY_S:
                given_s[event] = scheduled_s[event] + said.delay
    return given_s
