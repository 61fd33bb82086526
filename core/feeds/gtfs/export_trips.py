"""Cuts a day's through trains back into GTFS trips, each of which has one route."""

from itertools import pairwise
from typing import NamedTuple

from core.network.infrastructure import StopIndex
from core.network.model import Network
from core.network.trains import Pattern, Trip
from core.timetable.timetable import Timetable


class WrittenTrip(NamedTuple):
    """A train's whole run, or the part of it that was one of a feed's trips."""

    id: str
    pattern: Pattern  # of the whole train
    positions: range  # in the pattern
    first_call: int  # the whole train's, in the timetable

    @property
    def stops(self) -> tuple[StopIndex, ...]:
        """Where it calls."""
        return self.pattern.stops[self.positions.start : self.positions.stop]


def written_trips(
    network: Network, timetable: Timetable, trip_numbers: list[int]
) -> tuple[list[WrittenTrip], list[tuple[WrittenTrip, WrittenTrip]]]:
    """The trips, and the pairs across which riders stay seated. A shared portion comes once."""
    written: dict[tuple[str, int], WrittenTrip] = {}
    ids: set[str] = set()
    seated: dict[tuple[str, str], tuple[WrittenTrip, WrittenTrip]] = {}
    for number in trip_numbers:
        train, first = timetable.trips[number], int(timetable.first_calls[number])
        spans, parts = _spans(network, train), []
        for span in spans:
            trip_id = train.feed_id_at(span.start) if len(spans) > 1 else train.id
            key = trip_id, timetable.departures_s.item(first + span.start)
            if key not in written:
                # A train that runs on into tomorrow makes a trip that also runs today.
                own_id = f"{trip_id}@{key[1]}" if trip_id in ids else trip_id
                written[key] = WrittenTrip(own_id, train.pattern, span, first)
                ids.add(own_id)
            parts.append(written[key])
        seated |= {(before.id, after.id): (before, after) for before, after in pairwise(parts)}
    return list(written.values()), list(seated.values())


def _spans(network: Network, train: Trip) -> list[range]:
    """Two trips share the call where they meet, unless the line or the platform differs there."""
    pattern, spans, start = train.pattern, [], 0
    for position in sorted({position for position, _ in train.feed_ids} - {0}):
        before, after = (network.stops[stop] for stop in pattern.stops[position - 1 : position + 1])
        has_own_call = before.line is not after.line or before.station is after.station
        spans.append(range(start, position + (not has_own_call)))
        start = position
    return [*spans, range(start, len(pattern.stops))]
