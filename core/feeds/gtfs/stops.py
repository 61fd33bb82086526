"""Reads stops.txt."""

from enum import IntEnum
from typing import NamedTuple

from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row


class LocationType(IntEnum):
    """What a row of stops.txt is."""

    PLATFORM = 0
    STATION = 1
    ENTRANCE = 2
    NODE = 3
    BOARDING_AREA = 4


class FeedStop(NamedTuple):
    """A row of stops.txt: a platform, a parent station or any other location."""

    id: str
    name: str
    position: tuple[float, float] | None
    parent_id: str
    place: str  # its file and row
    type: LocationType = LocationType.PLATFORM
    wheelchair_boarding: bool | None = None  # its own; None: not stated
    code: str = ""

    @property
    def top_id(self) -> str:
        """Its parent's id, or its own if it has no parent."""
        return self.parent_id or self.id


def read_stops(feed: Feed) -> dict[str, FeedStop]:
    """The stops by id. A bad row gives a warning, not an error."""
    stops: dict[str, FeedStop] = {}

    def add(row: Row) -> None:
        stop_id = row.text("stop_id")
        if stop_id in stops:
            raise row.bad("stop_id", "an earlier row has too. The later one is left out")
        # Kept even if its position is bad: the trains still call there.
        stops[stop_id] = FeedStop(
            stop_id,
            row.get("stop_name"),
            None,
            row.get("parent_station"),
            row.place,
            code=row.get("stop_code"),
        )
        if row.get("stop_lat") or row.get("stop_lon"):
            position = row.real("stop_lat", -90, 90), row.real("stop_lon", -180, 180)
            stops[stop_id] = stops[stop_id]._replace(position=position if any(position) else None)

    def set_type(row: Row) -> None:
        if (stop := stops.get(row.get("stop_id"))) and stop.place == row.place:
            kind = row.whole("location_type", 0, max(LocationType), default=0)
            stops[stop.id] = stop._replace(type=LocationType(kind))

    def set_boarding(row: Row) -> None:
        if (stop := stops.get(row.get("stop_id"))) and stop.place == row.place:
            stated = row.whole("wheelchair_boarding", 0, 2, default=0)
            stops[stop.id] = stop._replace(wheelchair_boarding=(None, True, False)[stated])

    rows = list(feed.rows("stops"))
    for read in (add, set_type, set_boarding):  # apart, so that one bad cell costs no other
        feed.findings.read_each(rows, read, fatal=False)
    for stop in stops.values():
        if stop.parent_id and stop.parent_id not in stops:
            feed.findings.warnings.append(
                f"{stop.place}: parent_station {stop.parent_id!r} is not in stops.txt."
            )
    return stops
