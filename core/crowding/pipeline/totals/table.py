"""The table of published totals. docs/crowding.md describes it."""

from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, TypeVar

from core.crowding.pipeline.riders import Floats
from core.crowding.pipeline.station_facts import span_in, station_in
from core.crowding.pipeline.station_names import StationNames
from core.errors import InputError
from core.feeds.source import file_source
from core.feeds.table import Row, open_table
from core.network.calendar import DayKind
from core.network.infrastructure import Line

Choice = TypeVar("Choice", bound=StrEnum)

_MOST = 1e9


class Measure(StrEnum):
    """What a total counts."""

    BOARDINGS = "boardings"  # a rider counts once for each line ridden
    ENTRIES = "entries"
    EXITS = "exits"
    PASSAGES = "passages"  # entries and exits together


class Total(NamedTuple):
    """One published figure: of a line, of a station, or with neither, of the whole network."""

    label: str
    kind: DayKind
    measure: Measure
    line: Line | None
    station: int | None
    span: Floats  # by slot, how much of it is counted
    riders: float | None
    at_least: float | None
    rank: int | None  # the station is among this many busiest
    year: int | None  # that the figure is of


def read_totals(path: Path, names: StationNames) -> list[Total]:
    """Every row must be usable, since a total that is passed over would go unnoticed."""
    totals = [_total(row, names) for row in open_table(file_source(path), ("measure",)).rows()]
    if not totals:
        raise InputError(f"{path.name} has no totals. Add some, or leave out --totals.")
    return totals


def _total(row: Row, names: StationNames) -> Total:
    kind = _one_of(row, "day", DayKind) if row.get("day") else DayKind.WORKDAY
    measure = _one_of(row, "measure", Measure)
    line = names.line(row.get("line"))
    station = station_in(names, row) if row.get("station") else None
    riders, at_least = (
        row.real(column, 1, _MOST) if row.get(column) else None for column in ("riders", "at_least")
    )
    rank = row.whole("rank", 1, names.count - 1) if row.get("rank") else None
    has_hours = bool(row.get("start") or row.get("end"))
    if row.get("line") and not line:
        raise row.bad("line", "is no line of this network. Give its id")
    if measure == Measure.BOARDINGS and (station is not None or has_hours):
        raise row.error("Boardings are of a line or the network, for a whole day. Use entries.")
    if measure != Measure.BOARDINGS and line:
        raise row.error("A line has only boardings. Leave the line out, or change the measure.")
    if rank and station is None:
        raise row.error("Only a station has a rank. Name one, or leave the rank out.")
    if not (riders or at_least or rank):
        raise row.error("The row has no figure. Fill in riders, at_least or rank.")
    place = f"line {line.id}" if line else row.get("station") or "network"
    label = f"{kind} {measure}, {place}" + f" {row.get('start')}-{row.get('end')}" * has_hours
    year = row.whole("year", 1860, 9999) if row.get("year") else None
    return Total(label, kind, measure, line, station, span_in(row), riders, at_least, rank, year)


def _one_of(row: Row, column: str, choices: type[Choice]) -> Choice:
    try:
        return choices(row.text(column).lower())
    except ValueError:
        raise row.bad(column, f"is not one of {', '.join(choices)}") from None
