"""What a rider asks of the router."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from core.errors import InputError
from core.network.infrastructure import Line, Station, StopIndex
from core.network.model import Network
from core.places.location import Endpoint, Location
from core.places.walks import direct_walk_s
from core.riders.weights import DEFAULT_WEIGHTS, Weights
from core.routing.limits import MAX_TRANSFERS


@dataclass(frozen=True, slots=True)
class Query:
    """A trip, with all that the rider wants of it."""

    origin: Endpoint
    destination: Endpoint
    time: datetime  # when the rider sets out; with `arrive_by`, when they must be there
    arrive_by: bool = False
    weights: Weights = DEFAULT_WEIGHTS
    avoid: frozenset[Line | Station] = frozenset()  # an avoided station is not even passed through
    not_before: datetime | None = None  # with `arrive_by`: the rider cannot set out any earlier
    k: int | None = None  # rank exactly Yen's k shortest, admissible or not, as the paper does
    via: Station | None = None  # to pass through or change at
    by_line: Line | None = None  # to ride for some of the way
    change_at: Station | None = None
    no_change_at: frozenset[Station] = frozenset()
    max_transfers: int = MAX_TRANSFERS
    step_free: bool = False  # keep off the stations, transfers and trains known to have steps

    def __post_init__(self) -> None:
        if self.time.tzinfo is None:
            raise InputError("A query's time needs a time zone.")
        if not 0 <= self.max_transfers <= MAX_TRANSFERS:
            raise InputError(f"max_transfers must be from 0 to {MAX_TRANSFERS}.")
        has_rules = self.no_change_at or self.max_transfers < MAX_TRANSFERS or self.step_free
        if self.k and (self.has_wishes or has_rules):
            raise InputError(
                "The K shortest routes take no via, line to ride, rule on where to change or "
                "step-free travel. Leave out one or the other."
            )

    @property
    def has_wishes(self) -> bool:
        """Whether the journey must take in a station, a line or a transfer."""
        return bool(self.via or self.by_line or self.change_at)

    @property
    def goes_nowhere(self) -> bool:
        """Whether its two ends are one station, or lie at one position."""
        origin, destination = self.origin, self.destination
        if isinstance(origin, Location) and isinstance(destination, Location) and origin.position:
            return origin.position == destination.position
        return origin is destination

    def avoided_stops(self, network: Network) -> frozenset[StopIndex]:
        """A station that is itself an end of the trip cannot be avoided."""
        return frozenset(
            stop
            for avoided in self.avoid - {self.origin, self.destination}
            for stop in (
                network.stops_of[avoided]
                if isinstance(avoided, Line)
                else network.stops_at[avoided]
            )
        )

    def end_walks_s(self, network: Network) -> tuple[Mapping[Station, int], Mapping[Station, int]]:
        """The stations where the rides may begin and end, each with its walk.

        From a named station the rider may walk to one that the network links to it. The paper's
        K shortest routes have no such walks, and nor has a trip between two linked stations.
        """
        origin, destination, step_free = self.origin, self.destination, self.step_free
        is_linked = isinstance(origin, Station) and destination in network.linked(origin)

        def walks_s(end: Endpoint, *, inwards: bool) -> Mapping[Station, int]:
            if isinstance(end, Location):
                return end.reached(step_free=step_free).walks_s
            if self.k or is_linked:
                return {end: 0}
            return {end: 0, **network.linked(end, inwards=inwards, step_free=step_free)}

        return walks_s(origin, inwards=False), walks_s(destination, inwards=True)

    def walk_s(self, network: Network) -> int | None:
        """The whole trip on foot, if its ends are near, within reach of one station, or linked."""
        origin, destination = self.origin, self.destination
        if isinstance(origin, Station) and isinstance(destination, Station):
            linked = network.linked(origin, step_free=self.step_free)
            return 0 if origin is destination else linked.get(destination)
        access_s, egress_s = self.end_walks_s(network)
        walks_s = [access_s[at] + egress_s[at] for at in access_s.keys() & egress_s.keys()]
        if origin.position and destination.position:
            direct_s = direct_walk_s(network, origin.position, destination.position)
            walks_s += [] if direct_s is None else [direct_s]
        return min(walks_s, default=None)
