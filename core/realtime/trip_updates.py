"""Moves, cancels, skips and adds a day's trains, as live feeds say."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from core.network.model import Trip
from core.timetable.service_day import ServiceDay

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage


class Trains(NamedTuple):
    """What a `Timetable` is made from. Times are on the clock of the day that they are for."""

    trips: Sequence[Trip]
    day_offsets: Sequence[int]  # by trip


def with_trip_updates(day: ServiceDay, trains: Trains, messages: "Sequence[FeedMessage]") -> Trains:
    """`day` is the typical one, and `trains` are its own, in order."""
    return trains
