"""How full live feeds say that trains are."""

from collections.abc import Iterator, Sequence
from statistics import mean
from typing import TYPE_CHECKING, NamedTuple

from core.crowding.live import MAX_LOAD, Level
from core.network.calendar import MINUTE_S
from core.network.trains import Car, LiveRun, Trip
from core.realtime.feed_runs import Part, Run, runs_of
from core.realtime.matching import Matcher
from core.realtime.trip_updates import Trains
from core.timetable.loads import FULL
from core.timetable.service_day import ServiceDay

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import (
        FeedMessage,
        TripDescriptor,
        TripUpdate,
        VehiclePosition,
    )

# In thousandths of capacity, by the number of each OccupancyStatus. The others say nothing of it.
_STATUS_LOADS = {
    0: 50,  # EMPTY
    1: Level.SEATS.value,  # MANY_SEATS_AVAILABLE
    2: 300,  # FEW_SEATS_AVAILABLE
    3: Level.STANDING.value,  # STANDING_ROOM_ONLY
    4: Level.PACKED.value,  # CRUSHED_STANDING_ROOM_ONLY
    5: 1100,  # FULL
    6: Level.CANNOT_BOARD.value,  # NOT_ACCEPTING_PASSENGERS
}
_MAX_PERCENT = 500  # above it, the figure is a producer's way to say "unknown"
_OLDEST_S = 10 * MINUTE_S  # a vehicle's own reading, before its message
_BOARDING_S = 15 * MINUTE_S  # earlier than this before its start, a train's load says nothing


class _Reading(NamedTuple):
    """What a message says of one of the day's trips."""

    trip: int
    loads: dict[int, int]  # by position
    cars: tuple[Car, ...] = ()


def with_occupancy(day: ServiceDay, trains: Trains, messages: "Sequence[FeedMessage]") -> Trains:
    """Sets `Trip.live.loads` and `cars`. `day` is the typical one; `trains` have their updates."""
    reader = _Reader(day, trains.trips)
    entities = [(one, message.header.timestamp) for message in messages for one in message.entity]
    # A vehicle's count comes last, and so overrides a trip update's forecast for the same call.
    readings = [
        *(found for one, time in entities for found in reader.of_update(one.trip_update, time)),
        *(found for one, time in entities for found in reader.of_vehicle(one.vehicle, time)),
    ]
    if not readings:
        return trains
    trips = list(trains.trips)
    for number, loads, cars in readings:
        live = trips[number].live or LiveRun()
        known = dict(enumerate(live.loads)) | loads
        by_position = tuple(map(known.get, range(len(trips[number].pattern.stops))))
        trips[number] = trips[number]._replace(
            live=live._replace(loads=by_position, cars=cars or live.cars)
        )
    return trains._replace(trips=trips)


class _Reader:
    """Finds the train and the call that each figure is for."""

    def __init__(self, day: ServiceDay, trips: Sequence[Trip]) -> None:
        self._day, self._trips, self._matcher = day, trips, Matcher(day)
        self._added = {
            trip.feed_id_at(0): number
            for number, trip in enumerate(trips)
            if trip.id and trip.live and trip.live.is_added
        }

    def of_update(self, update: "TripUpdate", time: int) -> Iterator[_Reading]:
        calls = [
            (call, _STATUS_LOADS[call.departure_occupancy_status])
            for call in update.stop_time_update
            if call.HasField("departure_occupancy_status")
            and call.departure_occupancy_status in _STATUS_LOADS
        ]
        if not calls:
            return
        stop_ids = [call.stop_id for call in update.stop_time_update]
        for run, part in self._parts(update.trip, time, stop_ids):
            loads: dict[int, int] = {}
            for call, load in calls:
                sequence = call.stop_sequence if call.HasField("stop_sequence") else None
                at = self._position(run, part, call.stop_id, sequence, max(loads, default=-1))
                if at is not None:
                    loads[at] = load
            if loads:
                yield _Reading(part.trip, loads)

    def of_vehicle(self, vehicle: "VehiclePosition", time: int) -> Iterator[_Reading]:
        cars, load = _cars(vehicle), _load(vehicle)
        if load is None and (known := [car.load for car in cars if car.load is not None]):
            load = round(mean(known))
        if load is None or time - (vehicle.timestamp or time) > _OLDEST_S:
            return
        now_s = time - self._day.start
        sequence = (
            vehicle.current_stop_sequence if vehicle.HasField("current_stop_sequence") else None
        )
        for run, part in self._parts(vehicle.trip, time, [vehicle.stop_id]):
            trip = self._trips[part.trip]
            at = self._position(run, part, vehicle.stop_id, sequence)
            if at is None:
                at = int(trip.timing.arrivals_s.searchsorted(now_s - trip.start_s, "right")) - 1
            elif vehicle.current_status != vehicle.STOPPED_AT:
                at -= 1  # it has the load with which it left the stop before
            at = max(at, part.first)
            if (
                at > part.first
                or trip.start_s + trip.timing.departures_s[at] - now_s <= _BOARDING_S
            ):
                yield _Reading(part.trip, {at: load}, cars)

    def _parts(
        self, trip: "TripDescriptor", time: int, stop_ids: Sequence[str]
    ) -> list[tuple[Run | None, Part]]:
        """An added train has no run."""
        if (added := self._added.get(trip.trip_id)) is not None:
            # A copy may keep the id of the train that it is made from, which runs too.
            shares_id = self._trips[added].labels and trip.trip_id in runs_of(self._day).listed
            if not (shares_id and trip.schedule_relationship == trip.SCHEDULED):
                return [(None, Part(added, 0))]
        run = self._matcher.run(trip, time, stop_ids)
        return [(run, part) for part in run.parts] if run else []

    def _position(
        self, run: Run | None, part: Part, stop_id: str, sequence: int | None, after: int = -1
    ) -> int | None:
        stops = self._trips[part.trip].pattern.stops
        if run:
            at = self._matcher.position(run, stop_id, sequence, max(after - part.first, -1))
            return None if at is None or part.first + at >= len(stops) else part.first + at
        station, every = self._matcher.station(stop_id), self._day.network.stops
        later = range(after + 1, len(stops))
        return next((at for at in later if every[stops[at]].station is station), None)


def _load(vehicle: "VehiclePosition") -> int | None:
    """A percentage is in the loads' own unit, so it wins. A status is only a rough figure."""
    percent, status = _percent(vehicle), _status(vehicle)
    is_placeholder = percent == 0 and status is not None and status > Level.SEATS
    return status if percent is None or is_placeholder else percent


def _cars(vehicle: "VehiclePosition") -> tuple[Car, ...]:
    """All on one scale, since statuses and percentages cannot be compared."""
    cars = vehicle.multi_carriage_details
    measure = _percent if any(map(_percent, cars)) or not any(map(_status, cars)) else _status
    return tuple(
        Car(car.carriage_sequence or number, car.label, measure(car))
        for number, car in enumerate(cars, start=1)
    )


def _percent(counted: "VehiclePosition | VehiclePosition.CarriageDetails") -> int | None:
    percent = counted.occupancy_percentage
    is_known = counted.HasField("occupancy_percentage") and 0 <= percent <= _MAX_PERCENT
    return min(percent * FULL // 100, MAX_LOAD) if is_known else None


def _status(counted: "VehiclePosition | VehiclePosition.CarriageDetails") -> int | None:
    is_given = counted.HasField("occupancy_status")  # or it would read as EMPTY
    return _STATUS_LOADS.get(counted.occupancy_status) if is_given else None
