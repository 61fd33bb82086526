"""The quiz's questions: real trips for which different presets recommend different routes."""

import random
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from typing import TypeAlias

from core.network.calendar import HOUR_S
from core.network.infrastructure import Station
from core.riders.weights import PRESETS
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.recommender import Recommender

ChoicePair: TypeAlias = tuple[Journey, Journey]

_TRIPS = 60
_HOURS = (8, 8.25, 18, 13)
_HUBS = 8
_LONGEST_S, _MOST_TRANSFERS = HOUR_S, 3  # a trip that the rider can picture


def choice_pairs(recommender: Recommender) -> list[ChoicePair]:
    """Pairs of journeys for one trip. Seeded, so the same for every rider and after a restart."""
    network = recommender.network
    stations = list(network.stations.values())
    days = recommender.days.samples() if len(stations) > 1 else []
    hubs = sorted(stations, key=lambda station: -len(network.stops_at[station]))[:_HUBS]
    draw = random.Random(0)
    pairs: list[ChoicePair] = []
    for trip in range(_TRIPS if days else 0):
        time = days[0].moment(round(_HOURS[trip % len(_HOURS)] * HOUR_S))
        query = Query(draw.choice(stations), draw.choice(hubs), time)
        # The routes offered under any of the presets.
        by_route = {
            journey.route: journey
            for weights in PRESETS.values()
            for journey in recommender.recommend(replace(query, weights=weights)).journeys
            if journey.duration_s <= _LONGEST_S
            and journey.transfers <= _MOST_TRANSFERS
            and _is_comparable(journey)
        }
        # A question shows no fares, so its answer must not turn on one.
        pairs += (
            (first, second)
            for first, second in combinations(by_route.values(), 2)
            if first.premium == second.premium
        )
    return pairs


def by_trip(pairs: Iterable[ChoicePair]) -> list[list[ChoicePair]]:
    """The pairs of each trip, in their order. A trip and its way back are one."""
    trips: dict[frozenset[Station], list[ChoicePair]] = {}
    for pair in pairs:
        legs = pair[0].legs
        ends = frozenset((legs[0].board.station, legs[-1].alight.station))
        trips.setdefault(ends, []).append(pair)
    return list(trips.values())


def _is_comparable(journey: Journey) -> bool:
    """Beside rides with crowding data, one without any would count as empty."""
    return not journey.has_loads or all(leg.load is not None for leg in journey.legs)
