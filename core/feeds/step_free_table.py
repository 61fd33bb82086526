"""Reads step_free.csv, in which a city says plainly what is step-free. See docs/stations.md."""

from itertools import product

from core.feeds.optional_tables import OptionalTables
from core.feeds.station_cells import station_in, stops_in
from core.feeds.table import Row
from core.network.calendar import HOUR_S
from core.network.infrastructure import LineId, StopIndex
from core.network.model import Network
from core.network.step_free import StepFree


def read_step_free(network: Network, tables: OptionalTables, by_lift: list[StopIndex]) -> StepFree:
    """The network's own facts, corrected by the stops reached by lift, and then by the table."""
    stated = _Statements(network, by_lift)
    tables.read("step_free.csv", ("step_free",), stated.add)
    return stated.finish()


class _Statements:
    def __init__(self, network: Network, by_lift: list[StopIndex]) -> None:
        self._network = network
        self._stops = dict.fromkeys(by_lift, True)
        self._changes: dict[tuple[StopIndex, StopIndex], bool] = {}
        self._lines: dict[str, bool] = dict.fromkeys(network.step_free.lines, True)
        self._extra_walk_s = network.step_free.extra_walk_s

    def add(self, row: Row) -> None:
        is_change = row.get("to_line") or row.get("to_station_id")
        if not (is_change or row.get("station_id") or row.get("line_id")):
            self._extra_walk_s = row.whole("extra_walk_s", 0, HOUR_S)
        elif row.get("extra_walk_s"):
            raise row.error("extra_walk_s is for the whole network. Give it a row of its own.")
        elif (answer := row.yes_or_no("step_free")) is None:
            raise row.error("step_free is not yes or no. If it is not known, delete the row.")
        elif is_change:
            self._changes |= dict.fromkeys(self._changes_in(row), answer)
        elif row.get("station_id"):
            stops = stops_in(row, self._network, station_in(row, self._network))
            self._stops |= dict.fromkeys(stops, answer)
        elif line := self._network.lines.get(LineId(row.get("line_id"))):
            self._lines[line.id] = answer
        else:
            raise row.bad("line_id", "is no line's id. Correct it, or delete the row")

    def _changes_in(self, row: Row) -> list[tuple[StopIndex, StopIndex]]:
        network = self._network
        start = station_in(row, network)
        end = station_in(row, network, "to_station_id") if row.get("to_station_id") else start
        pairs = product(stops_in(row, network, start), stops_in(row, network, end, "to_line"))
        if changes := [(one, other) for one, other in pairs if other in network.transfers[one]]:
            return changes
        raise row.error("The network has no such change. Add it as a transfer, or delete the row.")

    def finish(self) -> StepFree:
        network, known = self._network, self._network.step_free
        walks_s = dict(known.walks_s)
        for (start, end), is_step_free in self._changes.items():
            usual_s = network.transfers[start][end].walk_s
            by_lift_s = walks_s.get((start, end)) or usual_s + self._extra_walk_s * (usual_s > 0)
            walks_s[start, end] = by_lift_s if is_step_free else None
        # Trains with steps are ruled out by closing every way to them.
        barred = {
            index: False
            for index, stop in enumerate(network.stops)
            if self._lines.get(stop.line.id) is False
        }
        walks_s |= {change: None for change in walks_s if not barred.keys().isdisjoint(change)}
        return known._replace(
            entering={**known.entering, **self._stops, **barred},
            leaving={**known.leaving, **self._stops, **barred},
            walks_s=walks_s,
            unsure_walks=known.unsure_walks.difference(self._changes),
            extra_walk_s=self._extra_walk_s,
            lines=frozenset(line_id for line_id, answer in self._lines.items() if answer),
        )
