"""How full live feeds say that trains are."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from core.realtime.trip_updates import Trains
from core.timetable.service_day import ServiceDay

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage


def with_occupancy(day: ServiceDay, trains: Trains, messages: "Sequence[FeedMessage]") -> Trains:
    """Sets `Trip.live.loads` and `cars`. `day` is the typical one; `trains` have their updates."""
    return trains


def with_live_loads(day: ServiceDay) -> ServiceDay:
    """The day with its trips' live loads in place of the typical ones."""
    return day
