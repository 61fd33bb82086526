"""What a journey costs, and what a way of pricing must answer. `core/fares/` has the ways."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple, Protocol


class PricedRide(NamedTuple):
    """A ride on one train, as much of it as a fare can depend on."""

    stops: Sequence[int]  # positions in Network.stops, from boarding to alighting
    route_ids: Sequence[str]  # the feed's route on leaving each stop; empty for line tables
    departure: datetime
    arrival: datetime


class Fare(NamedTuple):
    """An adult's single fare for a whole journey."""

    amount: Decimal
    currency: str  # ISO 4217
    is_estimate: bool = False  # the true fare could be a band more or less
    # The part of `amount` that is a line's own ticket, by the line's id.
    tickets: Mapping[str, Decimal] = {}


class Fares(Protocol):
    """A network's prices."""

    def fare(self, rides: Sequence[PricedRide], day: date) -> Fare | None:
        """Of a journey on that service day. None if it cannot be worked out."""

    def premiums(self, day: date) -> Mapping[tuple[int, int], float]:
        """By boarding and alighting stop: what that ride costs above the ordinary fare.

        The ordinary fare is the least between the same two stations. Rides that cost no more than
        it are left out.
        """
