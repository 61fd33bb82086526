"""What leaves a station: the next trains, and the day's first and last."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from core.network.infrastructure import DIRECTIONS, Line, Station
from core.network.trains import LiveRun, Pattern
from core.routing.limits import MAX_WAIT_S
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import Call, platform_of

NEXT_TRAINS = 3


class Departure(NamedTuple):
    """One train leaving a station, and how full it is as it leaves."""

    time: datetime
    pattern: Pattern
    load: int  # thousandths of capacity
    basis: Basis
    delay_s: int | None = None  # None without live data
    is_added: bool = False  # it is in no timetable


class PlatformBoard(NamedTuple):
    """The departures of one line in one direction."""

    line: Line
    usual: Pattern  # of the trains that run furthest
    coming: list[Departure]
    first: Departure
    last: Departure


def platforms(day: ServiceDay, station: Station, now: datetime) -> list[PlatformBoard]:
    """A board for each line and direction that has trains from the station on this service day."""
    network, timetable = day.network, day.timetable
    leaving: dict[tuple[Line, int], list[Call]] = defaultdict(list)
    for stop in network.stops_at[station]:
        for direction in DIRECTIONS:
            boardable = timetable.departures_from(platform_of(stop, direction))
            leaving[network.stops[stop].line, direction] += [
                call
                for call in boardable.tolist()
                if timetable.position(call) not in timetable.trip_at(call).repeats
            ]

    def departure(call: Call) -> Departure:
        time = day.moment(timetable.departures_s.item(call))
        trip, position = timetable.trip_at(call), timetable.position(call)
        live = trip.live or LiveRun()
        return Departure(
            time,
            trip.pattern,
            int(day.loads.loads[call]),
            Basis(day.loads.bases[call]),
            live.delays_s(position, position)[0],
            live.is_added,
        )

    now_s = day.seconds(now)
    boards = []
    for (line, _), calls in leaving.items():
        calls.sort(key=timetable.departures_s.item)
        todays_calls = [
            call for call in calls if timetable.day_offsets[timetable.trip_of[call]] == 0
        ]
        coming = [
            call for call in calls if 0 <= timetable.departures_s.item(call) - now_s <= MAX_WAIT_S
        ]
        if todays_calls:
            furthest = max(
                todays_calls,
                key=lambda call: timetable.first_calls[timetable.trip_of[call] + 1] - call,
            )
            usual = timetable.trip_at(furthest).pattern
            boards.append(
                PlatformBoard(
                    line,
                    usual,
                    [*map(departure, coming[:NEXT_TRAINS])],
                    departure(todays_calls[0]),
                    departure(todays_calls[-1]),
                )
            )
    return boards
