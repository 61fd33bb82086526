"""What was last heard from each live source, and how much of it can still be believed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from core.network.calendar import MINUTE_S
from core.network.disruption import Disruption
from core.timetable.service_day import Liveness

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

TRIPS_FRESH_S = 5 * MINUTE_S
ALERTS_FRESH_S = 10 * MINUTE_S
CLOCK_SKEW_S = 5 * MINUTE_S  # a message from further in the future has a wrong timestamp

_MILLISECONDS_FROM = 10**11  # as seconds, this is the year 5138
_LATEST = 2**32


def is_fresh(age_s: float, *, on_trains: bool) -> bool:
    """Whether a message of that age is believed: on trains, or else on disruptions."""
    return -CLOCK_SKEW_S <= age_s <= (TRIPS_FRESH_S if on_trains else ALERTS_FRESH_S)


@dataclass(frozen=True, eq=False)
class Heard:
    """A source's latest word."""

    timestamp: int  # Unix, by the source's own clock
    received: int
    disruptions: Sequence[Disruption] = ()
    message: "FeedMessage | None" = None  # if it speaks of trains
    gives_times: bool = False  # this message or an earlier one had a trip update
    recorded_on: date | None = None  # the service day of a recording, which never grows old

    def holds(self, now: int, *, on_trains: bool) -> bool:
        """Whether what it says of trains, or else of disruptions, is still believed."""
        return self.recorded_on is not None or is_fresh(now - self.timestamp, on_trains=on_trains)


class Believed(NamedTuple):
    """The words that hold at one moment. It is cheap to compare."""

    on_trains: tuple[Heard, ...]
    on_disruptions: tuple[Heard, ...]
    liveness: Mapping[date, Liveness]


def believed(
    heard: Mapping[str, Heard], expected: Iterable[str], now: int, today: date
) -> Believed:
    """A source that has never given times makes a day neither live nor stale, once it is heard."""
    words = heard.values()
    on_trains = tuple(one for one in words if one.message and one.holds(now, on_trains=True))
    liveness: dict[date, Liveness] = {}
    for one in on_trains:
        if one.gives_times:
            liveness[one.recorded_on or today] = Liveness.FRESH
    if any(source not in heard for source in expected) or any(
        one.gives_times and one not in on_trains for one in words
    ):
        liveness[today] = Liveness.STALE
    on_disruptions = (one for one in words if one.disruptions and one.holds(now, on_trains=False))
    return Believed(on_trains, tuple(on_disruptions), liveness)


def timestamp_of(message: "FeedMessage", now: int) -> int:
    """The header's. Failing that its latest entity's, and failing that the time of receipt."""
    timestamp: int = message.header.timestamp or max(
        (max(one.trip_update.timestamp, one.vehicle.timestamp) for one in message.entity), default=0
    )
    if timestamp >= _MILLISECONDS_FROM:
        timestamp //= 1000
    return timestamp if 0 < timestamp < _LATEST else now
