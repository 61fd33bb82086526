"""Reads an operator's own loads by station, direction and time."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from core.crowding.loads import (
    BIN_S,
    BINS,
    NO_DATA,
    FeedLoads,
    LoadKey,
    TypicalLoads,
    bin_of,
    is_repeat,
)
from core.crowding.loads_file import MAX_PERCENT
from core.crowding.pipeline.counts.days import kind_of
from core.crowding.pipeline.imported.directions import DirectionOverride, Directions
from core.crowding.pipeline.imported.load_on import LoadOn
from core.crowding.pipeline.imported.places import Place, PlaceMatcher, split_section
from core.crowding.pipeline.imported.station_segments import StationSegments
from core.crowding.pipeline.imported.units import Unit
from core.crowding.pipeline.published.hints import Hints
from core.crowding.pipeline.published.intervals import overlaps_s
from core.crowding.pipeline.published.observations import ObservationStore
from core.crowding.pipeline.published.opener import TableOpener
from core.crowding.pipeline.published.periods import Period, last_year
from core.crowding.pipeline.published.schema import WHEN_ROLES, TableSchema
from core.crowding.pipeline.published.table import PublishedTable, no_day
from core.crowding.pipeline.published.vocabulary import HEADERS, folded, header_key
from core.crowding.pipeline.riders import Floats
from core.crowding.pipeline.stand_in_days import day_like
from core.errors import InputError
from core.network.calendar import DayKind
from core.network.infrastructure import Segment
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDays

LOADS_SCHEMA = TableSchema(
    ("station",),
    ("to", "direction", "line", "id", *WHEN_ROLES),
    "load",
    {
        "station": (*HEADERS["origin"], *HEADERS["section"], *HEADERS["station"]),
        "to": HEADERS["destination"],
    },
)
_MOST = 1e9
_MOST_FRACTION = MAX_PERCENT / 100
_MOST_LEVEL = 5  # whole numbers up to this are levels of crowding, such as "1: seats free"
_VAGUE_HEADERS = ("value", "total")
_LOAD_ON_WORDS = {
    LoadOn.DEPARTURE: "depart|leaving|salida|partida|partenza|abfahrt|отправлени|"
    "出[发發]|[离離]站|発車|출발",
    LoadOn.ARRIVAL: "arriv|llegada|chegada|ankunft|прибыти|到[站达達着]|도착",
}
# An "arrival time" says when a load was taken, and not where.
_TIME_OF = re.compile(
    r"(?:arriv|depart)\w* (?:time|hour)|(?:time|hour) of \w+|"
    r"..(?:[时時][间間刻]|\s?시[간각])"
)


class LoadsReader:
    """Collects loads from files, and accounts for every row in the opener's report."""

    def __init__(
        self,
        opener: TableOpener,
        hints: Hints,
        overrides: Sequence[DirectionOverride],
        unit: Unit | None,
        load_on: LoadOn | None = None,
    ) -> None:
        self._opener, self._hints, self._unit = opener, hints, unit
        self._report, self._network = opener.report, opener.names.network
        self._overrides, self._load_on = overrides, load_on
        self._station_segments = cache(partial(StationSegments, self._network))
        self._days = ServiceDays(self._network, FeedLoads())
        self._trains = cache(self._trains_by_segment)
        self._periods: set[Period] = set()
        # By bin: percents times seconds, and seconds.
        self._sums: dict[LoadKey, Floats] = defaultdict(lambda: np.zeros((2, BINS)))

    @property
    def year(self) -> int | None:
        """That of the last day read. None if the tables name only kinds of day."""
        return last_year(self._periods)

    def read(self, paths: Sequence[Path]) -> TypicalLoads:
        """The mean of all that the files give for each segment, kind of day and quarter hour."""
        stores = [
            (table, *self._observations(table))
            for table in self._opener.tables(paths, LOADS_SCHEMA, self._hints, self._is_place)
        ]
        for table, store, rows in stores:
            if store.keys:
                self._add(table, store, rows)
        keys = sorted(key for key, sums in self._sums.items() if sums[0].any())
        if not keys:
            raise InputError(
                f"{paths[0].name} has no load on any segment of {self._network.name}. "
                f"{self._report.unknown_hint()}"
            )
        sums, seconds = np.array([self._sums[key] for key in keys]).transpose(1, 0, 2)
        percents = np.where(seconds > 0, np.rint(sums / seconds.clip(1e-9)), NO_DATA)
        if (over := int((percents > MAX_PERCENT).sum())) > 0:
            self._report.warn(
                f"{over:,} loads over {MAX_PERCENT}% were cut to that. Check --unit, and the "
                "lines' capacities."
            )
        percents = percents.clip(max=MAX_PERCENT).astype(np.int64)
        return TypicalLoads(keys, percents, [Basis.MEASURED] * len(keys))

    def _is_place(self, text: str) -> bool:
        return self._opener.is_station(text) or bool(split_section(self._opener, text))

    def _observations(
        self, table: PublishedTable
    ) -> tuple[ObservationStore[Place], Counter[Place]]:
        """The observations at known stations, and how many rows begin with each place."""
        opener, store, rows = self._opener, ObservationStore[Place](), Counter[Place]()
        for row, observations in table.rows(_MOST):
            places: dict[tuple[str | None, str | None], Place | None] = {}
            for observation in observations:
                if (column := (observation.place, observation.direction)) not in places:
                    station, to = observation.place or row.get("station"), row.get("to")
                    if not opener.is_station(station):
                        station, to = split_section(opener, station) or (station, to)
                    line, direction = (
                        row.get("line"),
                        row.get("direction") or observation.direction or "",
                    )
                    is_known = all(
                        opener.stations(text, line) for text in [station, to][: 1 + bool(to)]
                    )
                    place = Place(line, station, to, direction, row.get("id"))
                    places[column] = place if is_known else None
                if known := places[column]:
                    store.add(known, observation)
            first = next(filter(None, places.values()), None)
            opener.count_row(is_known=bool(first) or not observations)
            rows.update([first] if first else [])
        return store, rows

    def _add(
        self, table: PublishedTable, store: ObservationStore[Place], rows: Counter[Place]
    ) -> None:
        spans = [span for span in store.spans if span]
        if len(spans) < len(store.spans):
            raise table.no_times()
        by_period = dict(store.by_period())
        self._periods |= by_period.keys()
        keys = np.concatenate([arrays.keys for arrays in by_period.values()])
        values = np.concatenate([arrays.values for arrays in by_period.values()])
        means = np.bincount(keys, values) / np.bincount(keys)
        unit = self._unit or self._unit_of(table, values)
        at_stations = self._station_segments(self._load_on_of(table, store.keys))
        matcher = PlaceMatcher(
            self._opener, at_stations, table.name, dict(zip(store.keys, means, strict=True))
        )
        segments = matcher.segments(Directions(at_stations, self._overrides, self._report))
        runs = "arrives" if at_stations.load_on == LoadOn.ARRIVAL else "leaves"
        for place in (place for place in rows if not segments[place]):
            self._report.drop_used(f"no train {runs} that way, or no rider", rows[place])
        by_key, by_span_s = list(segments.values()), [overlaps_s(span, BIN_S) for span in spans]
        for period, arrays in by_period.items():
            if not period.is_known:
                raise no_day(table.name)
            if arrays.has_repeats:
                self._report.assume(
                    f"Rows of {table.name} with the same place, day and time were averaged."
                )
            kind = kind_of(period, self._network.calendar)
            if period.month and not period.kind:
                self._report.assume(f"{table.name} is for workdays. If not, give --date.")
            columns = (arrays.keys.tolist(), arrays.spans.tolist(), arrays.values.tolist())
            for key, span, value in zip(*columns, strict=True):
                self._add_load(kind, by_key[key], by_span_s[span], value, unit)

    def _add_load(
        self, kind: DayKind, segments: set[Segment], by_bin_s: Floats, value: float, unit: Unit
    ) -> None:
        if unit == Unit.RIDERS:
            trains = self._trains(kind)
            passing = sum(float(trains[one] @ by_bin_s) for one in segments & trains.keys()) / BIN_S
            if not passing:
                return
            value /= passing
        for segment in segments:
            capacity = self._network.stops[segment[0]].line.capacity
            percent = value * {Unit.PERCENT: 1, Unit.FRACTION: 100}.get(unit, 100 / capacity)
            sums = self._sums[LoadKey(kind, segment)]
            sums[0] += percent * by_bin_s
            sums[1] += by_bin_s

    def _load_on_of(self, table: PublishedTable, places: Iterable[Place]) -> LoadOn:
        """By the user's word, or else by the headers of the values, the titles or the name."""
        layout = table.layout
        columns = layout.table.columns
        if any(place.to for place in places) and not (
            {"station", "to"} <= columns.keys()
            and header_key(layout.header[columns["station"]]) in HEADERS["station"]
        ):
            return LoadOn.DEPARTURE  # a section has one load, at whichever end it was taken
        if self._load_on:
            return self._load_on
        for text in (" ".join(layout.value_columns), *reversed(layout.titles), table.name):
            words = _TIME_OF.sub("", folded(text))
            said = [on for on, pattern in _LOAD_ON_WORDS.items() if re.search(pattern, words)]
            if len(said) > 1:
                raise InputError(
                    f"{table.name} speaks of both arrival and departure. Say which its loads are "
                    "with --load-on arrival or --load-on departure."
                )
            if said == [LoadOn.ARRIVAL]:
                self._report.assume(
                    f"The loads of {table.name} are those on arrival, so each is for the segment "
                    "before its station. If not, give --load-on departure."
                )
            if said:
                return said[0]
        return LoadOn.DEPARTURE

    def _unit_of(self, table: PublishedTable, values: Floats) -> Unit:
        headers = {header_key(column) for column in table.layout.value_columns}
        counts_riders = not headers.isdisjoint({*HEADERS["count"]} - {*_VAGUE_HEADERS})
        most = values.max()
        is_level = 0 < most <= _MOST_LEVEL and (values == values.round()).all()
        if not table.has_percent_signs and (counts_riders or is_level or most > MAX_PERCENT):
            raise InputError(
                f"{table.name} has figures up to {most:,.6g}, which may not be percents of "
                f"capacity. Say what they are with --unit: {', '.join(Unit)}."
            )
        if most <= _MOST_FRACTION and not table.has_percent_signs:
            self._report.assume(f"In {table.name}, 0.5 is 50%. If not, give --unit.")
            return Unit.FRACTION
        if not table.has_percent_signs:
            self._report.assume(
                f"The figures of {table.name} are percents of capacity. If not, give --unit."
            )
        return Unit.PERCENT

    def _trains_by_segment(self, kind: DayKind) -> dict[Segment, Floats]:
        """How many leave in each quarter of an hour."""
        timetable = self._days.on(day_like(kind, self._network)).timetable
        calls = timetable.leaving
        is_todays = timetable.day_offsets[timetable.trip_of[calls]] == 0
        is_todays &= ~is_repeat(timetable)[calls]
        bins = bin_of(timetable.departures_s[calls])
        trains = np.zeros((len(timetable.segments), BINS))
        np.add.at(trains, (timetable.segment_of[is_todays], bins[is_todays]), 1)
        return dict(zip(timetable.segments, trains, strict=True))
