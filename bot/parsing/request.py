"""A trip as a rider asked for it, perhaps with an end still missing or unresolved."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from bot.parsing.words.cues import Cue
from core.network.infrastructure import Line, Station
from core.network.place import Place
from core.places.location import Location
from core.routing.preference import Preference

MAX_AVOIDED = 4
STILL_NOW = timedelta(minutes=3)  # a time no longer ago than this has not passed


class Intent(StrEnum):
    """Which question is asked about a trip. The values are the codes that buttons carry."""

    ROUTE = "r"
    FIRST = "f"
    LAST = "l"
    WHEN = "w"


class Onward(StrEnum):
    """What the rider must catch at the destination. The values are the flags of buttons."""

    TRAIN = "R"
    FLIGHT = "F"


# To be there before it leaves: for security and the gate, and for a flight also the check-in.
MARGINS = {Onward.TRAIN: timedelta(minutes=30), Onward.FLIGHT: timedelta(hours=2)}


class Doubt(StrEnum):
    """What had to be guessed. The answer says so, with a button for the other reading."""

    ORDER = "order"  # which end is which
    ARRIVAL = "arrival"  # that the time is when to leave


class UnresolvedName(NamedTuple):
    """Text that names no station, or several."""

    text: str


KnownEndpoint: TypeAlias = Station | Place | Location
RequestedEndpoint: TypeAlias = KnownEndpoint | UnresolvedName | None


@dataclass(frozen=True)
class Request:
    """A trip as parsed. It can become a Query once both ends are known."""

    origin: RequestedEndpoint = None
    destination: RequestedEndpoint = None
    intent: Intent = Intent.ROUTE
    time: datetime | None = None  # None: now
    arrive_by: bool = False
    is_rolled_over: bool = False  # the time had passed today, so it is tomorrow's
    is_pinned_now: bool = False  # `time` is just when the rider asked
    preference: Preference = Preference.BALANCED
    avoid: tuple[Line | Station, ...] = ()
    via: Station | None = None
    step_free: bool = False  # asked for this trip; a rider's profile may ask it for all
    by_line: Line | None = None
    change_at: Station | None = None
    no_change_at: tuple[Station, ...] = ()
    walks_little: bool = False  # luggage, say: changes count for more, and so do their minutes
    wants_a_seat: bool = False
    is_thrifty: bool = False  # no premium fare, if there is another way
    onward: Onward | None = None  # `time` is then its margin before that leaves
    is_hour_unsure: bool = False  # "at 7": see `other_time`
    # These are said once, with the answer. Drafts keep them, and buttons do not.
    left_out: tuple[str, ...] = ()  # the rider's words that looked as if they mattered
    asides: tuple[Cue, ...] = ()  # what else the message asked about
    doubts: tuple[Doubt, ...] = ()

    @property
    def other_time(self) -> datetime | None:
        """The time in the other half of the day, where the rider may have meant that."""
        if not (self.time and self.is_hour_unsure):
            return None
        return self.time + timedelta(hours=-12 if self.is_rolled_over else 12)


class Fault(StrEnum):
    """The part of a rider's text that could not be read. Each has its own reply."""

    TOO_LONG = "too_long"
    TIME = "time"
    HOURS = "hours"
    THRESHOLD = "threshold"
    LINE = "line"
    DIRECTION = "direction"
    AVOID_TOO_MANY = "avoid_too_many"


class NotUnderstoodError(Exception):
    """A rider's text cannot be read. `fragment` is the part to quote back."""

    def __init__(self, fault: Fault, fragment: str = "") -> None:
        super().__init__(fault)  # the fragment is the rider's text, and stays out of logs
        self.fault = fault
        self.fragment = fragment.strip()


class PartlyUnderstoodError(NotUnderstoodError):
    """One part of a trip cannot be read. `rest` is all the others."""

    def __init__(self, fault: Fault, fragment: str, rest: Request) -> None:
        super().__init__(fault, fragment)
        self.rest = rest


class UnresolvedNameError(Exception):
    """A command names no station, or several."""

    def __init__(self, text: str, *, may_be_place: bool = False) -> None:
        super().__init__()
        self.text = text
        self.may_be_place = may_be_place


class TooFarError(Exception):
    """An end of a trip has no station within walking distance."""

    def __init__(self, position: tuple[float, float]) -> None:
        super().__init__()
        self.position = position
