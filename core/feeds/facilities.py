"""Reads the tables of exits, toilets and lifts. docs/stations.md describes them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from functools import lru_cache
from typing import TypeVar

from core.feeds.optional_tables import OptionalTables
from core.feeds.station_cells import station_in, stops_in
from core.feeds.step_free_table import read_step_free
from core.feeds.table import Row, column_key
from core.network.facilities import Exit, Facilities, Gates, Level, Lift, LiftKind, Toilet
from core.network.geography import distance_m
from core.network.infrastructure import Station
from core.network.lift_access import is_reached_by_lift
from core.network.model import Network

_MAX_EXIT_M = 2000  # from its station; further means a slip, such as swapped columns

_Choice = TypeVar("_Choice", bound=Enum)


def with_facilities(network: Network, tables: OptionalTables) -> Network:
    """The network with the tables' facts, which add to and correct any that it has."""
    listed = _Listed(network)
    tables.read("exits.csv", ("station_id", "exit"), listed.add_exit)
    tables.read("toilets.csv", ("station_id", "gates"), listed.add_toilet)
    tables.read("lifts.csv", ("station_id", "levels"), listed.add_lift)
    stations = {**listed.exits, **listed.toilets, **listed.lifts}
    facilities = {**network.facilities, **{one.id: listed.facilities(one) for one in stations}}
    by_lift = [
        stop
        for station, lifts in listed.lifts.items()
        for stop in network.stops_at[station]
        if is_reached_by_lift(network, stop, lifts)
    ]
    return replace(
        network, facilities=facilities, step_free=read_step_free(network, tables, by_lift)
    )


class _Listed:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._closed: set[tuple[Station, str]] = set()
        self.exits: dict[Station, dict[str, Exit]] = defaultdict(dict)  # by name
        self.toilets: dict[Station, list[Toilet]] = defaultdict(list)
        self.lifts: dict[Station, list[Lift]] = defaultdict(list)

    def add_exit(self, row: Row) -> None:
        station, name = station_in(row, self._network), row.text("exit")
        if name in self.exits[station]:
            raise row.bad("exit", "an earlier row has too. Keep one, or name them apart")
        position, is_step_free = _position(row, station), row.yes_or_no("step_free")
        if row.yes_or_no("may_be_closed"):
            self._closed.add((station, name))
        streets = {self._network.language: row.get("street")} if row.get("street") else {}
        streets |= row.translations("street")
        self.exits[station][name] = Exit(name, position, streets, is_step_free)

    def add_toilet(self, row: Row) -> None:
        station, line_id = self._station_and_line(row)
        gates = row.parse("gates", lambda text: _one_of(Gates, text))
        level = row.parse("level", lambda text: _one_of(Level, text)) if row.get("level") else None
        toilet = Toilet(gates, line_id, row.yes_or_no("accessible"), level, row.get("exit"))
        self.toilets[station].append(toilet)

    def add_lift(self, row: Row) -> None:
        station, line_id = self._station_and_line(row)
        kind = row.parse("kind", lambda text: _one_of(LiftKind, text)) if row.get("kind") else None
        levels, is_closed = row.parse("levels", _levels), bool(row.yes_or_no("may_be_closed"))
        lift = Lift(levels, kind or LiftKind.LIFT, line_id, row.get("exit"), is_closed)
        self.lifts[station].append(lift)

    def facilities(self, station: Station) -> Facilities:
        known = self._network.facilities.get(station.id, Facilities())
        lifts = (*known.lifts, *self.lifts.get(station, ()))
        with_lift = {lift.exit for lift in lifts if lift.is_dependable and lift.is_way_in}
        usable, closed = [], list(known.closed_exits)
        for one in _merged(known.exits, self.exits.get(station, {})):
            if (station, one.name) in self._closed:
                closed.append(one)
            elif one.is_step_free is None and one.name in with_lift:
                usable.append(one._replace(is_step_free=True))
            else:
                usable.append(one)
        toilets = (*known.toilets, *self.toilets.get(station, ()))
        return Facilities(tuple(usable), toilets, lifts, tuple(closed))

    def _station_and_line(self, row: Row) -> tuple[Station, str]:
        station = station_in(row, self._network)
        if not row.get("line_id"):
            return station, ""
        stop, *_ = stops_in(row, self._network, station)
        return station, self._network.stops[stop].line.id


def _merged(known: Sequence[Exit], listed: dict[str, Exit]) -> list[Exit]:
    """A row corrects the feed's exit of the same name. Its empty cells change nothing."""
    merged = []
    for old in known:
        new = listed.get(old.name, old)
        is_step_free = old.is_step_free if new.is_step_free is None else new.is_step_free
        merged.append(
            old._replace(
                position=new.position or old.position,
                streets={**old.streets, **new.streets},
                is_step_free=is_step_free,
            )
        )
    taken = {old.name for old in known}
    return merged + [new for new in listed.values() if new.name not in taken]


def _position(row: Row, station: Station) -> tuple[float, float] | None:
    if not (row.get("lat") or row.get("lon")):
        return None
    position = row.real("lat", -90, 90), row.real("lon", -180, 180)
    if station.position and (metres := distance_m(position, station.position)) > _MAX_EXIT_M:
        raise row.error(f"lat and lon are {metres / 1000:,.1f} km from {station.id}. Correct them.")
    return position


@lru_cache
def _one_of(choices: type[_Choice], text: str) -> _Choice:
    try:
        return choices(column_key(text))
    except ValueError:
        raise ValueError(f"is not one of {', '.join(one.value for one in choices)}") from None


@lru_cache
def _levels(text: str) -> frozenset[Level]:
    try:
        return frozenset(Level(word) for word in re.split(r"\W+", text.casefold()))
    except ValueError:
        names = ", ".join(level.value for level in Level)
        raise ValueError(f"is not a list of levels. Use {names}, with spaces between") from None
