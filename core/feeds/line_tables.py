"""Reads a folder of line tables into a Network. docs/line-tables.md describes the format."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from core.errors import InputError
from core.feeds.cells import to_time_zone
from core.feeds.findings import Findings
from core.feeds.line_plans import PlanReader
from core.feeds.source import Source, digest
from core.feeds.table import Row, open_table
from core.network.calendar import HOUR_S, Calendar, knows_country
from core.network.infrastructure import (
    DEFAULT_CAPACITY,
    DEFAULT_DWELL_S,
    DEFAULT_TRANSFER_S,
    MAX_CAPACITY,
    Alias,
    Line,
    LineId,
    Station,
    StationId,
    Stop,
    StopIndex,
    Transfer,
)
from core.network.model import Network
from core.network.schedules.built import BuiltSchedule

_COLUMNS = {
    "network.csv": ("name", "timezone"),
    "stations.csv": ("station_id", "name"),
    "aliases.csv": ("station_id", "name"),
    "lines.csv": ("line_id", "name"),
    "paths.csv": ("line_id", "path", "station_id", "run_s"),
    "trains.csv": ("line_id", "kind", "days", "from", "to", "departures"),
    "headways.csv": ("line_id", "days", "start", "end", "headway_s"),
    "transfers.csv": ("station_id", "from_line", "to_line", "walk_s"),
}
_OPTIONAL = ("aliases.csv", "transfers.csv")


def read_line_tables(files: Mapping[str, Source], findings: Findings) -> Network:
    """The network in these files. Bad rows go to `findings`, and the first of them is raised."""

    def rows(name: str) -> Iterator[Row]:
        if name in files:
            yield from open_table(files[name], _COLUMNS[name]).rows()
        elif name not in _OPTIONAL:
            raise InputError(f"The line tables have no {name}. Add it: see docs/line-tables.md.")

    about = next(rows("network.csv"), None)
    if about is None:
        raise InputError("network.csv has no row. Give the network's name and time zone.")
    language = about.get("language") or "en"
    calendar = Calendar(about.parse("country", _country) if about.get("country") else "")

    places = _Places(language)
    findings.read_each(rows("lines.csv"), places.add_line)
    findings.read_each(rows("stations.csv"), places.add_station)
    findings.stop_on_errors()
    findings.read_each(rows("aliases.csv"), places.add_alias)

    plans = PlanReader(places.lines, places.stations, places.dwells_s)
    findings.read_each(rows("paths.csv"), plans.add_path_stop)
    findings.stop_on_errors()
    findings.read_each(rows("trains.csv"), plans.add_trains)
    findings.read_each(rows("headways.csv"), plans.add_headway)
    transfers = _default_transfers(
        plans.stops, about.whole("transfer_s", 0, HOUR_S, DEFAULT_TRANSFER_S)
    )

    def add_transfer(row: Row) -> None:
        to_station = "to_station_id" if row.get("to_station_id") else "station_id"
        start, end = (
            plans.stop(row, "station_id", "from_line"),
            plans.stop(row, to_station, "to_line"),
        )
        outside = row.is_set("out_of_station")
        transfers[start][end] = Transfer(row.whole("walk_s", 0, HOUR_S), outside)

    findings.read_each(rows("transfers.csv"), add_transfer)
    findings.stop_on_errors()
    schedule = BuiltSchedule(plans.finish(findings), calendar)
    findings.stop_on_errors()
    return Network(
        name=about.get("name_en") or about.text("name"),
        language=language,
        timezone=about.parse("timezone", to_time_zone),
        calendar=calendar,
        stations={station.id: station for station in places.stations.values()},
        lines={line.id: line for line in places.lines.values()},
        stops=plans.stops,
        transfers=transfers,
        schedule=schedule,
        fingerprint=digest([files[name] for name in _COLUMNS if name in files]),
        translations={language: about.text("name"), **about.translations("name")},
    )


def _country(code: str) -> str:
    if not knows_country(code.upper()):
        raise ValueError(
            "is not a country with known holidays. Use a code such as CN or GB-SCT, or none"
        )
    return code.upper()


def _colour(text: str) -> str:
    if not re.fullmatch(r"#?[0-9A-Fa-f]{6}", text):
        raise ValueError("is not a colour. Write it as #E3002B")
    return "#" + text.removeprefix("#").upper()


def _default_transfers(stops: list[Stop], walk_s: int) -> list[dict[StopIndex, Transfer]]:
    at_station: dict[Station, list[StopIndex]] = {}
    for index, stop in enumerate(stops):
        at_station.setdefault(stop.station, []).append(index)
    return [
        {other: Transfer(0 if other == index else walk_s) for other in at_station[stop.station]}
        for index, stop in enumerate(stops)
    ]


class _Places:
    def __init__(self, language: str) -> None:
        self._language = language
        self.lines: dict[str, Line] = {}
        self.stations: dict[str, Station] = {}
        self.dwells_s: dict[Line, int] = {}

    def add_line(self, row: Row) -> None:
        forward, backward = (
            {self._language: row.get(column), **row.translations(column)}
            for column in ("forward", "backward")
        )
        line = Line(
            id=LineId(_new_id(row, "line_id", self.lines)),
            name=row.text("name"),
            translations=row.translations("name"),
            colour=row.parse("colour", _colour) if row.get("colour") else Line.colour,
            capacity=row.whole("capacity", 1, MAX_CAPACITY, DEFAULT_CAPACITY),
            ring_names=(forward, backward) if row.get("forward") and row.get("backward") else None,
            aliases=tuple(filter(None, map(str.strip, row.get("aliases").split("/")))),
            shows_crowding=row.yes_or_no("crowding") is not False,
        )
        self.lines[line.id] = line
        self.dwells_s[line] = row.whole("dwell_s", 0, 600, DEFAULT_DWELL_S)

    def add_station(self, row: Row) -> None:
        placed, drawn = row.get("lat") or row.get("lon"), row.get("x") or row.get("y")
        station = Station(
            id=StationId(_new_id(row, "station_id", self.stations)),
            name=row.text("name"),
            translations=row.translations("name"),
            pinyin=row.get("pinyin"),
            position=(row.real("lat", -90, 90), row.real("lon", -180, 180)) if placed else None,
            schematic=(row.real("x", -1e6, 1e6), row.real("y", -1e6, 1e6)) if drawn else None,
            defined_at=row.place,
        )
        self.stations[station.id] = station

    def add_alias(self, row: Row) -> None:
        station = row.lookup("station_id", self.stations, "stations.csv")
        line = row.lookup("line_id", self.lines, "lines.csv") if row.get("line_id") else None
        alias = Alias(row.text("name"), line.id if line else None)
        self.stations[station.id] = replace(station, aliases=(*station.aliases, alias))


def _new_id(row: Row, column: str, taken: Mapping[str, object]) -> str:
    if row.text(column) in taken:
        raise row.bad(column, "an earlier row has too. Give each row its own id")
    return row.text(column)
