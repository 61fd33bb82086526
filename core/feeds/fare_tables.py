"""Reads the optional tables that price journeys by distance. docs/fares.md describes them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from core.errors import InputError
from core.fares.by_distance import ORDINARY, DistanceFares, FareStop
from core.fares.track import Span, Track
from core.feeds.findings import Findings
from core.feeds.optional_tables import OptionalTables
from core.feeds.station_cells import station_in, stops_in
from core.feeds.table import Row
from core.feeds.tariff_table import TariffReader
from core.network.infrastructure import Segment, StopIndex
from core.network.model import Network
from core.network.schedules.built import BuiltSchedule

_MAX_SPAN_M = 500_000


def with_fares(network: Network, tables: OptionalTables) -> Network:
    """The network with its fares. After any fault it has none, since they could be wrong."""
    if "fares.csv" not in tables.files or not isinstance(network.schedule, BuiltSchedule):
        return network
    tariff_reader = TariffReader({line.id: line for line in network.lines.values()})
    layout = _Layout(network, network.schedule)
    are_sound = [
        tables.read("fares.csv", ("currency", "fare"), tariff_reader.add),
        tables.read("gates.csv", ("station_id", "line_id"), layout.add_gates),
        tables.read("distances.csv", ("line_id", "from", "to", "distance_m"), layout.add_distance),
    ]
    if all(are_sound):
        with tables.findings.warning_of_faults():
            return replace(network, fares=_fares(tariff_reader, layout, tables.findings))
    tables.findings.notes.append("No fare is shown until the fare tables are mended.")
    return network


def _fares(tariff_reader: TariffReader, layout: "_Layout", findings: Findings) -> DistanceFares:
    """Raises InputError if the tables are incomplete."""
    tariffs = tariff_reader.finish()
    stops = layout.fare_stops(tariffs)
    flat = {group for group, dated in tariffs.items() if all(one.is_flat for _, one in dated)}
    layout.require_distances(stops, tariffs.keys() - flat)
    findings.warnings.extend(
        f"fares.csv gives {'the ordinary lines' if group == ORDINARY else f'line {group}'} "
        "a flat fare, so its rows in distances.csv are not used. "
        "Fill in per_km or add bands, or else remove those rows."
        for group in sorted(flat & layout.measured(stops))
    )
    return DistanceFares(tariff_reader.currency, stops, tariffs, layout.tracks(stops))


class _Layout:
    """Takes the rows of gates.csv and distances.csv."""

    def __init__(self, network: Network, schedule: BuiltSchedule) -> None:
        self._network = network
        self._segments = {
            (min(segment), max(segment))
            for plan in schedule.plans
            for path in plan.paths
            for segment in pairwise(path.stops)
        }
        self._own_gates: set[StopIndex] = set()
        self._lengths: dict[Segment, tuple[int, int]] = {}

    def add_gates(self, row: Row) -> None:
        self._own_gates.add(self._stop(row, "station_id"))

    def add_distance(self, row: Row) -> None:
        start, end = sorted((self._stop(row, "from"), self._stop(row, "to")))
        if (start, end) not in self._segments:
            raise row.bad("to", f"is not next to {row.get('from')} in paths.csv")
        length = row.whole("distance_m", 1, _MAX_SPAN_M), row.whole("margin_m", 0, _MAX_SPAN_M, 0)
        if self._lengths.setdefault((start, end), length) != length:
            raise row.error("An earlier row gives these stations another distance. Remove one.")

    def fare_stops(self, own_tariffs: Collection[str]) -> list[FareStop]:
        """A station is one fare point, and a line with its own gates there is another."""
        network = self._network
        points = [
            len(network.stations) + index
            if index in self._own_gates
            else network.station_numbers[stop.station]
            for index, stop in enumerate(network.stops)
        ]
        return [
            FareStop(
                point,
                stop.line.id if stop.line.id in own_tariffs else ORDINARY,
                tuple({points[other] for other in network.stops_at[stop.station]}),
            )
            for point, stop in zip(points, network.stops, strict=True)
        ]

    def require_distances(self, stops: Sequence[FareStop], groups: Collection[str]) -> None:
        """One that is missing could lengthen the shortest way between any two stations."""
        unmeasured = sorted(self._segments - self._lengths.keys())
        if missing := [segment for segment in unmeasured if stops[segment[0]].group in groups]:
            start, end = (self._network.stops[stop] for stop in missing[0])
            raise InputError(
                f"distances.csv lacks {len(missing)} row(s), such as line {start.line.id} from "
                f"{start.station.id} to {end.station.id}. Add one for each two neighbouring stops."
            )

    def measured(self, stops: Sequence[FareStop]) -> set[str]:
        """The groups that have any distance."""
        return {stops[start].group for start, _ in self._lengths}

    def tracks(self, stops: Sequence[FareStop]) -> dict[str, Track]:
        """By group. A walk between two stations joins them at no distance."""
        spans: dict[str, list[Span]] = defaultdict(list)
        walks = {
            (start, end): (0, 0)
            for start, ends in enumerate(self._network.transfers)
            for end in ends
            if stops[start].point != stops[end].point
            and stops[start].group == stops[end].group
            and self._own_gates.isdisjoint((start, end))
        }
        for (start, end), length in (walks | self._lengths).items():
            spans[stops[start].group].append(Span(stops[start].point, stops[end].point, *length))
        points = max(stop.point for stop in stops) + 1
        groups = {ORDINARY, *(stop.group for stop in stops)}
        return {group: Track(spans[group], points) for group in groups}

    def _stop(self, row: Row, station_column: str) -> StopIndex:
        row.text("line_id")
        (stop,) = stops_in(row, self._network, station_in(row, self._network, station_column))
        return stop
