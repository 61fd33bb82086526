"""A way through the network, with no trains or times."""

from typing import NamedTuple, TypeAlias

from core.network.infrastructure import Direction, StopIndex


class Ride(NamedTuple):
    """One stay on a train, whichever train that turns out to be."""

    board: StopIndex
    alight: StopIndex
    direction: Direction


Route: TypeAlias = tuple[Ride, ...]
