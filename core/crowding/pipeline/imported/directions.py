"""Works out which direction along a line a table's label means, such as "up"."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import chain
from statistics import fmean
from typing import NamedTuple, TypeAlias

from core.crowding.pipeline.imported.load_on import LoadOn
from core.crowding.pipeline.imported.station_segments import StationSegments
from core.crowding.pipeline.published.vocabulary import folded
from core.crowding.pipeline.report import BuildReport
from core.errors import InputError
from core.network.infrastructure import DIRECTIONS, Direction, Line, Segment, Station, StopIndex

# North and east, by word.
_COMPASS = {
    r"n(orth)?( ?-?b(ound)?)?|北行": (1, 0),
    r"s(outh)?( ?-?b(ound)?)?|南行": (-1, 0),
    r"e(ast)?( ?-?b(ound)?)?|[东東]行": (0, 1),
    r"w(est)?( ?-?b(ound)?)?|西行": (0, -1),
}
_LEAST_COSINE = 0.3  # between a compass point and a line's course
_CLEARLY_LESS = 0.7
_FEWEST_PAIRS = 3
_AT = {LoadOn.DEPARTURE: "leaving", LoadOn.ARRIVAL: "arriving at"}

MeanLoads: TypeAlias = Mapping[StopIndex, float]  # of the trains at each stop


class DirectionOverride(NamedTuple):
    """The user's word that trains with this label run from one station to another."""

    label: str
    start: Station
    end: Station
    line: Line | None  # None for every line that has both stations


class Directions:
    """Settles each line's labels by the user's word, by the compass, or by the loads."""

    def __init__(
        self,
        segments: StationSegments,
        overrides: Sequence[DirectionOverride],
        report: BuildReport,
    ) -> None:
        self._segments, self._overrides, self._report = segments, overrides, report
        self._stops = segments.network.stops

    def of(self, name: str, line: Line, loads: Mapping[str, MeanLoads]) -> dict[str, Direction]:
        """The direction of each label that the table of this name has for the line."""
        stated = {label: self._stated(line, label) for label in loads}
        known = {label: direction for label, direction in stated.items() if direction is not None}
        unknown = [label for label in loads if label not in known]
        if not unknown:
            return known
        if len(loads) == len(DIRECTIONS) and known:
            return known | {unknown[0]: 1 - next(iter(known.values()))}
        found = self._by_loads(loads) if len(loads) <= len(DIRECTIONS) else None
        start, end = self._example(line, loads[unknown[0]], (found or {}).get(unknown[0], 0))
        if not found:
            raise InputError(
                f"{name} does not show which way {unknown[0][:30]!r} is on line {line.id}. Name "
                f"two stations in the order in which its trains pass them: --direction "
                f'"{line.id}:{unknown[0][:30]}={start}:{end}", or the other way round.'
            )
        self._report.assume(
            f"On line {line.id}, {unknown[0]} runs from {start} to {end}, if each load is that on "
            f"{_AT[self._segments.load_on]} its station. If not, give --direction."
        )
        return found

    def _stated(self, line: Line, label: str) -> Direction | None:
        for override in sorted(self._overrides, key=lambda override: override.line is None):
            if folded(override.label) == folded(label) and override.line in (None, line):
                for stop in self._segments.stops_at(override.start):
                    found = self._segments.towards(stop, override.end)
                    if found and self._stops[stop].line is line:
                        return found[1]
        for direction, names in enumerate(line.ring_names or ()):
            if folded(label) in map(folded, names.values()):
                return direction
        return self._by_compass(line, label)

    def _by_compass(self, line: Line, label: str) -> Direction | None:
        points = (point for word, point in _COMPASS.items() if re.fullmatch(word, folded(label)))
        if point := next(points, None):
            course = self._segments.bearing(line)
            along = point[0] * course[0] + point[1] * course[1]
            if abs(along) > _LEAST_COSINE * math.hypot(*course):
                return int(along < 0)
        return None

    def _by_loads(self, loads: Mapping[str, MeanLoads]) -> dict[str, Direction] | None:
        """No riders leave a terminus outwards. And over a day, as many ride back as ride out."""
        readings = [
            {label: (first + number) % 2 for number, label in enumerate(loads)}
            for first in DIRECTIONS
        ]
        dead_ends, imbalances = zip(*(self._faults(loads, one) for one in readings), strict=True)
        if dead_ends[0] != dead_ends[1] and min(dead_ends) == 0:
            return readings[dead_ends.index(0)]
        if min(imbalances) < _CLEARLY_LESS * max(imbalances) < math.inf:
            return readings[imbalances.index(min(imbalances))]
        return None

    def _faults(
        self, loads: Mapping[str, MeanLoads], directions: Mapping[str, Direction]
    ) -> tuple[int, float]:
        """The loads that no train could carry, and the mean gap between opposite directions."""
        dead_ends, by_segment = 0, dict[Segment, float]()
        for label, by_stop in loads.items():
            for stop, load in by_stop.items():
                segments = self._segments.heading(stop, directions[label])
                dead_ends += not segments
                by_segment |= dict.fromkeys(segments, load)
        gaps = [
            abs(load - by_segment[end, start])
            for (start, end), load in by_segment.items()
            if (end, start) in by_segment and start < end
        ]
        return dead_ends, fmean(gaps) if len(gaps) >= _FEWEST_PAIRS else math.inf

    def _example(self, line: Line, listed: MeanLoads, direction: Direction) -> tuple[str, str]:
        """Two neighbouring stations in that direction, from the table's own if it has any."""
        stops = [*listed, *self._segments.network.stops_of[line]]
        segments = (sorted(self._segments.heading(stop, direction)) for stop in stops)
        start, end = next(chain.from_iterable(segments), (stops[0], stops[-1]))
        return self._stops[start].station.name, self._stops[end].station.name
