"""The parts of a metro network. Words follow GTFS; docs/architecture.md has the glossary."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import product
from operator import itemgetter
from typing import NamedTuple, NewType, Protocol, TypeAlias
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from core.network.calendar import Calendar
from core.network.facilities import Facilities
from core.network.fare import Fares
from core.network.left_out import LeftOutService
from core.network.place import Place
from core.network.step_free import StepFree

StationId = NewType("StationId", str)
LineId = NewType("LineId", str)
StopIndex: TypeAlias = int  # a position in Network.stops
Direction: TypeAlias = int  # 0 or 1: which way along the line
Segment: TypeAlias = tuple[StopIndex, StopIndex]  # two consecutive stops of a train
SegmentId: TypeAlias = tuple[str, str, str]  # as stored: a line's id and two stops' ids
Ints: TypeAlias = NDArray[np.int64]

DIRECTIONS = (0, 1)
DEFAULT_TRANSFER_S = 180
DEFAULT_DWELL_S = 60
DEFAULT_CAPACITY = 1200
MAX_CAPACITY = 10_000


class Alias(NamedTuple):
    """Another name for a station, such as a former one."""

    name: str
    # Set where the name was this station's on one line only, and is another station's elsewhere.
    line_id: LineId | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Station:
    """A named place where riders enter and leave. Each line that calls there has a `Stop`."""

    id: StationId
    name: str
    translations: Mapping[str, str] = field(default_factory=dict)  # by language code
    aliases: tuple[Alias, ...] = ()
    pinyin: str = (
        ""  # with spaces between syllables; given where a dictionary could misread the name
    )
    position: tuple[float, float] | None = None  # WGS-84 latitude, longitude
    schematic: tuple[float, float] | None = None  # x to the right, y downwards
    defined_at: str = ""  # its file and row, for messages
    codes: tuple[str, ...] = ()  # as on signs, and the ids of its parts in a feed

    def __repr__(self) -> str:
        return f"<Station {self.id}>"


class FormerId(NamedTuple):
    """An id that some of a line's routes had in 0.1, which stored data may still hold."""

    id: LineId
    route_ids: frozenset[str]
    is_reversed: bool = False  # its direction 0 is the line's direction 1


@dataclass(frozen=True, eq=False, repr=False)
class Line:
    """A line as riders know it, with both its directions and all its branches."""

    id: LineId
    name: str
    translations: Mapping[str, str] = field(default_factory=dict)
    colour: str = "#808080"
    capacity: int = DEFAULT_CAPACITY  # riders in a train, as rated
    # A ring's two directions have names instead of termini: by direction, then by language.
    ring_names: tuple[Mapping[str, str], Mapping[str, str]] | None = None
    aliases: tuple[str, ...] = ()
    is_capacity_assumed: bool = False  # no file gave it, so it is DEFAULT_CAPACITY
    shows_crowding: bool = True  # if not, it has no loads, and is not given the network's mean
    route_type: int = 1  # its mode, as GTFS numbers them: 1 is a metro
    former_ids: tuple[FormerId, ...] = ()
    agency_ids: frozenset[str] = frozenset()  # of its routes, if from a feed

    @property
    def ids(self) -> tuple[LineId, ...]:
        """Its id, then its former ones."""
        return self.id, *(former.id for former in self.former_ids)

    def direction_of(self, line_id: LineId, direction: Direction) -> Direction:
        """Its own direction, for one that was stored with any of its `ids`."""
        is_reversed = any(old.is_reversed for old in self.former_ids if old.id == line_id)
        return 1 - direction if is_reversed else direction

    def __repr__(self) -> str:
        return f"<Line {self.id}>"


class LinesById(dict[LineId, Line]):
    """Lists each line once, under its id. A former id finds it too."""

    def __missing__(self, line_id: LineId) -> Line:
        if line := self.get(line_id):
            return line
        raise KeyError(line_id)

    def __contains__(self, line_id: object) -> bool:
        return any(line_id in line.ids for line in self.values())

    def get(self, line_id: LineId, default: Line | None = None) -> Line | None:  # type: ignore[override]
        """The line that has or had the id."""
        formerly = (line for line in self.values() if line_id in line.ids)
        return super().get(line_id) or next(formerly, default)


@dataclass(frozen=True, eq=False)
class Stop:
    """Where one line calls at one station."""

    id: str
    station: Station
    line: Line
    # Where a feed's transfer rules treat the line's trains differently, each class of them has a
    # stop with the same id. The most ordinary is variant 0.
    variant: int = 0
    parent_id: str = ""  # the feed's `parent_station`


class Transfer(NamedTuple):
    """The walk from one stop to another, without the wait for the next train."""

    walk_s: int
    out_of_station: bool = False
    is_inferred: bool = False  # a walk between stations that the feed does not give


class Headsign(NamedTuple):
    """What the front of a train says."""

    name: str
    translations: Mapping[str, str]  # by language code

    def text(self, language: str = "") -> str:
        """In that language if it is known, or else as on the train."""
        return self.translations.get(language) or self.name


@dataclass(frozen=True, eq=False)
class Pattern:
    """The calls that a set of trains have in common."""

    stops: tuple[StopIndex, ...]
    direction: Direction
    headsign: str = ""
    no_boarding: frozenset[int] = frozenset()  # positions in `stops`
    no_alighting: frozenset[int] = frozenset()
    stop_headsigns: tuple[str, ...] = ()  # by position, if the sign changes on the way
    route_ids: tuple[str, ...] = ()  # by position: the feed's route on leaving it, if from a feed
    is_step_free: bool | None = None  # whether its trains take a wheelchair; None: not known
    is_turned_back: bool = False  # its trains end short today, so even on a ring they show where

    @property
    def boardings(self) -> list[bool]:
        """For each position in `stops`, whether riders may board."""
        last = len(self.stops) - 1
        return [
            position < last and position not in self.no_boarding
            for position in range(len(self.stops))
        ]

    @property
    def alightings(self) -> list[bool]:
        """For each position in `stops`, whether riders may alight."""
        return [
            position > 0 and position not in self.no_alighting
            for position in range(len(self.stops))
        ]

    def headsign_at(self, position: int) -> str:
        """The feed's headsign at that position in `stops`, or "" if it gives none."""
        return self.stop_headsigns[position] if self.stop_headsigns else self.headsign


@dataclass(frozen=True, eq=False)
class Timing:
    """Seconds from a train's start to each of its calls."""

    arrivals_s: Ints
    departures_s: Ints


class Car(NamedTuple):
    """One carriage of a train, as a live feed reports it."""

    position: int  # from 1 at the front
    label: str
    load: int | None  # thousandths of capacity


class LiveRun(NamedTuple):
    """What is known of a train today, beyond its times, which are already the predicted ones."""

    # By position: seconds behind the timetable. None, or none at all, where there is no prediction.
    arrival_delays_s: tuple[int | None, ...] = ()
    departure_delays_s: tuple[int | None, ...] = ()
    is_added: bool = False  # it is in no timetable, so its predicted times have a delay of 0
    loads: tuple[int | None, ...] = ()  # by position: thousandths of capacity, on leaving
    cars: tuple[Car, ...] = ()

    def delays_s(self, on: int, off: int) -> tuple[int | None, int | None]:
        """On leaving one position, and on reaching another."""
        if not self.departure_delays_s:
            return None, None
        return self.departure_delays_s[on], self.arrival_delays_s[off]


class FeedLabels(NamedTuple):
    """What a live message may call a feed's trip and its calls, besides their ids."""

    direction_id: int  # the feed's own, which `Pattern.direction` may overrule
    positions: tuple[tuple[int, int], ...]  # each `stop_sequence`, with its call's position


class Trip(NamedTuple):
    """One train's run: the stops of its pattern, at its timing's offsets from `start_s`."""

    id: str
    pattern: Pattern
    timing: Timing
    start_s: int  # on its service day's clock; may pass 24 hours
    loads: Ints | None = None  # thousandths of capacity leaving each call, if the feed has them
    # For a trip joined from several of the feed's, or repeated from a template: each `trip_id` in
    # the feed, after the position from which it applies.
    feed_ids: tuple[tuple[int, str], ...] = ()
    # A train that divides or joins is a trip for each way through it. These are the positions that
    # this one leaves as part of another trip, so that whoever counts trains can skip them.
    repeats: frozenset[int] = frozenset()
    live: LiveRun | None = None
    labels: FeedLabels | None = None  # not on a joined trip: see `PublishedSchedule.feed_trips`

    def feed_id_at(self, position: int) -> str:
        """The feed's `trip_id` for a rider who boards at that position."""
        return next((id_ for first, id_ in reversed(self.feed_ids) if first <= position), self.id)


class Schedule(Protocol):
    """Which trains run on which service day."""

    @property
    def is_estimate(self) -> bool:
        """Whether the trains were built from headways rather than published one by one."""

    @property
    def coverage(self) -> tuple[date, date] | None:
        """The first and last service day, or None if there is no end."""

    def service_key(self, day: date) -> Hashable:
        """Equal for two days on which the same trains run."""

    def trips(self, day: date) -> Sequence[Trip]:
        """Every train of that service day, with those that run on past midnight."""

    def sample_days(self) -> Sequence[date]:
        """Days that between them show the usual service, a working day first."""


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
