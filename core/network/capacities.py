"""How many riders a line's trains are rated for, where the network's files do not say."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace

from core.errors import InputError
from core.network.infrastructure import DEFAULT_CAPACITY, MAX_CAPACITY, LineId
from core.network.model import Network

_LINES_NAMED = 12


def with_capacities(network: Network, capacities: Mapping[LineId, int]) -> Network:
    """A copy of the network in which a train of each of these lines is rated for so many riders."""
    if not capacities:
        return network
    for line_id, capacity in capacities.items():
        if not 1 <= capacity <= MAX_CAPACITY:
            raise InputError(
                f"A capacity of {capacity:,} for line {line_id} is out of range. Give the rated "
                f"riders of one whole train, from 1 to {MAX_CAPACITY:,}."
            )
    revised = network.revised(
        lines=[
            replace(network.lines[line_id], capacity=capacity, is_capacity_assumed=False)
            for line_id, capacity in capacities.items()
        ]
    )
    basis = f"{network.fingerprint} {sorted(capacities.items())}"
    return replace(revised, fingerprint=hashlib.sha256(basis.encode()).hexdigest()[:16])


def capacity_warning(network: Network) -> str | None:
    """A message that names the lines whose capacity is only assumed. None if there are none."""
    assumed = [line.id for line in network.lines.values() if line.is_capacity_assumed]
    if not assumed:
        return None
    more = f" and {len(assumed) - _LINES_NAMED} more" * (len(assumed) > _LINES_NAMED)
    return (
        f"No capacity is given for line{'s' * (len(assumed) > 1)} "
        f"{', '.join(assumed[:_LINES_NAMED])}{more}. Loads built from taps or counts take a train "
        f"there to hold {DEFAULT_CAPACITY:,} riders, and are as wrong as that is. Give `crowding "
        "build` --capacity, or write capacities.csv in the folder that METROBOT_OVERRIDES names: "
        "see docs/gtfs.md."
    )
