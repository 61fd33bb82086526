"""Which stops a station's lifts make step-free. Lifts can show a "yes", and never a "no"."""

from collections.abc import Sequence

from core.network.facilities import Level, Lift
from core.network.infrastructure import StopIndex
from core.network.model import Network


def is_reached_by_lift(network: Network, stop: StopIndex, lifts: Sequence[Lift]) -> bool:
    """Whether these lifts, which are its station's, join the street to the stop's platforms."""
    own = _serving(network, stop, lifts)
    to_platforms = [lift for lift in own if Level.PLATFORM in lift.levels]
    # Each direction may have a platform of its own, so one doubtful lift leaves the stop in doubt.
    if not to_platforms or not all(lift.is_dependable for lift in to_platforms):
        return False
    if any(Level.STREET in lift.levels for lift in to_platforms):
        return True
    if not any(Level.CONCOURSE in lift.levels for lift in to_platforms):
        return False
    return _reaches_concourse(own) or _shares_a_way_in(network, stop, lifts)


def _shares_a_way_in(network: Network, stop: StopIndex, lifts: Sequence[Lift]) -> bool:
    """Lines with a change inside the gates share a concourse, unless a stair lift shows steps."""
    if not all(lift.is_dependable for lift in lifts):
        return False
    return any(
        _reaches_concourse(_serving(network, other, lifts))
        for other, transfer in network.transfers[stop].items()
        if network.stops[other].station is network.stops[stop].station
        and not transfer.out_of_station
    )


def _serving(network: Network, stop: StopIndex, lifts: Sequence[Lift]) -> list[Lift]:
    return [lift for lift in lifts if lift.line_id in ("", network.stops[stop].line.id)]


def _reaches_concourse(lifts: Sequence[Lift]) -> bool:
    return any(
        lift.is_dependable and Level.STREET in lift.levels and Level.CONCOURSE in lift.levels
        for lift in lifts
    )
