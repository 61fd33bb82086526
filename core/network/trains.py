"""What moves: each train's calls and times, and the schedule that says which trains run."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.network.infrastructure import (
    Direction,
    StopIndex,
)

Ints: TypeAlias = NDArray[np.int64]


class Headsign(NamedTuple):
    """What the front of a train says."""

    name: str
    translations: Mapping[str, str]  # by language code

    def text(self, language: str = "") -> str:
        """In that language if it is known, or else as on the train."""
        return self.translations.get(language) or self.name


@dataclass(frozen=True, eq=False)
class Pattern:
    """The calls that a set of trains have in common."""

    stops: tuple[StopIndex, ...]
    direction: Direction
    headsign: str = ""
    no_boarding: frozenset[int] = frozenset()  # positions in `stops`
    no_alighting: frozenset[int] = frozenset()
    stop_headsigns: tuple[str, ...] = ()  # by position, if the sign changes on the way
    route_ids: tuple[str, ...] = ()  # by position: the feed's route on leaving it, if from a feed
    is_step_free: bool | None = None  # whether its trains take a wheelchair; None: not known
    is_turned_back: bool = False  # its trains end short today, so even on a ring they show where
    cut_from: tuple[StopIndex, StopIndex] | None = None  # its usual ends, if a closure has cut it

    @property
    def boardings(self) -> list[bool]:
        """For each position in `stops`, whether riders may board."""
        last = len(self.stops) - 1
        return [
            position < last and position not in self.no_boarding
            for position in range(len(self.stops))
        ]

    @property
    def alightings(self) -> list[bool]:
        """For each position in `stops`, whether riders may alight."""
        return [
            position > 0 and position not in self.no_alighting
            for position in range(len(self.stops))
        ]

    def headsign_at(self, position: int) -> str:
        """The feed's headsign at that position in `stops`, or "" if it gives none."""
        return self.stop_headsigns[position] if self.stop_headsigns else self.headsign


@dataclass(frozen=True, eq=False)
class Timing:
    """Seconds from a train's start to each of its calls."""

    arrivals_s: Ints
    departures_s: Ints


class Car(NamedTuple):
    """One carriage of a train, as a live feed reports it."""

    position: int  # from 1 at the front
    label: str
    load: int | None  # thousandths of capacity


class LiveRun(NamedTuple):
    """What is known of a train today, beyond its times, which are already the predicted ones."""

    # By position: seconds behind the timetable. None, or none at all, where there is no prediction.
    arrival_delays_s: tuple[int | None, ...] = ()
    departure_delays_s: tuple[int | None, ...] = ()
    is_added: bool = False  # it is in no timetable, so its predicted times have a delay of 0
    loads: tuple[int | None, ...] = ()  # by position: thousandths of capacity, on leaving
    cars: tuple[Car, ...] = ()

    def delays_s(self, on: int, off: int) -> tuple[int | None, int | None]:
        """On leaving one position, and on reaching another."""
        if not self.departure_delays_s:
            return None, None
        return self.departure_delays_s[on], self.arrival_delays_s[off]


class FeedLabels(NamedTuple):
    """What a live message may call a feed's trip and its calls, besides their ids."""

    direction_id: int  # the feed's own, which `Pattern.direction` may overrule
    positions: tuple[tuple[int, int], ...]  # each `stop_sequence`, with its call's position


class Trip(NamedTuple):
    """One train's run: the stops of its pattern, at its timing's offsets from `start_s`."""

    id: str
    pattern: Pattern
    timing: Timing
    start_s: int  # on its service day's clock; may pass 24 hours
    loads: Ints | None = None  # thousandths of capacity leaving each call, if the feed has them
    # For a trip joined from several of the feed's, or repeated from a template: each `trip_id` in
    # the feed, after the position from which it applies.
    feed_ids: tuple[tuple[int, str], ...] = ()
    # A train that divides or joins is a trip for each way through it. These are the positions that
    # this one leaves as part of another trip, so that whoever counts trains can skip them.
    repeats: frozenset[int] = frozenset()
    live: LiveRun | None = None
    labels: FeedLabels | None = None  # not on a joined trip: see `PublishedSchedule.feed_trips`

    def feed_id_at(self, position: int) -> str:
        """The feed's `trip_id` for a rider who boards at that position."""
        return next((id_ for first, id_ in reversed(self.feed_ids) if first <= position), self.id)


class Schedule(Protocol):
    """Which trains run on which service day."""

    @property
    def is_estimate(self) -> bool:
        """Whether the trains were built from headways rather than published one by one."""

    @property
    def coverage(self) -> tuple[date, date] | None:
        """The first and last service day, or None if there is no end."""

    def service_key(self, day: date) -> Hashable:
        """Equal for two days on which the same trains run."""

    def trips(self, day: date) -> Sequence[Trip]:
        """Every train of that service day, with those that run on past midnight."""

    def sample_days(self) -> Sequence[date]:
        """Days that between them show the usual service, a working day first."""
