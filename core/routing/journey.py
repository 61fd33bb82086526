"""A route with its trains and times. It holds all that it says, and looks nothing up."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from core.network.calendar import MINUTE_S, DayKind
from core.network.disruption import Disruption
from core.network.facilities import Exit
from core.network.fare import Fare
from core.network.infrastructure import Line, Station, Stop, Transfer
from core.network.trains import Car, Headsign, Pattern
from core.riders.weights import Terms, Weights
from core.routing.route import Ride, Route
from core.timetable.loads import FULL, RED_FROM, Band, Basis
from core.timetable.service_day import Liveness


class Hop(NamedTuple):
    """A leg's way from one station to the next."""

    start: Station
    end: Station
    seconds: int  # with the dwell before it
    load: int  # thousandths of capacity
    basis: Basis

    @property
    def band(self) -> Band:
        """Green, yellow or red."""
        return Band.of(self.load)


class Calls(NamedTuple):
    """A leg's calls as columns, which are far quicker to make than its hops."""

    stations: Sequence[Station]
    times_s: Sequence[int]  # the departure from the first, then the arrival at each other
    loads: Sequence[int]  # on leaving each but the last
    bases: Sequence[int]


class Leg(NamedTuple):
    """A ride on one train, with the walk and the wait before it."""

    ride: Ride
    board: Stop
    alight: Stop
    trip_id: str  # the feed's own, at boarding
    pattern: Pattern  # all the calls of its train
    headsign: Headsign
    transfer: Transfer  # the walk from the train before; of 0 s on the first leg
    wait_s: int
    departure: datetime
    arrival: datetime
    ride_s: int
    load: float | None  # the mean over the ride's time, as a share of capacity; None without data
    calls: Calls
    is_among_last: bool  # see limits.LAST_TRAINS_WITHIN_S
    premium: float  # what it costs above the ordinary fare between its two stations
    delay_s: int | None  # of its departure; None without live data
    arrival_delay_s: int | None
    is_added: bool  # its train is in no timetable
    cars: Sequence[Car]  # of its train, where a live feed gives them

    @property
    def line(self) -> Line:
        """The line that the rider boards. A through train may become another."""
        return self.board.line

    @property
    def stations(self) -> list[Station]:
        """Every station that the train calls at, from boarding to alighting."""
        return [station for station, _ in groupby(self.calls.stations)]

    @property
    def is_live(self) -> bool:
        """Whether either of its times is a live prediction."""
        return self.delay_s is not None or self.arrival_delay_s is not None

    @property
    def emptiest_car(self) -> Car | None:
        """None unless the cars differ, and were counted shortly before the rider boards."""
        known = [car for car in self.cars if car.load is not None]
        if len({car.load for car in known}) < 2 or self.calls.bases[0] != Basis.LIVE:
            return None
        return min(known, key=lambda car: car.load or 0)

    @property
    def hops(self) -> list[Hop]:
        """One for each station after the first."""
        stations, (since_s, *times_s), loads, bases = self.calls
        hops = []
        for (start, end), until_s, load, basis in zip(
            pairwise(stations), times_s, loads, bases, strict=True
        ):
            if start is not end:  # or it is a through train becoming another line's
                hops.append(Hop(start, end, until_s - since_s, load, Basis(basis)))
                since_s = until_s
        return hops


class Doubts(NamedTuple):
    """The parts of a step-free journey that are not known to be so."""

    stations: tuple[Station, ...]
    lines: tuple[Line, ...]  # for their trains


@dataclass(frozen=True, eq=False)
class Journey:
    """From the origin to the destination: a walk, one or more legs, and a walk."""

    legs: tuple[Leg, ...]
    start: datetime  # when the rider sets out
    end: datetime  # when they are there
    access_s: int  # the walk to the first station
    egress_s: int  # the walk from the last
    duration_s: int  # from `start` to `end`
    spare_s: int  # for arrive-by, from `end` to the time asked for
    transferring_s: int  # walking and waiting at transfers
    exposure: int  # the sum over hops of load, in thousandths, times seconds
    weights: Weights
    has_loads: bool  # False where the network has no crowding data
    day_kind: DayKind  # whose typical loads it has
    is_estimate: bool  # its trains were built from headways, not published
    fare: Fare | None  # None where it cannot be worked out
    alerts: Sequence[Disruption]  # those that touch it
    liveness: Liveness  # of its day
    entrance: Exit | None  # where the walk from a location enters its station, if known
    exit: Exit | None
    doubts: Doubts | None  # None unless it was asked to be step-free
    doubles_back_at: Station | None = None  # set where riding past and back is the only way

    @property
    def departure(self) -> datetime:
        """Of the first train."""
        return self.legs[0].departure

    @property
    def arrival(self) -> datetime:
        """Of the last train."""
        return self.legs[-1].arrival

    @property
    def latest_start(self) -> datetime:
        """When a rider must set out to catch the first train with no wait."""
        start = self.departure.astimezone(UTC) - timedelta(seconds=self.access_s)
        return start.astimezone(self.departure.tzinfo)

    @property
    def transfers(self) -> int:
        """How often the rider changes trains."""
        return len(self.legs) - 1

    @property
    def inferred_walks(self) -> int:
        """How many of its transfers are walks between stations that the feed does not give."""
        return sum(leg.transfer.is_inferred for leg in self.legs)

    @property
    def longest_connection(self) -> Leg | None:
        """The leg with the longest wait at a transfer. None without a transfer."""
        return max(self.legs[1:], key=lambda leg: leg.wait_s, default=None)

    @property
    def route(self) -> Route:
        """Its rides, without their trains."""
        return tuple(leg.ride for leg in self.legs)

    @cached_property
    def hops(self) -> list[Hop]:
        """Those of all its legs."""
        return [hop for leg in self.legs for hop in leg.hops]

    @property
    def premium(self) -> float:
        """What its rides cost above their ordinary fares."""
        return sum(leg.premium for leg in self.legs)

    @property
    def premium_lines(self) -> tuple[Line, ...]:
        """The lines that make it dearer than the ordinary fare, or that need their own ticket."""
        tickets = self.fare.tickets if self.fare else {}
        dearer = (leg.line for leg in self.legs if leg.premium or leg.line.id in tickets)
        return tuple(dict.fromkeys(dearer))

    @property
    def red_s(self) -> int:
        """The time on trains in the red band."""
        return sum(hop.seconds for hop in self.hops if hop.load >= RED_FROM)

    @property
    def has_neutral_loads(self) -> bool:
        """Whether its exposure counts a stand-in for loads that are not known."""
        return any(hop.load and hop.basis == Basis.NONE for hop in self.hops)

    @property
    def allowed_s(self) -> int:
        """What the trip takes of the rider's day: its duration and the time to spare."""
        return self.duration_s + self.spare_s

    @property
    def terms(self) -> Terms:
        """What the weights are applied to."""
        return Terms(
            travelling_min=(self.allowed_s - self.transferring_s) / MINUTE_S,
            transferring_min=self.transferring_s / MINUTE_S,
            load_minutes=self.exposure / (FULL * MINUTE_S),
            transfers=self.transfers,
            premium=self.premium,
            inferred_walks=self.inferred_walks,
        )

    @property
    def time_cost(self) -> float:
        """The formula's T."""
        return self.weights.time_cost(self.terms)

    @property
    def crowding_cost(self) -> float:
        """The formula's C."""
        return self.weights.crowding_cost(self.terms)

    @property
    def impedance(self) -> float:
        """The formula's I."""
        return self.weights.impedance(self.terms)
