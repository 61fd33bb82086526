"""How each line's trains are running, by the live predictions."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import compress

from core.network.calendar import HOUR_S
from core.network.infrastructure import Line
from core.network.trains import Trip
from core.timetable.service_day import ServiceDay


@dataclass
class Punctuality:
    """Of one line's trains that are under way, or that set out within the hour."""

    delays_s: list[int] = field(default_factory=list)  # at the next call, of each that has one
    cancelled: int = 0


def punctuality(day: ServiceDay, now_s: int) -> dict[Line, Punctuality]:
    """Only for the lines of which something is known."""
    stops = day.network.stops
    found: dict[Line, Punctuality] = defaultdict(Punctuality)
    for trip in day.timetable.trips:
        if trip.live and not trip.live.is_added and _is_near(trip, now_s):
            ahead = int(trip.timing.arrivals_s.searchsorted(now_s - trip.start_s))
            delays_s = (delay for delay in trip.live.arrival_delays_s[ahead:] if delay is not None)
            if (delay_s := next(delays_s, None)) is not None:
                found[stops[trip.pattern.stops[ahead]].line].delays_s.append(delay_s)
    for trip in day.cancelled:
        if _is_near(trip, now_s):
            # Of a through train, only a later part may be cancelled, on another line.
            cancelled = compress(trip.pattern.stops, trip.pattern.boardings)
            found[stops[next(cancelled, trip.pattern.stops[0])].line].cancelled += 1
    return dict(found)


def _is_near(trip: Trip, now_s: int) -> bool:
    ends_s: int = trip.start_s + trip.timing.arrivals_s.item(-1)
    return trip.start_s - HOUR_S <= now_s <= ends_s
