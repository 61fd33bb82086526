"""What stands still: stations, lines, stops and transfers. The words are GTFS's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, NewType, TypeAlias

StationId = NewType("StationId", str)
LineId = NewType("LineId", str)
StopIndex: TypeAlias = int  # a position in Network.stops
Direction: TypeAlias = int  # 0 or 1: which way along the line
Segment: TypeAlias = tuple[StopIndex, StopIndex]  # two consecutive stops of a train
SegmentId: TypeAlias = tuple[str, str, str]  # as stored: a line's id and two stops' ids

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
