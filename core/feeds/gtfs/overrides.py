"""Finds and opens the small tables that correct a feed, so that it needs no editing itself."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TypeVar

from core.errors import InputError
from core.feeds.gtfs.feed import Feed
from core.feeds.source import Source, file_source
from core.feeds.table import Headers, Row, find_table
from core.network.infrastructure import Line, Station

_LINE_HEADERS = ("line_id", "line", "route_id")
# By table: its required columns and its optional ones, each with the headers that it goes by.
_TABLES: Mapping[str, tuple[Headers, Headers]] = {
    "aliases": (
        {"station_id": ("station_id", "station", "stop_id"), "name": ("alias", "name")},
        {"line_id": _LINE_HEADERS},
    ),
    "capacities": ({"line_id": _LINE_HEADERS, "capacity": ("capacity",)}, {}),
    "walks": (
        {
            "from": ("from", "from_station", "from_station_id", "from_stop_id"),
            "to": ("to", "to_station", "to_station_id", "to_stop_id"),
            "walk_s": ("walk_s", "seconds", "min_transfer_time"),
        },
        {
            "from_line": ("from_line", "from_line_id", "from_route_id"),
            "to_line": ("to_line", "to_line_id", "to_route_id"),
        },
    ),
    "line_names": (
        {"line_id": ("line_id", "line")},
        {"route_id": ("route_id", "route"), "colour": ("colour", "color", "route_color")},
    ),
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


def override_rows(feed: Feed, name: str) -> Iterator[Row]:
    """The rows of one table of overrides, or none if it is not given."""
    if name in feed.overrides:
        yield from find_table(feed.overrides[name], *_TABLES[name]).rows()


def the_one(row: Row, column: str, by_id: _Place | None, by_name: list[_Place]) -> _Place:
    """The station or line that the cell means. An id comes before a name."""
    if by_id or len(by_name) == 1:
        return by_id or by_name[0]
    if by_name:
        ids = ", ".join(place.id for place in by_name)
        raise row.bad(column, f"names more than one. Give one of the ids {ids}")
    raise row.bad(
        column, "is no id or name that the feed's trains use. Correct it, or delete the row"
    )
