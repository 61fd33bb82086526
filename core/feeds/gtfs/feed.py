"""The files of a feed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from core.errors import InputError
from core.feeds.cells import plain_id
from core.feeds.findings import Findings
from core.feeds.source import Source
from core.feeds.table import Row, Table, open_table

COLUMNS = {
    "agency": ("agency_timezone",),
    "stops": ("stop_id",),
    "routes": ("route_id", "route_type"),
    "trips": ("route_id", "service_id", "trip_id"),
    "stop_times": ("trip_id", "stop_id", "stop_sequence"),
    "calendar": ("service_id", "monday", "start_date", "end_date"),
    "calendar_dates": ("service_id", "date", "exception_type"),
    "frequencies": ("trip_id", "start_time", "end_time", "headway_secs"),
    "transfers": ("transfer_type",),
    "translations": ("translation",),
    "pathways": ("from_stop_id", "to_stop_id", "pathway_mode"),
    "fare_attributes": ("fare_id", "price", "currency_type"),
    "fare_rules": ("fare_id",),
    "fare_products": ("fare_product_id", "amount", "currency"),
    "fare_media": ("fare_media_id",),
    "rider_categories": ("rider_category_id",),
    "fare_leg_rules": ("fare_product_id",),
    "fare_leg_join_rules": ("from_network_id", "to_network_id"),
    "fare_transfer_rules": ("fare_transfer_type",),
    "areas": ("area_id",),
    "stop_areas": ("area_id", "stop_id"),
    "route_networks": ("network_id", "route_id"),
    "timeframes": ("timeframe_group_id", "service_id"),
    "feed_info": (),
    "loads": ("trip_id", "stop_sequence", "load"),
}
_REQUIRED = ("agency", "stops", "routes", "trips", "stop_times")
# The table and column that define each kind of id, after the columns that refer to it.
_DEFINED_IN = {
    column: definition
    for columns, definition in (
        ("stop_id from_stop_id to_stop_id parent_station", ("stops", "stop_id")),
        ("route_id from_route_id to_route_id", ("routes", "route_id")),
        ("trip_id from_trip_id to_trip_id", ("trips", "trip_id")),
        ("service_id", ("trips", "service_id")),  # either calendar file may be missing
        ("agency_id", ("agency", "agency_id")),
        ("fare_id", ("fare_attributes", "fare_id")),
        ("origin_id destination_id contains_id", ("stops", "zone_id")),
    )
    for column in columns.split()
}
_EMPTY_BYTES = 8  # room for a byte-order mark and a line ending


@dataclass(frozen=True)
class Feed:
    """A GTFS feed's files, and the findings from reading them. Tables are named as in COLUMNS."""

    files: Mapping[str, Source]
    findings: Findings
    overrides: Mapping[str, Source] = field(default_factory=dict)  # by table: see overrides.py
    _spellers: dict[tuple[str, str], Callable[[str], str]] = field(default_factory=dict, init=False)

    def source(self, name: str) -> Source | None:
        """The table's file, as .txt or else .csv. None if the feed has neither."""
        return self.files.get(f"{name}.txt") or self.files.get(f"{name}.csv")

    def table(self, name: str) -> Table | None:
        """None if an optional table is missing or empty. A missing required one is an error.

        Its ids are spelt as where they are defined, though it may have 101.0 for 101.
        """
        if (table := self._as_saved(name)) is None:
            return None
        corrections = [
            (position, self._speller(*definition))
            for column, position in table.columns.items()
            if (definition := _DEFINED_IN.get(column)) and definition != (name, column)
        ]
        return replace(table, corrections=corrections)

    def _speller(self, name: str, column: str) -> Callable[[str], str]:
        if (name, column) not in self._spellers:
            table = self._as_saved(name) if self.source(name) else None
            ids = {row.get(column) for row in table.rows()} if table else set()
            by_number = {plain_id(id_): id_ for id_ in sorted(ids)}

            def spelt(cell: str) -> str:
                return cell if cell.strip() in ids else by_number.get(plain_id(cell.strip()), cell)

            self._spellers[name, column] = cache(spelt)
        return self._spellers[name, column]

    def _as_saved(self, name: str) -> Table | None:
        source = self.source(name)
        if source is None:
            if name in _REQUIRED:
                raise InputError(
                    f"The feed has no {name}.txt. Give a whole GTFS feed, or a folder of line "
                    "tables."
                )
            return None
        with source.open() as stream:
            if name not in _REQUIRED and len(stream.read(_EMPTY_BYTES)) < _EMPTY_BYTES:
                return None
        return open_table(source, COLUMNS[name])

    def rows(self, name: str) -> Iterator[Row]:
        """The table's rows, or none if it is optional and missing."""
        table = self.table(name)
        return table.rows() if table else iter(())
