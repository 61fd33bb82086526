"""Reads places.csv and barriers.csv, which docs/places.md describes."""

import math
import re
from dataclasses import replace

from core.feeds.optional_tables import OptionalTables
from core.feeds.table import Row
from core.network.geography import M_PER_DEGREE
from core.network.model import Network
from core.network.place import Place
from core.places.walks import is_barred

_ALIAS_SEPARATOR = re.compile(r"[|｜;；]")
_MARGIN_KM = 100  # around the stations. A position beyond it is a mistake.


def with_places(network: Network, tables: OptionalTables) -> Network:
    """The network with the places and barriers of its tables. A bad row is left out."""
    area = _Area(network)
    network = replace(network, places=_places(tables, area), barriers=_barriers(tables, area))
    return _without_barred_walks(network) if network.barriers else network


def _without_barred_walks(network: Network) -> Network:
    """A walk that was inferred from a feed's coordinates may turn out to cross a river."""

    def crosses(start: int, end: int) -> bool:
        here, there = (network.stops[stop].station.position for stop in (start, end))
        return bool(here and there and is_barred(network, here, there))

    transfers = [
        {end: one for end, one in onward.items() if not (one.is_inferred and crosses(start, end))}
        for start, onward in enumerate(network.transfers)
    ]
    return replace(network, transfers=transfers)


class _Area:
    """The box around a network's stations, with a margin. The whole world if none is placed."""

    def __init__(self, network: Network) -> None:
        placed = [station.position for station in network.stations.values() if station.position]
        lats, lons = zip(*placed or [(-90, -180), (90, 180)], strict=True)
        lat_margin = 1000 * _MARGIN_KM / M_PER_DEGREE
        lon_margin = lat_margin / math.cos(math.radians(lats[0]))
        self._south, self._north = max(min(lats) - lat_margin, -90), min(max(lats) + lat_margin, 90)
        self._west, self._east = min(lons) - lon_margin, max(lons) + lon_margin

    def position(self, row: Row) -> tuple[float, float]:
        """The row's latitude and longitude, which must lie in the box."""
        lat, lon = row.real("lat", -180, 180), row.real("lon", -180, 180)
        if self._holds(lat, lon):
            return lat, lon
        if self._holds(lon, lat):
            raise row.error(f"lat {lat:g} and lon {lon:g} are the wrong way round. Swap them.")
        raise row.error(
            f"lat {lat:g}, lon {lon:g} is over {_MARGIN_KM} km from every station. "
            "Give the position in WGS-84 degrees."
        )

    def _holds(self, lat: float, lon: float) -> bool:
        return self._south <= lat <= self._north and self._west <= lon <= self._east


def _places(tables: OptionalTables, area: _Area) -> dict[str, Place]:
    places: dict[str, Place] = {}

    def add(row: Row) -> None:
        place_id = row.text("place_id")
        if place_id in places:
            raise row.bad("place_id", "an earlier row has too. Give each place its own")
        aliases = map(str.strip, _ALIAS_SEPARATOR.split(row.get("aliases")))
        places[place_id] = Place(
            id=place_id,
            name=row.text("name"),
            position=area.position(row),
            translations=row.translations("name"),
            aliases=tuple(filter(None, aliases)),
            kind=row.get("kind"),
        )

    tables.read("places.csv", ("place_id", "name", "lat", "lon"), add)
    return places


def _barriers(tables: OptionalTables, area: _Area) -> list[list[tuple[float, float]]]:
    lines: dict[str, list[tuple[Row, tuple[float, float]]]] = {}

    def add(row: Row) -> None:
        point = row, area.position(row)
        lines.setdefault(row.text("barrier_id"), []).append(point)

    tables.read("barriers.csv", ("barrier_id", "lat", "lon"), add)
    for (row, _), *others in lines.values():
        if not others:
            fault = row.bad("barrier_id", "has only this point. A line needs two or more")
            tables.findings.warnings.append(str(fault))
    return [[position for _, position in points] for points in lines.values() if len(points) > 1]
