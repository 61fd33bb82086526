"""What a network remembers of the feed's routes of other modes, such as replacement buses."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple


class LeftOutService(NamedTuple):
    """The trips of one left-out route that call at the same stations on the same days."""

    name: str  # of the route
    route_type: int
    station_ids: tuple[str, ...]  # in order: the stations that it stops at or beside
    runs_on: Callable[[date], bool]
    first_s: int  # on the service day's clock: its first call at any of them, and its last
    last_s: int

    @property
    def is_bus(self) -> bool:
        """By GTFS's basic and extended route types, with coaches and trolleybuses."""
        return self.route_type in (3, 11) or self.route_type // 100 in (2, 7, 8)
