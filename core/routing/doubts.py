"""What a rider who takes no steps cannot be sure of."""

from collections.abc import Sequence
from itertools import pairwise

from core.network.model import Network
from core.routing.journey import Doubts, Leg


def doubts_of(network: Network, legs: Sequence[Leg]) -> Doubts:
    """The stations and trains of these legs that no source calls step-free, each once."""
    known, first, last = network.step_free, legs[0], legs[-1]
    stations = [] if known.entering.get(first.ride.board) else [first.board.station]
    for before, after in pairwise(legs):
        if not known.is_sure_of(before.ride.alight, after.ride.board):
            stations += [before.alight.station, after.board.station]
    if not known.leaving.get(last.ride.alight):
        stations.append(last.alight.station)
    lines = [
        leg.line for leg in legs if not (leg.pattern.is_step_free or leg.line.id in known.lines)
    ]
    return Doubts(tuple(dict.fromkeys(stations)), tuple(dict.fromkeys(lines)))
