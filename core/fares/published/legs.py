"""The parts of a journey that a fare rule is matched against."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from core.network.fare import Fare, PricedRide


class UnknownFareError(Exception):
    """The price depends on something that the rules leave out, or that could not be read."""


class FareLeg(NamedTuple):
    """A ride, or as much of a through train's ride as is on one route."""

    stops: Sequence[int]
    route_id: str
    departure: datetime
    arrival: datetime


def legs_of(ride: PricedRide, route_changes_at: datetime) -> list[FareLeg]:
    """One leg for each route of the ride."""
    legs, first, end = [], 0, len(ride.stops) - 1
    for route_id, hops in groupby(ride.route_ids[:end]):
        last = first + len(list(hops))
        departure = ride.departure if first == 0 else route_changes_at
        arrival = ride.arrival if last == end else route_changes_at
        legs.append(FareLeg(ride.stops[first : last + 1], route_id, departure, arrival))
        first = last
    return legs


def seconds_between(start: datetime, end: datetime) -> float:
    """Elapsed time. Subtraction would give the wall clock's, an hour out when the clocks change."""
    return end.timestamp() - start.timestamp()


def total(fares: Sequence[Fare]) -> Fare:
    """The sum of one or more fares."""
    _require_one_currency(fares)
    return Fare(sum((fare.amount for fare in fares[1:]), fares[0].amount), fares[0].currency)


def cheapest(fares: Sequence[Fare]) -> Fare:
    """The least of the fares. With none, the fare is unknown."""
    _require_one_currency(fares)
    return min(fares, key=lambda fare: fare.amount)


def known(fare: Fare | None) -> Fare:
    """The fare of a rule that applies, where None stands for one that could not be read."""
    if fare is None:
        raise UnknownFareError
    return fare


def _require_one_currency(fares: Sequence[Fare]) -> None:
    if len({fare.currency for fare in fares}) != 1:
        raise UnknownFareError
