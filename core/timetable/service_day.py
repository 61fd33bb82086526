"""One service day's timetable together with its loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import Enum, auto
from functools import lru_cache
from threading import Lock
from typing import NamedTuple, Protocol

from cachetools import LRUCache

from core.network.calendar import DayKind, day_start
from core.network.disruption import Disruption
from core.network.infrastructure import StopIndex
from core.network.model import Network
from core.network.trains import Trip
from core.timetable.loads import CallLoads
from core.timetable.timetable import Timetable, neighbour_shifts_s, timetable_on

# Riders ask about today and the next seven days, which around a holiday all differ. Each takes
# about 18 MB in Shanghai, with the search's tables.
_KEPT_TIMETABLES = 8


class LoadSource(Protocol):
    """Puts typical loads on a timetable's trains."""

    def on(self, timetable: Timetable, kinds: Sequence[DayKind]) -> CallLoads:
        """`kinds` are those of yesterday, today and tomorrow."""


class Liveness(Enum):
    """Whether a day's times heed a live feed."""

    NONE = auto()  # the city has none, or the day is not one that it speaks of
    FRESH = auto()
    STALE = auto()  # a source is down or out of date, so its trains follow the timetable


class SkippedCall(NamedTuple):
    """A call of the timetable that a live feed says will not be made."""

    stop: StopIndex
    arrival_s: int
    departure_s: int


@dataclass(frozen=True, eq=False)
class ServiceDay:
    """The trains that a journey could use if it starts between 03:00 and 03:00."""

    network: Network = field(repr=False)
    date: date
    kind: DayKind
    start: int  # Unix time of the timetable's zero
    loads: CallLoads
    disruptions: tuple[Disruption, ...] = ()  # its trains already heed them
    liveness: Liveness = Liveness.NONE
    # As they were scheduled, with boarding only where a live feed has cancelled them.
    cancelled: tuple[Trip, ...] = field(default=(), repr=False)
    skipped: tuple[SkippedCall, ...] = field(default=(), repr=False)

    @property
    def timetable(self) -> Timetable:
        """The one that its loads lie on. Other times need other loads, and so get other tables."""
        return self.loads.timetable

    def is_among(self, days: str) -> bool:
        """Whether it is one of those days, given as `Calendar.is_among` takes them."""
        return self.network.calendar.is_among(self.date, days)

    def seconds(self, moment: datetime) -> int:
        """A moment on the timetable's clock."""
        return int(moment.timestamp()) - self.start

    def moment(self, seconds: int) -> datetime:
        """A time of the timetable, in the network's zone."""
        return datetime.fromtimestamp(self.start + seconds, self.network.timezone)


class ServiceDays:
    """Makes each typical day once. Dates with the same trains and loads share their arrays."""

    def __init__(self, network: Network, loads: LoadSource) -> None:
        self.network = network
        self.loads = loads
        self._alike: LRUCache[object, CallLoads] = LRUCache(_KEPT_TIMETABLES)
        self._making = Lock()
        self.on = lru_cache(_KEPT_TIMETABLES)(self._make)

    def samples(self) -> list[ServiceDay]:
        """Days that between them show the usual service, a working day first."""
        return [self.on(day) for day in self.network.schedule.sample_days()]

    def _make(self, day: date) -> ServiceDay:
        network = self.network
        around = [day + timedelta(offset) for offset in (-1, 0, 1)]
        kinds = tuple(map(network.calendar.kind, around))
        key = (kinds, neighbour_shifts_s(network, day), *map(network.schedule.service_key, around))
        with self._making:
            if key not in self._alike:
                self._alike[key] = self.loads.on(timetable_on(network, day), kinds)
            loads = self._alike[key]
        return ServiceDay(network, day, kinds[1], day_start(day, network.timezone), loads)
