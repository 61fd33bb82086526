"""Where two lines share track, the Htable keeps one place to change. This finds the others."""

from collections.abc import Iterator

from core.network.model import Network
from core.network.timetable import Timetable
from core.routing.query import Route
from core.routing.replay import Trains, route_of


def other_places_to_change(
    network: Network, timetable: Timetable, trains: Trains
) -> Iterator[Route]:
    stop_at, trip_of, stops = timetable.stop_at, timetable.trip_of.data, network.stops
    for ride in range(len(trains) - 1):
        (on, off), (next_on, next_off) = trains[ride : ride + 2]
        for step in (-1, 1):
            leave, join = off + step, next_on + step
            while (
                on < leave < len(stop_at)
                and 0 <= join < next_off
                and stops[stop_at[leave]].station is stops[stop_at[join]].station
                and (trip_of[leave], trip_of[join]) == (trip_of[on], trip_of[next_off])
            ):
                if stop_at[join] in timetable.changes[stop_at[leave]]:
                    moved = (*trains[:ride], (on, leave), (join, next_off), *trains[ride + 2 :])
                    yield route_of(timetable, moved)
                leave, join = leave + step, join + step
