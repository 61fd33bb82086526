"""Applies a feed's overrides of aliases, capacities and walks to its network."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import TypeAlias

from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.overrides import override_rows, the_one
from core.feeds.table import Row
from core.network.calendar import HOUR_S
from core.network.capacities import with_capacities
from core.network.infrastructure import (
    MAX_CAPACITY,
    Alias,
    Line,
    LineId,
    Station,
    StationId,
    StopIndex,
    Transfer,
)
from core.network.model import Network
from core.places.station_search import StationSearch

_FORBIDDEN = ("no", "none", "forbidden", "否")

_Rank: TypeAlias = tuple[int, int]  # the lines that a row names, and 0 if it is for the way back


def apply_overrides(
    feed: Feed, network: Network, station_of: Mapping[str, Station], line_of: Mapping[str, Line]
) -> Network:
    """The network with the feed's overrides. The mappings are by `stop_id` and by `route_id`."""
    corrections = _Corrections(network, station_of, line_of)
    feed.findings.read_each(override_rows(feed, "aliases"), corrections.add_alias)
    feed.findings.read_each(override_rows(feed, "capacities"), corrections.add_capacity)
    feed.findings.read_each(override_rows(feed, "walks"), corrections.add_walk)
    feed.findings.stop_on_errors()
    if corrections.stations or corrections.capacities or corrections.walk_count:
        feed.findings.notes.append(
            f"Overrides give aliases to {len(corrections.stations)} station(s) and capacities to "
            f"{len(corrections.capacities)} line(s), and correct {corrections.walk_count} walk(s)."
        )
    renamed = network.revised(stations=corrections.stations.values())
    return with_capacities(
        replace(renamed, transfers=corrections.transfers()), corrections.capacities
    )


class _Corrections:
    def __init__(
        self, network: Network, station_of: Mapping[str, Station], line_of: Mapping[str, Line]
    ) -> None:
        self._network, self._search = network, StationSearch(network)
        self._stations_by_id = dict(station_of) | {str(one.id): one for one in station_of.values()}
        self._lines_by_id = dict(line_of) | {str(line.id): line for line in line_of.values()}
        self._own_names = {station.name for station in network.stations.values()}
        self.stations: dict[StationId, Station] = {}
        self.capacities: dict[LineId, int] = {}
        self.walk_count = 0
        # By the two stops, then by the row's rank: the highest holds.
        self._walks: dict[tuple[StopIndex, StopIndex], dict[_Rank, Transfer | None]] = {}

    def add_alias(self, row: Row) -> None:
        line = self._line(row) if row.get("line_id") else None
        station = self._station(row, "station_id", line)
        if not line and row.get("name") in self._own_names - {station.name}:
            raise row.bad("name", "is another station's. Give the line_id on which it holds")
        station = self.stations.get(station.id, station)
        alias = Alias(row.text("name"), line.id if line else None)
        self.stations[station.id] = replace(station, aliases=(*station.aliases, alias))

    def add_capacity(self, row: Row) -> None:
        line, capacity = self._line(row), row.whole("capacity", 1, MAX_CAPACITY)
        if self.capacities.setdefault(line.id, capacity) != capacity:
            raise row.error(f"An earlier row gives line {line.id} another capacity. Keep one.")

    def add_walk(self, row: Row) -> None:
        stops = self._network.stops
        starts, ends = self._stops(row, "from"), self._stops(row, "to")
        lines_named = bool(row.get("from_line")) + bool(row.get("to_line"))
        is_between_stations = stops[starts[0]].station is not stops[ends[0]].station
        walk, is_outside = None, row.yes_or_no("out_of_station")
        if row.text("walk_s").casefold() not in _FORBIDDEN:
            walk = Transfer(
                row.whole("walk_s", 0, HOUR_S),
                out_of_station=is_between_stations if is_outside is None else is_outside,
            )
        pairs = [
            (start, end)
            for start, end in product(starts, ends)
            if is_between_stations or lines_named == 2 or stops[start].line is not stops[end].line
        ]
        if not pairs:
            raise row.error("Only one line calls there. Name two stations, or both lines.")
        is_one_way = bool(row.yes_or_no("one_way"))
        for start, end in pairs:
            if self._walks.setdefault((start, end), {}).setdefault((lines_named, 1), walk) != walk:
                raise row.error("An earlier row gives this walk another time. Keep one.")
            if not is_one_way:
                self._walks.setdefault((end, start), {})[lines_named, 0] = walk
        self.walk_count += 1

    def transfers(self) -> list[dict[StopIndex, Transfer]]:
        transfers = [dict(onward) for onward in self._network.transfers]
        for (start, end), by_rank in self._walks.items():
            if walk := by_rank[max(by_rank)]:
                transfers[start][end] = walk
            else:
                transfers[start].pop(end, None)
        return transfers

    def _stops(self, row: Row, end: str) -> list[StopIndex]:
        line = self._line(row, f"{end}_line") if row.get(f"{end}_line") else None
        station, stops = self._station(row, end, line), self._network.stops
        at_station = self._network.stops_at[station]
        if found := [stop for stop in at_station if line is None or stops[stop].line.id == line.id]:
            return found
        raise row.bad(f"{end}_line", f"does not call at {station.name}. Correct it")

    def _station(self, row: Row, column: str, line: Line | None) -> Station:
        text = row.text(column)
        return the_one(row, column, self._stations_by_id.get(text), self._search.named(text, line))

    def _line(self, row: Row, column: str = "line_id") -> Line:
        text = row.text(column)
        return the_one(row, column, self._lines_by_id.get(text), self._search.lines(text))
