"""What else is known of stations: later entries, their surroundings, and hours of their own."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from core.crowding.pipeline.counts.gates import SLOT_S, SLOTS
from core.crowding.pipeline.riders import Floats
from core.crowding.pipeline.station_names import StationNames
from core.errors import InputError
from core.feeds.source import file_source
from core.feeds.table import Row, Table, find_table
from core.network.calendar import DAY_S, DAY_STARTS_S
from core.network.infrastructure import StationId

_STATION = {"station": ("station", "station_id")}
_NOT_FEATURES = {"station", "station_id", "name", "assumed", "source", ""}
_MOST = 1e9


@dataclass(frozen=True)
class OwnHours:
    """Stations whose riders do not commute, such as airports. Keys are station numbers."""

    stations: frozenset[int] = frozenset()
    shapes: dict[int, Floats] = field(default_factory=dict)  # entries, then exits, by slot
    likes: dict[int, int] = field(default_factory=dict)  # whose hours each takes


@dataclass(frozen=True)
class StationFacts:
    """Each part is optional. Arrays are by station number, with NaN where nothing is known."""

    later_entries: Floats | None = None  # on a mean day, counted after the gate counts were
    surroundings: Floats | None = None  # a column for each kind of thing counted near a station
    hours: OwnHours = field(default_factory=OwnHours)


NO_FACTS = StationFacts()


def read_station_facts(
    names: StationNames, later_entries: Path | None, surroundings: Path | None, hours: Path | None
) -> StationFacts:
    """Reads those of the three tables that are given. docs/crowding.md describes them."""
    entries = nearby = None
    if later_entries:
        table = find_table(file_source(later_entries), {**_STATION, "entries": ("entries",)})
        entries = _by_station(names, table, ["entries"])[:, 0]
    if surroundings:
        table = find_table(file_source(surroundings), _STATION)
        columns = sorted(
            name
            for name in table.columns.keys() - _NOT_FEATURES
            if any(row.get(name)[:1].isdigit() for row in table.rows())  # or it holds remarks
        )
        if not columns:
            raise InputError(
                f"{surroundings.name} has no column of counts. Add one, such as shops."
            )
        nearby = _by_station(names, table, columns)
    return StationFacts(entries, nearby, _read_hours(names, hours) if hours else OwnHours())


def station_in(names: StationNames, row: Row, column: str = "station") -> int:
    """The number of the one station that a cell names."""
    ids = list(names.network.stations)
    if (text := row.text(column)) in ids:
        return ids.index(StationId(text))
    stations = names.stations(text)
    if len(stations) != 1:
        fault = "names several stations" if stations else "is no station of this network"
        raise row.bad(column, f"{fault}. Give its id")
    return stations[0]


def span_in(row: Row) -> Floats:
    """By slot, how much of it lies between the row's start and end. Blank times mean all day."""
    if not (row.get("start") or row.get("end")):
        return np.ones(SLOTS)
    start_s = (row.seconds("start") - DAY_STARTS_S) % DAY_S
    end_s = (row.seconds("end") - DAY_STARTS_S - 1) % DAY_S + 1
    if end_s <= start_s:
        raise row.bad("end", "is not after its start. The service day runs from 03:00 to 03:00")
    edges_s = np.clip(np.arange(SLOTS + 1) * SLOT_S, start_s, end_s)
    return np.diff(edges_s) / SLOT_S


def _by_station(names: StationNames, table: Table, columns: list[str]) -> Floats:
    values = np.full((names.count, len(columns)), np.nan)
    for row in table.rows():
        station = station_in(names, row)
        if not np.isnan(values[station]).all():
            raise row.bad("station", "is listed twice. Keep one of its rows")
        values[station] = [
            row.real(name, 0, _MOST) if row.get(name) else np.nan for name in columns
        ]
    if np.isnan(values).all():
        raise InputError(f"{table.source.name} has no figures. Add some, or leave the file out.")
    return values


def _read_hours(names: StationNames, path: Path) -> OwnHours:
    rows = [(station_in(names, row), row) for row in find_table(file_source(path), _STATION).rows()]
    shapes: dict[int, Floats] = {}
    likes = {}
    for station, row in rows:
        if row.get("like"):
            likes[station] = station_in(names, row, "like")
        elif row.get("entries") or row.get("exits"):
            span = span_in(row)
            shares = [
                row.real(flow, 0, _MOST) if row.get(flow) else 0 for flow in ("entries", "exits")
            ]
            shapes[station] = shapes.get(station, 0) + np.outer(shares, span / span.sum())
    for station, row in rows:
        if station in shapes and not shapes[station].any(axis=1).all():
            raise row.bad("station", "has hours for only one of entries and exits. Give both")
    return OwnHours(frozenset(station for station, _ in rows), shapes, likes)
