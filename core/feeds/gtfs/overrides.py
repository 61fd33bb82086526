"""Corrects a feed from a folder of small tables, so that the feed itself needs no editing."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from core.errors import InputError
from core.feeds.gtfs.feed import Feed
from core.feeds.source import Source, file_source
from core.feeds.table import Headers, Row, find_table
from core.network.capacities import with_capacities
from core.network.model import MAX_CAPACITY, Alias, Line, LineId, Network, Station, StationId
from core.places.station_search import StationSearch

_LINE_HEADERS = ("line_id", "line", "route_id")
# By table: its required columns and its optional ones, each with the headers that it goes by.
_TABLES: Mapping[str, tuple[Headers, Headers]] = {
    "aliases": (
        {"station_id": ("station_id", "station", "stop_id"), "name": ("alias", "name")},
        {"line_id": _LINE_HEADERS},
    ),
    "capacities": ({"line_id": _LINE_HEADERS, "capacity": ("capacity",)}, {}),
}
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
# Read as in a folder of line tables, once the feed is compiled.
_OPTIONAL_TABLES = ("places", "barriers", "exits", "toilets", "lifts", "step_free")
_NAMES = (*_TABLES, *_OPTIONAL_TABLES)
_FILE_NAMES = " or ".join(f"{name}.csv" for name in _NAMES)

_Place = TypeVar("_Place", Station, Line)


def override_sources(feed_files: Mapping[str, Source], folder: Path | None) -> dict[str, Source]:
    """The tables of overrides, by name: the folder's, or else any among the feed's own files."""
    own = {name: feed_files[f"{name}.csv"] for name in _NAMES if f"{name}.csv" in feed_files}
    if folder is None:
        return own
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(
            f"Cannot read the overrides in {folder}: {error.strerror}. Set METROBOT_OVERRIDES to "
            f"the folder that holds {_FILE_NAMES}."
        ) from error
    given: dict[str, Source] = {}
    for path in paths:
        name, suffix = path.name.partition(".")[0].lower(), path.suffix.lower()
        if name in given and suffix in (*_TABLE_SUFFIXES, ".txt"):
            raise InputError(f"{folder} holds both {given[name].name} and {path.name}. Keep one.")
        if name in _NAMES and suffix in (*_TABLE_SUFFIXES, ".txt"):
            given[name] = file_source(path)
        elif suffix in _TABLE_SUFFIXES and not path.name.startswith((".", "~")):  # lock files
            raise InputError(
                f"{path} is not a table of overrides. Name it {_FILE_NAMES}, or move it away."
            )
    return own | given


def apply_overrides(
    feed: Feed, network: Network, station_of: Mapping[str, Station], line_of: Mapping[str, Line]
) -> Network:
    """The network with the feed's overrides. The mappings are by `stop_id` and by `route_id`."""
    corrections = _Corrections(network, station_of, line_of)
    feed.findings.read_each(_rows(feed, "aliases"), corrections.add_alias)
    feed.findings.read_each(_rows(feed, "capacities"), corrections.add_capacity)
    feed.findings.stop_on_errors()
    if feed.overrides.keys() & _TABLES:
        feed.findings.notes.append(
            f"Overrides give aliases to {len(corrections.stations)} station(s), and capacities to "
            f"{len(corrections.capacities)} line(s)."
        )
    renamed = network.revised(stations=corrections.stations.values())
    return with_capacities(renamed, corrections.capacities)


def _rows(feed: Feed, name: str) -> Iterator[Row]:
    if name in feed.overrides:
        yield from find_table(feed.overrides[name], *_TABLES[name]).rows()


class _Corrections:
    def __init__(
        self, network: Network, station_of: Mapping[str, Station], line_of: Mapping[str, Line]
    ) -> None:
        self._search = StationSearch(network)
        self._stations_by_id = dict(station_of) | {str(one.id): one for one in station_of.values()}
        self._lines_by_id = dict(line_of) | {str(line.id): line for line in line_of.values()}
        self._own_names = {station.name for station in network.stations.values()}
        self.stations: dict[StationId, Station] = {}
        self.capacities: dict[LineId, int] = {}

    def add_alias(self, row: Row) -> None:
        line = self._line(row) if row.get("line_id") else None
        text = row.text("station_id")
        named = self._search.named(text, line)
        station = _the_one(row, "station_id", self._stations_by_id.get(text), named)
        if not line and row.get("name") in self._own_names - {station.name}:
            raise row.bad("name", "is another station's. Give the line_id on which it holds")
        station = self.stations.get(station.id, station)
        alias = Alias(row.text("name"), line.id if line else None)
        self.stations[station.id] = replace(station, aliases=(*station.aliases, alias))

    def add_capacity(self, row: Row) -> None:
        line, capacity = self._line(row), row.whole("capacity", 1, MAX_CAPACITY)
        if self.capacities.setdefault(line.id, capacity) != capacity:
            raise row.error(f"An earlier row gives line {line.id} another capacity. Keep one.")

    def _line(self, row: Row) -> Line:
        text = row.text("line_id")
        return _the_one(row, "line_id", self._lines_by_id.get(text), self._search.lines(text))


def _the_one(row: Row, column: str, by_id: _Place | None, by_name: list[_Place]) -> _Place:
    if by_id or len(by_name) == 1:
        return by_id or by_name[0]
    if by_name:
        ids = ", ".join(place.id for place in by_name)
        raise row.bad(column, f"names more than one. Give one of the ids {ids}")
    raise row.bad(
        column, "is no id or name that the feed's trains use. Correct it, or delete the row"
    )
