"""An end of a trip that is not a station, and the walks between it and the network."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from core.errors import InputError
from core.network.calendar import HOUR_S
from core.network.facilities import Exit
from core.network.infrastructure import Station
from core.network.place import Place

MAX_WALK_S = 3 * HOUR_S


@dataclass(frozen=True, eq=False)
class Location:
    """Somewhere off the network. `core/places/walks.py` makes one from a position."""

    walks_s: Mapping[Station, int]  # the stations within reach, and the seconds to walk to each
    exits: Mapping[Station, Exit] = field(default_factory=dict)  # that each walk goes to, if known
    place: Place | None = None
    name: str = ""  # of one that is no place of the network's, such as a shared venue
    # Never put in a button or a draft. It is stored only where the rider asks to save it.
    position: tuple[float, float] | None = None
    step_free: "Location | None" = None  # the same by step-free exits, where those are others

    def __post_init__(self) -> None:
        if not self.walks_s or not all(
            0 <= seconds <= MAX_WALK_S for seconds in self.walks_s.values()
        ):
            raise InputError(
                f"A location needs one station or more, each with a walk of 0 to {MAX_WALK_S} s."
            )

    def reached(self, *, step_free: bool) -> "Location":
        """Itself, or as a rider who takes no steps reaches it."""
        return self.step_free if step_free and self.step_free else self


Endpoint: TypeAlias = Station | Location


def nearest_station(endpoint: Endpoint) -> Station:
    """The station itself, or the one with the shortest walk."""
    if isinstance(endpoint, Station):
        return endpoint
    return min(endpoint.walks_s, key=endpoint.walks_s.__getitem__)
