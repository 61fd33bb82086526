"""A replayed route, as a rider would describe it."""

from datetime import datetime
from typing import NamedTuple

from core.network.calendar import MINUTE_S
from core.network.model import Change, Line, Station, Stop, Trip
from core.network.timetable import Call
from core.riders.weights import Weights
from core.routing.day import FULL, RED_FROM, Band, Basis, Day
from core.routing.replay import MAX_WAIT_S, Trial

# A train counts as one of the last if no other leaves more than this long after it.
LAST_TRAINS_WITHIN_S = 15 * MINUTE_S
_NO_WALK = Change(0)


class Hop(NamedTuple):
    """One segment of a leg."""

    start: Station
    end: Station
    seconds: int
    load: int  # thousandths of capacity
    basis: Basis

    @property
    def band(self) -> Band:
        return Band.of(self.load)


class Leg(NamedTuple):
    day: Day
    on: Call
    off: Call
    change: Change  # the walk before the leg
    wait_s: int

    @property
    def board(self) -> Stop:
        return self.day.network.stops[self.day.timetable.stop_at[self.on]]

    @property
    def alight(self) -> Stop:
        return self.day.network.stops[self.day.timetable.stop_at[self.off]]

    @property
    def line(self) -> Line:
        return self.board.line

    @property
    def trip(self) -> Trip:
        return self.day.timetable.trip_at(self.on)

    def towards(self, language: str = "") -> str:
        timetable = self.day.timetable
        pattern = timetable.trip_at(self.on).pattern
        # Only a few feeds change the sign on the way.
        first = (
            int(timetable.first_calls[timetable.trip_of[self.on]])
            if pattern.stop_headsigns
            else self.on
        )
        return self.day.network.towards(pattern, language, self.on - first)

    @property
    def departure(self) -> datetime:
        return self.day.moment(self.day.timetable.departure_at[self.on])

    @property
    def arrival(self) -> datetime:
        return self.day.moment(self.day.timetable.arrival_at[self.off])

    @property
    def ride_s(self) -> int:
        return self.day.timetable.arrival_at[self.off] - self.day.timetable.departure_at[self.on]

    @property
    def load(self) -> float | None:
        """The mean load over the ride's time, as a share of capacity. None without data."""
        if not self.day.loads.is_known:
            return None
        return self.day.loads.exposure(self.on, self.off) / (FULL * max(self.ride_s, 1))

    @property
    def is_among_last(self) -> bool:
        timetable = self.day.timetable
        later_s = timetable.departure_at[self.on] + LAST_TRAINS_WITHIN_S
        ride = timetable.stop_at[self.on], timetable.stop_at[self.off], self.trip.pattern.heading
        return timetable.catch(*ride, later_s + 1, MAX_WAIT_S) is None

    def hops(self) -> list[Hop]:
        timetable, loads, stops = self.day.timetable, self.day.loads, self.day.network.stops
        hops = []
        since_s = timetable.departure_at[self.on]
        for call in range(self.on, self.off):
            start, end = (stops[timetable.stop_at[each]].station for each in (call, call + 1))
            if start is end:
                continue  # a through train becoming another line's
            until_s = timetable.arrival_at[call + 1]
            hops.append(
                Hop(start, end, until_s - since_s, int(loads.loads[call]), Basis(loads.bases[call]))
            )
            since_s = until_s
        return hops


class Journey(NamedTuple):
    legs: tuple[Leg, ...]
    trial: Trial
    weights: Weights

    @classmethod
    def of(cls, day: Day, trial: Trial, weights: Weights) -> "Journey":
        timetable = day.timetable
        legs: list[Leg] = []
        now_s = trial.start_s
        for on, off in trial.trains:
            change = _NO_WALK
            if legs:
                change = timetable.changes[timetable.stop_at[legs[-1].off]][timetable.stop_at[on]]
            legs.append(
                Leg(day, on, off, change, timetable.departure_at[on] - now_s - change.walk_s)
            )
            now_s = timetable.arrival_at[off]
        return cls(tuple(legs), trial, weights)

    @property
    def day(self) -> Day:
        return self.legs[0].day

    @property
    def start(self) -> datetime:
        """When the rider is on the first platform."""
        return self.day.moment(self.trial.start_s)

    @property
    def departure(self) -> datetime:
        return self.legs[0].departure

    @property
    def arrival(self) -> datetime:
        return self.legs[-1].arrival

    @property
    def duration_s(self) -> int:
        """From the first platform to the last."""
        return self.day.timetable.arrival_at[self.legs[-1].off] - self.trial.start_s

    @property
    def transfers(self) -> int:
        return self.trial.transfers

    @property
    def time_cost(self) -> float:
        return self.weights.time_cost(*self.trial.terms()[:2])

    @property
    def crowding_cost(self) -> float:
        return self.weights.crowding_cost(self.trial.terms()[2])

    @property
    def impedance(self) -> float:
        return self.trial.impedance(self.weights)

    @property
    def red_s(self) -> int:
        return sum(hop.seconds for leg in self.legs for hop in leg.hops() if hop.load >= RED_FROM)
