"""What a rider asks, and the routes that could answer it."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeAlias

from core.network.model import Heading, Line, Network, Station, StopIndex
from core.riders.weights import DEFAULT_WEIGHTS, Weights


class Ride(NamedTuple):
    """One stay on a train, whichever train that turns out to be."""

    board: StopIndex
    alight: StopIndex
    heading: Heading


Route: TypeAlias = tuple[Ride, ...]


def mirrored(route: Route) -> Route:
    """The route as it runs in a timetable's mirror."""
    return tuple(Ride(alight, board, heading) for board, alight, heading in reversed(route))


@dataclass(frozen=True, slots=True)
class Query:
    origin: Station
    destination: Station
    time: datetime  # when the rider is on the platform; with `arrive_by`, when they must be there
    arrive_by: bool = False
    weights: Weights = DEFAULT_WEIGHTS
    avoid: frozenset[Line | Station] = frozenset()  # an avoided station is not even passed through
    not_before: datetime | None = None  # with `arrive_by`: the rider cannot leave any earlier
    k: int | None = None  # rank exactly Yen's k shortest, sensible or not, as the paper does

    def __post_init__(self) -> None:
        if self.time.tzinfo is None:
            raise ValueError("A query's time needs a time zone.")

    def banned_stops(self, network: Network) -> frozenset[StopIndex]:
        if not self.avoid:
            return frozenset()
        avoid = self.avoid - {self.origin, self.destination}
        return frozenset(
            index
            for index, stop in enumerate(network.stops)
            if stop.line in avoid or stop.station in avoid
        )
