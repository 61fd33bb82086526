"""Reads an operator's file of loads measured just now."""

from itertools import pairwise
from pathlib import Path

from core.crowding.forecast import CrowdingForecast
from core.crowding.live import MAX_LOAD, OPERATOR, LiveReport
from core.errors import InputError
from core.feeds.source import file_source
from core.feeds.table import Row, open_table
from core.network.infrastructure import Segment
from core.places.station_search import StationSearch
from core.timetable.loads import FULL


def read_fresh_loads(path: Path, forecast: CrowdingForecast, now: int) -> list[LiveReport]:
    """A report for each segment in rows of line, from, to and load. A row may span several."""
    search = StationSearch(forecast.day.network)
    reports = []
    for row in open_table(file_source(path), ("line", "from", "to", "load")).rows():
        if row.get("load").endswith("%"):
            row.cells[row.table.columns["load"]] = row.get("load")[:-1]
            load = row.real("load", 0, 100 * MAX_LOAD / FULL) / 100
        else:
            load = row.real("load", 0, MAX_LOAD / FULL)
        reports += [
            LiveReport(OPERATOR, segment, round(load * FULL), now)
            for segment in _stretch(row, search, forecast)
        ]
    if not reports:
        raise InputError(f"{path.name} has no rows. Add some, such as: 9,七宝,徐家汇,0.9")
    return reports


def _stretch(row: Row, search: StationSearch, forecast: CrowdingForecast) -> list[Segment]:
    line = search.line(row.text("line"))
    if line is None:
        raise row.bad("line", "is no line of this network")
    ends = []
    for column in ("from", "to"):
        if not (stations := search.named(row.text(column), line)):
            raise row.bad(column, "is no station's name or id")
        ends.append(stations[0])
    stretches = [
        stops for track in forecast.tracks if track.line is line and (stops := track.between(*ends))
    ]
    if not stretches:
        raise row.error(
            f"Line {line.id} has no one stretch from {ends[0].name} to {ends[1].name}. Give it in "
            "parts."
        )
    shortest = min(stretches, key=len)
    return [other for segment in pairwise(shortest) for other in forecast.profile.parallel(segment)]
