"""Matches the station names in demand data to the network. It never guesses."""

import re
from collections import defaultdict
from functools import cache, cached_property, reduce

from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.places.station_search import StationSearch

_LINE_PREFIX = re.compile(r"(.{1,8}?[线線])(.+)")  # 3号线曹杨路, 浦江线沈杜公路
_LINE_WORD = re.compile(
    r"(?i)^(l[ií]nea|linha|ligne|linie|линия)\s*|\s*(호선|號線|号線|линия)$|\.0$"
)
# What tables add to a name: a note in brackets, a code before it, and the word for a station.
_ADDITIONS = (
    re.compile(r"\s*[(（\[].*|(?<=\d)\.0$"),
    re.compile(r"^[A-Z]{0,3}-?\d+[a-zA-Z]?[\s.:_-]+(?=\D)"),
    re.compile(r"[역駅]$"),
)


class StationNames:
    """Cached look-ups by exact name: `line(name)` and `stations(name, line_name)`."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._search = StationSearch(network)
        self._by_stop_id = {stop.id: [stop.station] for stop in network.stops}
        self.count = len(network.stations)
        self.line = cache(self._line)
        self.stations = cache(self._stations)

    def _line(self, name: str) -> Line | None:
        bare = _LINE_WORD.sub("", name)
        return (self._search.line(name) or self._search.line(bare)) if bare else None

    def _stations(self, name: str, line_name: str = "") -> list[int]:
        """Positions in Network.stations. Several where the name alone cannot tell them apart."""
        name = name.strip()
        if (prefixed := _LINE_PREFIX.fullmatch(name)) and not self._search.named(name):
            line_name, name = prefixed.groups()
        line = self.line(line_name)
        stations = self._named(name, line) or self._by_stop_id.get(name, [])
        for addition in _ADDITIONS:
            name = addition.sub("", name)
            stations = stations or self._named(name, line)
        stations = stations or self._by_bare_name.get(name, [])
        return [self.network.station_numbers[station] for station in stations]

    def _named(self, name: str, line: Line | None) -> list[Station]:
        return self._search.named(name, line) if line else self._search.ever_named(name)

    @cached_property
    def _by_bare_name(self) -> dict[str, list[Station]]:
        """For a network whose own names have the additions. A name that two share is left out."""
        found: dict[str, list[Station]] = defaultdict(list)
        for station in self.network.stations.values():
            bare = reduce(lambda name, added: added.sub("", name), _ADDITIONS, station.name)
            found[bare].append(station)
        return {name: stations for name, stations in found.items() if name and len(stations) == 1}
