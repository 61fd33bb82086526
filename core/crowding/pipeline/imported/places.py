"""Matches the places of a table of loads to the network's segments."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from core.crowding.pipeline.imported.directions import Directions
from core.crowding.pipeline.imported.load_on import LoadOn
from core.crowding.pipeline.imported.station_segments import StationSegments
from core.crowding.pipeline.published.opener import TableOpener
from core.errors import InputError
from core.network.infrastructure import Line, Segment, Station, StopIndex

_BETWEEN = re.compile(r"\s*(?:-+>|=>|[-–—－~〜～→⇒>/至]|\sto\s)\s*")
_TOWARDS = re.compile(
    r"(?i)^(?:(?:to|towards?|direction|dir\.?|vers|hacia|sentido|richtung)\s+|[开開]?往)"
    r"|\s*(?:方向|方面|行き?|방면|행|-?bound)$"
)


class Place(NamedTuple):
    """A row's own words for where its loads are."""

    line: str
    station: str
    to: str  # the next station, or one further on
    direction: str
    id: str  # tells apart two rows of one station, as where a line forks


def split_section(opener: TableOpener, text: str) -> tuple[str, str] | None:
    """The two stations of a cell such as "Jiuting - Qibao". None if it is not like that."""
    halves = ((text[: mark.start()], text[mark.end() :]) for mark in _BETWEEN.finditer(text))
    return next((pair for pair in halves if all(map(opener.is_station, pair))), None)


class PlaceMatcher:
    """One table's places, in the table's order, each with its mean load."""

    def __init__(
        self,
        opener: TableOpener,
        segments: StationSegments,
        name: str,
        loads: Mapping[Place, float],
    ) -> None:
        self._opener, self._segments, self._name, self._loads = opener, segments, name, loads
        self._network = segments.network
        self._is_arrival = segments.load_on == LoadOn.ARRIVAL
        self._stations = list(self._network.stations.values())
        # The rows above and below a station's show its line, and which branch is meant.
        self._listed = list(dict.fromkeys(map(_entry, loads)))
        self._positions = {entry: position for position, entry in enumerate(self._listed)}
        self._entries_at: dict[tuple[str, Station], int] = defaultdict(int)
        for line, text, _ in self._listed:
            for station in self._named(text, line):
                self._entries_at[line, station] += 1
        self._labels: dict[Place, set[str]] = defaultdict(set)
        for place in loads:
            self._labels[place._replace(direction="")].add(place.direction)

    def segments(self, directions: Directions) -> dict[Place, set[Segment]]:
        """Empty for a place that no train leaves in that direction."""
        found: dict[Place, set[Segment]] = {place: set() for place in self._loads}
        labelled: dict[Line, dict[Place, StopIndex]] = defaultdict(dict)
        for place in (place for place, load in self._loads.items() if load):
            if self._is_by_target(place):
                found[place] = self._towards(place)
            elif not place.direction:
                raise InputError(
                    f"{self._name} does not say which way the trains at {place.station[:60]} run. "
                    "Name the column with --column direction=HEADER, or that of the next station "
                    "with --column to=HEADER."
                )
            elif (stop := self._stop(place)) is not None:
                labelled[self._network.stops[stop].line][place] = stop
        for line, stops in labelled.items():
            by_label: dict[str, dict[StopIndex, float]] = defaultdict(dict)
            for place, stop in stops.items():
                by_label[place.direction] |= {} if place.to else {stop: self._loads[place]}
            direction_of = directions.of(self._name, line, by_label)
            for place, stop in stops.items():
                heading = self._heading(place, stop, direction_of[place.direction])
                found[place] = heading if place.line else self._segments.on_all_lines(heading)
        return {place: self._segments.on_platforms(merged) for place, merged in found.items()}

    def _is_by_target(self, place: Place) -> bool:
        """A section listed once for both directions does not say which way it runs."""
        if self._terminus(place) or (place.to and self._is_arrival):
            return True
        return bool(place.to) and len(self._labels[place._replace(direction="")]) == 1

    def _terminus(self, place: Place) -> list[Station]:
        if place.direction.isdecimal():
            return []
        texts = (place.direction, _TOWARDS.sub("", place.direction))
        return next(filter(None, (self._named(text, place.line) for text in texts)), [])

    def _towards(self, place: Place) -> set[Segment]:
        """On the line named or, failing that, on each that runs there."""
        stops = self._network.stops
        starts, ends = (self._named(text, place.line) for text in (place.station, place.to))
        termini = self._terminus(place)
        segments = [
            segment
            for station in ([*starts, *ends] if termini and not self._is_arrival else starts)
            for stop in self._segments.stops_at(station)
            for target in termini or ends
            for segment in self._segments.bound_for(stop, target)
        ]
        # The section itself, where some line has it. It may be listed the other way round.
        exact = [one for one in segments if {*self._segments.stations(one)} <= {*starts, *ends}]
        line = self._opener.names.line(place.line)
        named = [segment for segment in segments if stops[segment[0]].line is line]
        both = [segment for segment in named if segment in exact]
        return set(both or exact or named or segments)

    def _heading(self, place: Place, stop: StopIndex, direction: int) -> set[Segment]:
        stops, segments = self._network.stops, self._segments.heading(stop, direction)
        if ends := self._named(place.to, place.line):
            back = (self._segments.towards(stop, end) for end in ends)
            return {
                segment if its_direction == direction else segment[::-1]
                for segment, its_direction in filter(None, back)
            }
        if self._entries_at[place.line, stops[stop].station] > 1:
            beside = self._beside(place)
            return {
                one for one in segments if {*self._segments.stations(one)} <= beside
            } or segments
        return segments

    def _stop(self, place: Place) -> StopIndex | None:
        """On the line named, unless the station is listed twice or is not on that line."""
        stops, line = self._network.stops, self._opener.names.line(place.line)
        beside = {*self._named(place.to, place.line)} or self._beside(place)

        def fit(stop: StopIndex) -> tuple[bool, int, bool]:
            is_named = stops[stop].line is line
            is_single = self._entries_at[place.line, stops[stop].station] == 1
            return is_named and is_single, len(self._segments.neighbours(stop) & beside), is_named

        stations = self._named(place.station, place.line)
        at_station = [stop for station in stations for stop in self._segments.stops_at(station)]
        best = max(at_station, key=fit, default=None)
        return best if best is None or len(at_station) == 1 or any(fit(best)) else None

    def _beside(self, place: Place) -> set[Station]:
        position = self._positions[_entry(place)]
        return {
            station
            for line, text, _ in self._listed[max(position - 1, 0) : position + 2]
            for station in self._named(text, line)
            if line == place.line
        }

    def _named(self, text: str, line: str) -> list[Station]:
        numbers = self._opener.names.stations(*self._opener.named(text, line)) if text else []
        return [self._stations[number] for number in numbers]


def _entry(place: Place) -> tuple[str, str, str]:
    return place.line, place.station, place.id
