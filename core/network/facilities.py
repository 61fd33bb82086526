"""What a station has besides its platforms."""

import re
from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple


class Level(Enum):
    """A floor of a station, by its use. In the order in which a rider enters."""

    STREET = "street"
    CONCOURSE = "concourse"
    PLATFORM = "platform"
    OTHER = "other"  # a passage, a footbridge or a mezzanine


class Gates(Enum):
    """Which side of the ticket gates something is on."""

    INSIDE = "inside"
    OUTSIDE = "outside"
    BOTH = "both"
    STREET = "street"  # outside the station altogether


class LiftKind(Enum):
    """How a rider gets between two levels without taking the steps."""

    LIFT = "lift"
    LEVEL = "level"  # flat, or by a ramp
    STAIR_LIFT = "stair_lift"
    PLATFORM_LIFT = "platform_lift"  # an open platform that rises a short way


class Exit(NamedTuple):
    """A way between a station and the street."""

    name: str  # as on the signs, without the word for "exit": "3", "12A", "North"
    position: tuple[float, float] | None = None  # WGS-84 latitude, longitude
    streets: Mapping[str, str] = {}  # where it comes out, by language code
    is_step_free: bool | None = None  # None: not known


class Toilet(NamedTuple):
    """One for riders, in or beside a station."""

    gates: Gates
    line_id: str = ""  # in whose part of the station
    is_accessible: bool | None = None  # None: not known
    level: Level | None = None
    exit: str = ""  # the name of the one nearby


class Lift(NamedTuple):
    """A lift, or something that stands in for one."""

    levels: frozenset[Level]
    kind: LiftKind = LiftKind.LIFT
    line_id: str = ""  # empty if it serves all the station's lines
    exit: str = ""  # the name of the one at which it meets the street
    may_be_closed: bool = False

    @property
    def is_dependable(self) -> bool:
        """Stair and platform lifts tend to need staff, and do not take every chair or a pram."""
        return self.kind in (LiftKind.LIFT, LiftKind.LEVEL) and not self.may_be_closed

    @property
    def is_way_in(self) -> bool:
        """Whether it joins the street to a concourse or a platform."""
        inside = Level.CONCOURSE in self.levels or Level.PLATFORM in self.levels
        return inside and Level.STREET in self.levels


class Facilities(NamedTuple):
    """One station's. An empty list means that none is known, not that there is none."""

    exits: tuple[Exit, ...] = ()
    toilets: tuple[Toilet, ...] = ()
    lifts: tuple[Lift, ...] = ()
    closed_exits: tuple[Exit, ...] = ()  # that may be closed; apart, so that no walk leads to one


def is_exit_number(name: str) -> bool:
    """Whether an exit's name is a code such as "3", "12A" or "B2", rather than words."""
    return bool(re.fullmatch(r"[A-Z]{1,2}|[A-Za-z]?\d{1,3}(-?[A-Za-z\d])?", name))
