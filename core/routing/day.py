"""One day's timetable together with how full each of its trains is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import IntEnum
from functools import cached_property, lru_cache
from threading import Lock
from typing import Protocol

import numpy as np

from core.network.calendar import DayKind, day_start
from core.network.model import Ints, Network, Pattern
from core.network.timetable import Call, Timetable, neighbour_shifts_s, timetable_on

FULL = 1000  # loads are whole thousandths of a train's rated capacity, so that sums are exact
YELLOW_FROM = 330
RED_FROM = 660

_KEPT_TIMETABLES = 6  # about 30 MB each in Shanghai


class Basis(IntEnum):
    """What a load rests on."""

    NONE = 0  # the network has no crowding data
    MEASURED = 1
    ESTIMATED = 2
    REPORTED = 3


class Band(IntEnum):
    GREEN = 0
    YELLOW = 1
    RED = 2

    @classmethod
    def of(cls, load: float) -> "Band":
        """The band of a load in thousandths."""
        return cls.RED if load >= RED_FROM else cls.YELLOW if load >= YELLOW_FROM else cls.GREEN


class CallLoads:
    """The load of the segment that leaves each call of a timetable."""

    def __init__(self, timetable: Timetable, loads: Ints, bases: Ints) -> None:
        self.loads = loads
        self.bases = bases
        self.is_known = bool(bases.any())
        # Running totals of load times seconds. A dwell belongs to the segment that follows it.
        stays_s = np.diff(timetable.arrivals_s, append=0)
        stays_s[timetable.first_calls[1:] - 1] = 0
        on_arrival = (loads * stays_s).cumsum() - loads * stays_s
        on_departure = on_arrival + loads * (timetable.departures_s - timetable.arrivals_s)
        self.total_on_arrival = on_arrival.data
        self.total_on_departure = on_departure.data

    def exposure(self, board: Call, alight: Call) -> int:
        """The sum over a ride's segments of load times seconds."""
        total: int = self.total_on_arrival[alight] - self.total_on_departure[board]
        return total


class LoadSource(Protocol):
    @property
    def fingerprint(self) -> str: ...

    def on(self, timetable: Timetable, kinds: Sequence[DayKind]) -> CallLoads:
        """`kinds` are those of yesterday, today and tomorrow."""


@dataclass(frozen=True, eq=False)
class Day:
    network: Network
    date: date
    kind: DayKind
    start: int  # Unix time of the timetable's zero
    timetable: Timetable
    loads: CallLoads

    @cached_property
    def patterns(self) -> list[Pattern]:
        return list(dict.fromkeys(trip.pattern for trip in self.timetable.trips))

    def seconds(self, moment: datetime) -> int:
        return int(moment.timestamp()) - self.start

    def moment(self, seconds: int) -> datetime:
        return datetime.fromtimestamp(self.start + seconds, self.network.timezone)


class Days:
    """Makes each day once. Dates with the same trains and loads share their arrays."""

    def __init__(self, network: Network, loads: LoadSource) -> None:
        self.network = network
        self.loads = loads
        self._alike: dict[object, tuple[Timetable, CallLoads]] = {}
        self._making = Lock()
        self.on = lru_cache(_KEPT_TIMETABLES)(self._make)

    def samples(self) -> list[Day]:
        return [self.on(day) for day in self.network.schedule.sample_days()]

    def _make(self, day: date) -> Day:
        network = self.network
        around = [day + timedelta(offset) for offset in (-1, 0, 1)]
        kinds = tuple(network.calendar.kind(each) for each in around)
        key = (kinds, neighbour_shifts_s(network, day), *map(network.schedule.service_key, around))
        with self._making:
            made = self._alike.pop(key, None)
            if made is None:
                timetable = timetable_on(network, day)
                made = timetable, self.loads.on(timetable, kinds)
            self._alike[key] = made
            if len(self._alike) > _KEPT_TIMETABLES:
                del self._alike[next(iter(self._alike))]
        return Day(network, day, kinds[1], day_start(day, network.timezone), *made)
