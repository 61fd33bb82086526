"""A city's network as a whole. docs/architecture.md has the glossary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from operator import itemgetter
from zoneinfo import ZoneInfo

from core.network.calendar import Calendar
from core.network.facilities import Facilities
from core.network.fare import Fares
from core.network.infrastructure import (
    Line,
    LineId,
    LinesById,
    Segment,
    SegmentId,
    Station,
    StationId,
    Stop,
    StopIndex,
    Transfer,
)
from core.network.left_out import LeftOutService
from core.network.place import Place
from core.network.step_free import StepFree
from core.network.trains import (
    Headsign,
    Pattern,
    Schedule,
)


@dataclass(frozen=True, eq=False)
class Network:
    """One city's stations, lines, transfers and schedule. It holds no loads or routes."""

    name: str
    language: str  # of the stations' and lines' own names
    timezone: ZoneInfo
    calendar: Calendar
    stations: Mapping[StationId, Station]
    lines: Mapping[LineId, Line]
    stops: Sequence[Stop]
    # For each stop, the stops that a rider can transfer to. Staying on the platform counts as one.
    transfers: Sequence[Mapping[StopIndex, Transfer]]
    schedule: Schedule
    fingerprint: str  # differs whenever the source files do
    translations: Mapping[str, str] = field(default_factory=dict)  # of its name
    fares: Fares | None = None
    step_free: StepFree = field(default_factory=StepFree)
    facilities: Mapping[StationId, Facilities] = field(default_factory=dict)
    places: Mapping[str, Place] = field(default_factory=dict)  # by id
    # Lines that no walk crosses, such as a wide river, each as its points' latitude and longitude.
    barriers: Sequence[Sequence[tuple[float, float]]] = ()
    has_faults: bool = False  # rows of its feed were left out: `metrobot check` lists them
    left_out: Sequence[LeftOutService] = ()  # routes of other modes that serve its stations
    headsigns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # translated, by text

    def __post_init__(self) -> None:
        object.__setattr__(self, "lines", LinesById(self.lines))

    @cached_property
    def stops_at(self) -> Mapping[Station, tuple[StopIndex, ...]]:
        """Each station's stops. Empty for a station where no line calls."""
        by_station: dict[Station, tuple[StopIndex, ...]] = dict.fromkeys(self.stations.values(), ())
        for index, stop in enumerate(self.stops):
            by_station[stop.station] += (index,)
        return by_station

    @cached_property
    def stops_of(self) -> Mapping[Line, tuple[StopIndex, ...]]:
        """Each line's stops."""
        by_line: dict[Line, tuple[StopIndex, ...]] = dict.fromkeys(self.lines.values(), ())
        for index, stop in enumerate(self.stops):
            by_line[stop.line] += (index,)
        return by_line

    @cached_property
    def stops_without_crowding(self) -> Sequence[StopIndex]:
        """The stops of the lines that show no crowding."""
        return [index for index, stop in enumerate(self.stops) if not stop.line.shows_crowding]

    @cached_property
    def station_numbers(self) -> Mapping[Station, int]:
        """Each station's position in `stations`, for arrays."""
        return {station: number for number, station in enumerate(self.stations.values())}

    @cached_property
    def _stop_indices(self) -> Mapping[tuple[str, str], list[StopIndex]]:
        """By line id, present or former, and stop id: its variants, in order."""
        indices: dict[tuple[str, str], list[StopIndex]] = {}
        for index, stop in enumerate(self.stops):
            indices.setdefault((stop.line.id, stop.id), []).append(index)
        former = {
            (line_id, stop_id): variants
            for (_, stop_id), variants in indices.items()
            for line_id in self.stops[variants[0]].line.ids
        }
        return former | indices

    @cached_property
    def usual_stops(self) -> Sequence[StopIndex]:
        """For each stop, its variant 0: nearly always itself."""
        return [self._stop_indices[stop.line.id, stop.id][0] for stop in self.stops]

    def revised(self, stations: Iterable[Station] = (), lines: Iterable[Line] = ()) -> "Network":
        """A copy with these stations and lines in place of those with the same ids."""
        by_station = {**self.stations, **{station.id: station for station in stations}}
        by_line = {**self.lines, **{line.id: line for line in lines}}
        stops = [
            replace(stop, station=by_station[stop.station.id], line=by_line[stop.line.id])
            for stop in self.stops
        ]
        return replace(self, stations=by_station, lines=by_line, stops=stops)

    def parallel_stops(self, stop: StopIndex) -> list[StopIndex]:
        """Its line's stops at its station, with itself. A feed may have one for each platform."""
        own = self.stops[stop]
        return [other for other in self.stops_at[own.station] if self.stops[other].line is own.line]

    def segment_id(self, segment: Segment) -> SegmentId:
        """The segment by ids, which can be stored: they stay valid when stop indices shift."""
        start, end = (self.stops[stop] for stop in segment)
        return start.line.id, start.id, end.id

    def segment(self, stored: SegmentId) -> Segment | None:
        """The segment with these stored ids. None if the network no longer has those stops."""
        return next(iter(self.segments(stored)), None)

    def segments(self, stored: SegmentId) -> list[Segment]:
        """The segment with these stored ids, between every variant of its stops."""
        line_id, *stop_ids = stored
        starts, ends = (self._stop_indices.get((line_id, stop_id), []) for stop_id in stop_ids)
        return list(product(starts, ends))

    def transfers_for(self, *, step_free: bool) -> Sequence[Mapping[StopIndex, Transfer]]:
        """`transfers`, or those that may be step-free, with their own walks."""
        return self._step_free_transfers if step_free else self.transfers

    @cached_property
    def _step_free_transfers(self) -> Sequence[Mapping[StopIndex, Transfer]]:
        return [
            {
                end: transfer._replace(walk_s=walk_s)
                for end, transfer in transfers.items()
                if (walk_s := self.step_free.walk_s(start, end, transfer.walk_s)) is not None
            }
            for start, transfers in enumerate(self.transfers)
        ]

    def linked(
        self, station: Station, *, inwards: bool = False, step_free: bool = False
    ) -> dict[Station, int]:
        """Other stations one transfer from this one (to it, if `inwards`), and the walk in s."""
        return self._links.get((station, inwards, step_free), {})

    @cached_property
    def _links(self) -> dict[tuple[Station, bool, bool], dict[Station, int]]:
        links: dict[tuple[Station, bool, bool], dict[Station, int]] = {}
        for step_free in (False, True):
            walks = [
                (transfer.walk_s, stop.station, self.stops[other].station)
                for stop, transfers in zip(
                    self.stops, self.transfers_for(step_free=step_free), strict=True
                )
                for other, transfer in transfers.items()
                if self.stops[other].station is not stop.station
            ]
            for walk_s, start, end in sorted(walks, key=itemgetter(0)):
                links.setdefault((start, False, step_free), {}).setdefault(end, walk_s)
                links.setdefault((end, True, step_free), {}).setdefault(start, walk_s)
        return links

    def lines_at(self, station: Station) -> list[Line]:
        """The lines that call at the station, in the network's order of lines."""
        calling = {self.stops[stop].line for stop in self.stops_at[station]}
        return [line for line in self.lines.values() if line in calling]

    def headsign(self, pattern: Pattern, position: int = 0) -> Headsign:
        """A ring's direction, or the feed's own text, or else the terminus."""
        terminus = self.stops[pattern.stops[-1]]
        if terminus.line.ring_names and not pattern.is_turned_back:
            names = terminus.line.ring_names[pattern.direction]
            return Headsign(names[self.language], names)
        if (text := pattern.headsign_at(position)) not in ("", terminus.station.name):
            return Headsign(text, self.headsigns.get(text, {}))
        name = terminus.station.name
        return Headsign(name, {**terminus.station.translations, **self.headsigns.get(name, {})})
