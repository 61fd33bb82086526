"""Reads gate counts and OD matrices, and gathers them by kind of day."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np

from core.crowding.pipeline.counts.curve import by_slot
from core.crowding.pipeline.counts.days import (
    DaysCovered,
    is_mixed,
    kind_of,
    workday_factors,
)
from core.crowding.pipeline.counts.gates import SLOTS, Counts
from core.crowding.pipeline.counts.hourly import as_hours
from core.crowding.pipeline.counts.matrix import Matrix, read_matrices
from core.crowding.pipeline.counts.odd_figures import (
    note_spikes,
    refuse_running_totals,
    refuse_twelve_hours,
    without_marks,
)
from core.crowding.pipeline.published.hints import Hints
from core.crowding.pipeline.published.observations import ObservationStore
from core.crowding.pipeline.published.opener import TableOpener
from core.crowding.pipeline.published.periods import Period, last_year
from core.crowding.pipeline.published.repeats import each_rider_once
from core.crowding.pipeline.published.schema import WHEN_ROLES, TableSchema
from core.crowding.pipeline.published.table import PublishedTable, no_day
from core.crowding.pipeline.published.vocabulary import ENTRIES, EXITS, folded
from core.crowding.pipeline.report import BuildReport
from core.crowding.pipeline.riders import Floats
from core.crowding.pipeline.stand_in_days import day_like
from core.crowding.pipeline.station_names import StationNames
from core.errors import InputError
from core.network.calendar import Calendar, DayKind
from core.network.infrastructure import Line

COUNTS_SCHEMA = TableSchema(("station",), ("line", "way", *WHEN_ROLES), "count", adds_up=True)
_FLOWS = (ENTRIES, EXITS)
_MOST = 1e9


class CountsReader:
    """Collects counts from files, day by day, and accounts for every row in `report`."""

    def __init__(
        self, names: StationNames, report: BuildReport, hints: Hints | None = None
    ) -> None:
        self.names, self.report, self._hints = names, report, hints or Hints()
        self.lines: set[Line] = set()  # those that the counts name
        self.matrices: dict[DayKind | None, Matrix] = {}  # None is for any kind of day
        self._opener = TableOpener(names, report)
        self._covered = DaysCovered(names.network, report, self._hints.days)
        self._days: dict[Period, Floats] = {}  # by flow, station and slot; NaN where not counted
        self._rows_used: Counter[Period] = Counter()
        self._read_from: dict[tuple[Period, int, str, str], tuple[str, set[range | None]]] = {}

    @property
    def year(self) -> int | None:
        """That of the last day counted. None if the counts name only kinds of day."""
        return last_year(self._days)

    def read_ids(self, path: Path) -> None:
        """A table that names the station ids of the files read after it."""
        self._opener.read_ids(path)

    def read_od(self, path: Path, hints: Hints | None = None) -> Floats:
        """A day's trips by origin and destination. `matrices` gets each kind's, and their times."""
        self.matrices = read_matrices(self._opener, path, hints or self._hints)
        return self.matrices[None].od

    def read_counts(self, paths: Sequence[Path]) -> None:
        """Tables that say which of their figures are entries and which exits."""
        for table in self._opener.tables(paths, COUNTS_SCHEMA, self._hints):
            self._read(table)

    def read_entries_and_exits(self, entries: Path, exits: Path | None) -> None:
        """A table of entries and one of exits. They replace those days of the tables before."""
        earlier, earlier_rows = self._days, self._rows_used
        self._days, self._rows_used, self._read_from = {}, Counter(), {}
        hints = self._hints
        for table in self._opener.tables([entries], COUNTS_SCHEMA, hints):
            self._read(table, ENTRIES)
        if len(self._days) == 1:  # the exits are that day's, whether or not they say so
            hints = replace(hints, period=next(iter(self._days)))
        for table in self._opener.tables([exits] if exits else [], COUNTS_SCHEMA, hints):
            self._read(table, EXITS)
        replaced = sum(earlier_rows[period] for period in self._days)
        self.report.drop_used("day also given by --entries", replaced)
        self._days = earlier | self._days

    def count_from_matrix(self, name: str) -> None:
        """Take the entries from a matrix by time of day, where there are no gate counts."""
        dated = [matrix for kind, matrix in self.matrices.items() if kind]
        if not all(matrix.spans for matrix in self.matrices.values()):
            raise InputError(
                f"{name} has no times of day. Give --counts FILES too, or name its column of "
                "times with --column time=HEADER."
            )
        if not dated:
            raise no_day(name)
        for matrix in dated:
            entries = by_slot(matrix.trips.sum(axis=2).T, matrix.spans)
            days = self._covered.of(name, matrix.period, entries.sum(), says_mean=matrix.says_mean)
            self._days[matrix.period] = np.stack([entries / days, np.zeros_like(entries)])

    def by_kind(self, calendar: Calendar) -> dict[DayKind, Counts]:
        """The mean of each kind's days. A mean is over the days that counted a station and slot."""
        days: dict[DayKind, dict[Period, Floats]] = defaultdict(dict)
        for period in sorted(self._days, key=lambda period: period.day or date.max):
            gates, kind = self._days[period], kind_of(period, calendar)
            if np.nansum(gates[0]):
                days[kind][period] = self._as_one_day(period, gates, calendar)
                day = period.day or day_like(kind, self.names.network, self.report.days)
                self.report.days[day] = kind
        if not days and any(np.nansum(gates) for gates in self._days.values()):
            raise InputError(
                "The counts have exits and no entries. Give those too, or name their column with "
                "--column entries=HEADER."
            )
        if not days:
            raise InputError(
                f"The counts have no entry at a known station. {self.report.unknown_hint()}"
            )
        return {
            kind: replace(_mean_day(list(gates.values())), is_rough=all(map(is_mixed, gates)))
            for kind, gates in days.items()
        }

    def _as_one_day(self, period: Period, gates: Floats, calendar: Calendar) -> Floats:
        if not (period.month and is_mixed(period)):
            return gates
        self.report.assume(
            "A month's counts mix workdays with days off. A workday's were drawn from them by the "
            "usual hours of a day off, and count as estimated. Counts by day would be better."
        )
        return gates * workday_factors(period.month, calendar)

    def _read(self, table: PublishedTable, flow: str | None = None) -> None:
        store = self._observations(table, flow)
        spans = [span for span in store.spans if span]
        if len(spans) < len(store.spans):
            raise table.no_times()
        keys = list(store.keys)
        rows_seen: set[int] = set()
        for period, read in each_rider_once(table, store, self.report):
            if not period.is_known:
                raise no_day(table.name)
            own_rows = set(read.rows.tolist()) - rows_seen
            rows_seen |= own_rows
            self._rows_used[period] += len(own_rows)
            arrays = without_marks(table.name, read, self.report)
            counted, rows = np.unique(arrays.keys, return_inverse=True)
            timed, columns = np.unique(arrays.spans, return_inverse=True)
            counts = np.zeros((len(counted), len(timed)))
            np.add.at(counts, (rows, columns), arrays.values)
            own_keys, own_spans = [keys[at] for at in counted], [spans[at] for at in timed]
            refuse_twelve_hours(table.name, arrays, own_spans)
            for own_flow in range(len(_FLOWS)):
                own = counts[[key[0] == own_flow for key in own_keys]]
                refuse_running_totals(table.name, own, own_spans)
            note_spikes(table.name, arrays, self.report)
            entries = counts[[flow == 0 for flow, _, _ in own_keys]].sum()
            days = self._covered.of(
                table.name, period, entries or counts.sum(), says_mean=table.says_mean
            )
            self._check_overlap(table.name, period, own_keys, own_spans)
            if hourly := as_hours(counts, own_spans):
                counts, own_spans = hourly
                self.report.assume(
                    f"{table.name} splits each hour's count evenly, and is read as hourly counts."
                )
            self._add(period, own_keys, by_slot(counts / days, own_spans))

    def _observations(
        self, table: PublishedTable, flow: str | None
    ) -> ObservationStore[tuple[int, str, str]]:
        """The observations at known stations, by flow, station's name and line."""
        store = ObservationStore[tuple[int, str, str]]()
        first_spellings: dict[str, str] = {}

        @cache
        def one_spelling(text: str) -> str:
            """Or a station's hours would be parted between two curves."""
            return first_spellings.setdefault(folded(text).rstrip("."), text)

        for row, observations in table.rows(_MOST, flow):
            texts = {observation.place or row.get("station") for observation in observations}
            line = row.get("line")
            known = {text for text in texts if self._opener.stations(text, line)}
            if (
                not self._opener.count_row(is_known=bool(known) or not observations)
                or not observations
            ):
                continue
            for observation in observations:
                if observation.flow is None:
                    raise InputError(
                        f"{table.name} does not say whether its figures are entries or exits. "
                        "Give it with --entries or --exits in place of --counts, or name its "
                        "columns with --column entries=HEADER, exits=HEADER or way=HEADER."
                    )
                if (text := observation.place or row.get("station")) in known:
                    key = _FLOWS.index(observation.flow), one_spelling(text), line
                    store.add(key, observation, row.number)
        return store

    def _check_overlap(
        self, name: str, period: Period, keys: list[tuple[int, str, str]], spans: list[range]
    ) -> None:
        """Tables add up, as do those of two lines. The same figures twice would too."""
        times: set[range | None] = set(spans)
        for key in keys:
            first, its_times = self._read_from.setdefault((period, *key), (name, times))
            if first != name and times & its_times:
                self.report.warn(
                    f"{first} and {name} count some of the same stations and times, and were "
                    "added up. If one repeats the other, leave it out."
                )

    def _add(self, period: Period, keys: list[tuple[int, str, str]], counts: Floats) -> None:
        """Stations that share a name share its riders equally."""
        if period not in self._days:
            self._days[period] = np.full((2, self.names.count, SLOTS), np.nan)
        gates = self._days[period]
        for (flow, text, line_text), row in zip(keys, counts, strict=True):
            name, line_name = self._opener.named(text, line_text)
            if line := self.names.line(line_name):
                self.lines.add(line)
            stations = self.names.stations(name, line_name)
            gates[flow, stations] = np.nan_to_num(gates[flow, stations]) + row / len(stations)


def _mean_day(days: list[Floats]) -> Counts:
    total, counted = np.zeros((2, *days[0].shape))
    slots = np.arange(SLOTS)
    for gates in days:
        first, last = np.flatnonzero((gates > 0).any(axis=(0, 1)))[[0, -1]]
        total += np.nan_to_num(gates)
        counted += ~np.isnan(gates) & (slots >= first) & (slots <= last)
    first, last = np.flatnonzero(counted.any(axis=(0, 1)))[[0, -1]].tolist()
    entries, exits = total / np.maximum(counted, 1)
    return Counts(entries, exits, range(first, last + 1))
