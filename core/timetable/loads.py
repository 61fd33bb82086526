"""How full each train of a timetable is, and the bands in which riders see that."""

from enum import IntEnum
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from core.network.trains import Ints
from core.timetable.timetable import Timetable

FULL = 1000  # loads are whole thousandths of a train's rated capacity, so that sums are exact
YELLOW_FROM = 330
RED_FROM = 660


class Basis(IntEnum):
    """What a load rests on."""

    NONE = 0  # the network has no crowding data
    MEASURED = 1
    ESTIMATED = 2
    REPORTED = 3
    LIVE = 4  # the train's own occupancy, from a live feed


class Band(IntEnum):
    """The three levels of crowding of Dai and Song (2022)."""

    GREEN = 0
    YELLOW = 1
    RED = 2

    @classmethod
    def of(cls, load: float) -> "Band":
        """The band of a load in thousandths."""
        return cls.RED if load >= RED_FROM else cls.YELLOW if load >= YELLOW_FROM else cls.GREEN


class CallLoads:
    """The load of the segment that leaves each call of a timetable."""

    def __init__(self, timetable: Timetable, loads: ArrayLike, bases: ArrayLike) -> None:
        self.timetable = timetable
        self.loads = cast(Ints, np.asarray(loads, np.int32))  # halved, like the timetable
        self.bases = np.asarray(bases, np.int8)
        self.is_known = bool(self.bases.any())

    def running_exposure(self) -> tuple[Ints, Ints]:
        """Each train's running load times seconds, on arrival at each call and on departure.

        A ride's exposure is the total on its arrival less the total on its departure. A dwell
        belongs to the segment that follows it.
        """
        timetable, loads = self.timetable, self.loads.astype(np.int64)
        until_next_arrival_s = np.diff(timetable.arrivals_s, append=0)
        until_next_arrival_s[timetable.first_calls[1:] - 1] = 0
        by_segment = loads * until_next_arrival_s
        on_arrival = by_segment.cumsum() - by_segment
        on_arrival -= on_arrival[timetable.first_calls[timetable.trip_of]]  # to keep them small
        return on_arrival, on_arrival + loads * (timetable.departures_s - timetable.arrivals_s)
