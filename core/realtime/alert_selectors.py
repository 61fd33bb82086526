"""What an alert's selectors name, in the network's ids."""

from collections import defaultdict
from typing import TYPE_CHECKING

from core.network.caching import cached_on_first
from core.network.disruption import Scope
from core.network.infrastructure import Direction, Line, Stop
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule
from core.network.trains import Trip

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import EntitySelector


class Selectors:
    """One network, indexed by the ids of its feed."""

    def __init__(self, network: Network) -> None:
        self._network = network
        schedule = network.schedule
        self._trips = schedule.feed_trips if isinstance(schedule, PublishedSchedule) else {}
        self._lines: dict[str, Line] = {}  # by route
        self._directions: dict[tuple[str, int], set[Direction]] = defaultdict(set)
        for trip in self._trips.values():
            route_id, pattern = trip.pattern.route_ids[0], trip.pattern
            self._lines[route_id] = network.stops[pattern.stops[0]].line
            stated = trip.labels.direction_id if trip.labels else pattern.direction
            self._directions[route_id, stated].add(pattern.direction)
        self._lines = self._lines or {line.id: line for line in network.lines.values()}
        self._stops: dict[str, list[Stop]] = defaultdict(list)  # by their own id or their parent's
        for stop in network.stops:
            for stop_id in {stop.id, stop.parent_id} - {""}:
                self._stops[stop_id].append(stop)
        for station, stops in network.stops_at.items():
            self._stops.setdefault(station.id, [network.stops[stop] for stop in stops])

    def scopes(self, selector: "EntitySelector") -> list[Scope]:
        """What meets every field of the selector. Empty if that is nothing of the network's."""
        on_trains = self._trains(selector)
        if not selector.stop_id:
            return on_trains
        stops = self._stops.get(selector.stop_id, [])
        is_whole = bool(stops) and len(stops) == len(self._network.stops_at[stops[0].station])
        return [
            scope._replace(station_id=stop.station.id, stop_id="" if is_whole else stop.id)
            for scope in on_trains
            for stop in stops
            if scope.line_id in ("", stop.line.id)
        ]

    def is_template(self, trip_id: str) -> bool:
        """Whether frequencies.txt makes many trains of that trip."""
        return trip_id in self._trips and self._trips[trip_id].id != trip_id

    def _trains(self, selector: "EntitySelector") -> list[Scope]:
        """The selector without its stop."""
        trip_id = selector.trip.trip_id
        route_id = selector.route_id or selector.trip.route_id
        if trip := self._trips.get(trip_id):
            return self._one_trip(selector, trip, route_id)
        lines = [line for line in self._network.lines.values() if _takes_in(selector, line)]
        if route_id:
            line = self._lines.get(route_id)
            return self._one_route(selector, route_id, line) if line and line in lines else []
        if trip_id or not (
            selector.agency_id or selector.stop_id or selector.HasField("route_type")
        ):
            return []
        if len(lines) == len(self._network.lines):
            return [Scope()]
        return [Scope(line.id) for line in lines]

    def _one_trip(self, selector: "EntitySelector", trip: Trip, route_id: str) -> list[Scope]:
        line = self._lines[trip.pattern.route_ids[0]]
        is_met = route_id in ("", trip.pattern.route_ids[0]) and _takes_in(selector, line)
        return [Scope(line.id, trip_id=selector.trip.trip_id)] if is_met else []

    def _one_route(self, selector: "EntitySelector", route_id: str, line: Line) -> list[Scope]:
        """A trip that the timetable lacks may be an added train, so its id is kept."""
        is_part = sum(other is line for other in self._lines.values()) > 1
        scope = Scope(line.id, route_id if is_part else "", trip_id=selector.trip.trip_id)
        for named in (selector, selector.trip):
            if named.HasField("direction_id"):
                stated = named.direction_id
                directions = (
                    self._directions.get((route_id, stated), ()) if self._trips else [stated]
                )
                return [scope._replace(direction=direction) for direction in sorted(directions)]
        return [scope]


@cached_on_first()
def selectors_of(network: Network) -> Selectors:
    """Made once for each network."""
    return Selectors(network)


def _takes_in(selector: "EntitySelector", line: Line) -> bool:
    """By agency and mode. A feed of one agency need not give its id."""
    is_agency = (
        not (selector.agency_id and line.agency_ids) or selector.agency_id in line.agency_ids
    )
    is_mode = not selector.HasField("route_type") or selector.route_type == line.route_type
    return is_agency and is_mode
