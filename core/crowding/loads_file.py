"""The loads file. docs/crowding.md describes the format."""

import csv
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from core.crowding.loads import BIN_S, BINS, NO_DATA, LoadKey, TypicalLoads
from core.errors import InputError
from core.feeds.source import Source
from core.feeds.table import Row, as_text, open_table
from core.files import replacing
from core.network.calendar import DAY_STARTS_S, DayKind, clock
from core.network.infrastructure import Line, LineId, StopIndex
from core.network.model import Network
from core.timetable.loads import Basis

_KEY_COLUMNS = ("day", "line", "from_stop", "to_stop", "train_from", "train_to", "basis")
_BIN_COLUMNS = [
    "t" + clock(DAY_STARTS_S + number * BIN_S)[:5].replace(":", "") for number in range(BINS)
]
MAX_PERCENT = 400
_PLAIN_CELLS = {"": NO_DATA} | {str(percent): percent for percent in range(MAX_PERCENT + 1)}
_KINDS = {kind.value: kind for kind in DayKind}
_BASES = {basis.name.lower(): basis for basis in (Basis.MEASURED, Basis.ESTIMATED)}


def write_loads(loads: TypicalLoads, network: Network, path: Path) -> None:
    """Replace the file atomically. Quarters of an hour without any data get no column."""
    bins = np.flatnonzero((loads.percents != NO_DATA).any(axis=0))
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*_KEY_COLUMNS, *(_BIN_COLUMNS[bin_number] for bin_number in bins)])
        for key, percents, basis in zip(
            loads.keys, loads.percents[:, bins].tolist(), loads.bases, strict=True
        ):
            stops = [
                as_text(network.stops[stop].id) for stop in (*key.segment, *(key.service or ()))
            ]
            cells = ["" if percent == NO_DATA else percent for percent in percents]
            line = as_text(network.stops[key.segment[0]].line.id)
            writer.writerow(
                [key.kind.value, line, *[*stops, "", ""][:4], basis.name.lower(), *cells]
            )


def read_loads(source: Source, network: Network) -> TypicalLoads:
    """The loads in a loads file. Rows for stops that the network no longer has are skipped."""
    table = open_table(source, ("day", "line", "from_stop", "to_stop"))
    strays = [
        name for name in table.columns if re.fullmatch(r"t\d+", name) and name not in _BIN_COLUMNS
    ]
    if strays:
        raise InputError(
            f"{source.name}: {strays[0]} is no quarter of an hour from t0300 to t2645."
        )
    columns = [name for name in _BIN_COLUMNS if name in table.columns]
    positions = [table.columns[name] for name in columns]
    usual = dict(enumerate(network.usual_stops))
    stops: dict[LineId, dict[Line, dict[str, StopIndex]]] = {}  # by present and former ids
    for index, stop in enumerate(network.stops):
        for line_id in stop.line.ids:
            stops.setdefault(line_id, {}).setdefault(stop.line, {})[stop.id] = usual[index]

    def percents_of(row: Row) -> list[int]:
        with suppress(KeyError, IndexError):  # fast path: a million cells, nearly all integers
            return [_PLAIN_CELLS[row.cells[position]] for position in positions]
        return [
            round(row.real(name, 0, MAX_PERCENT)) if row.get(name) else NO_DATA for name in columns
        ]

    cells_of: dict[LoadKey, dict[str, list[int]]] = {}  # then by the line as the file has it
    basis_of: dict[LoadKey, Basis] = {}
    for row in table.rows():
        kind = row.lookup("day", _KINDS, ", ".join(_KINDS))
        basis = (
            row.lookup("basis", _BASES, ", ".join(_BASES)) if row.get("basis") else Basis.MEASURED
        )
        cells = percents_of(row)
        for on_line in stops.get(LineId(row.text("line")), {}).values():
            segment = _stop_pair(row, "from_stop", "to_stop", on_line)
            has_service = bool(row.get("train_from"))
            service = _stop_pair(row, "train_from", "train_to", on_line) if has_service else None
            if segment and (service or not has_service) and max(cells, default=NO_DATA) != NO_DATA:
                key = LoadKey(kind, segment, service)
                cells_of.setdefault(key, {})[row.get("line")] = cells
                basis_of[key] = basis
    keys = [key for key in cells_of if key._replace(service=None) in cells_of]
    if not keys:
        raise InputError(
            f"{source.name} has no load for any stop of {network.name}. "
            "Build it for this network with `metrobot crowding build`."
        )
    percents = np.full((len(keys), BINS), NO_DATA)
    percents[:, [_BIN_COLUMNS.index(name) for name in columns]] = [
        _mean(list(cells_of[key].values())) for key in keys
    ]
    bases = [basis_of[key] for key in keys]
    return TypicalLoads(
        keys, percents, bases, stops_without_data=network.stops_without_crowding, usual_stops=usual
    )


def _mean(rows: list[list[int]]) -> list[int]:
    """One row for a segment that several former lines shared."""
    if len(rows) == 1:
        return rows[0]
    known = ([cell for cell in cells if cell != NO_DATA] for cells in zip(*rows, strict=True))
    return [round(sum(cells) / len(cells)) if cells else NO_DATA for cells in known]


def _stop_pair(
    row: Row, first: str, second: str, stops: Mapping[str, StopIndex]
) -> tuple[StopIndex, StopIndex] | None:
    start, end = stops.get(row.text(first)), stops.get(row.text(second))
    return None if start is None or end is None else (start, end)
