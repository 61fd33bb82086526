"""Real trips on which two routes pull in different ways: the stuff of the quiz."""

import random
from itertools import combinations
from typing import TypeAlias

from core.network.calendar import HOUR_S
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.recommender import Recommender

Dilemma: TypeAlias = tuple[Journey, Journey]

_TRIPS = 40
_HOURS = (8, 8.25, 18, 13)
_LONGEST_S, _MOST_TRANSFERS = HOUR_S, 3  # a trip that the rider can picture


def dilemmas(recommender: Recommender) -> list[Dilemma]:
    """The same for every rider, and from one start to the next."""
    stations = list(recommender.network.stations.values())
    found: list[Dilemma] = []
    draw = random.Random(0)
    days = recommender.days.samples() if len(stations) > 1 else []
    hubs = sorted(stations, key=lambda each: -len(recommender.network.stops_at[each]))[:8]
    for trip in range(_TRIPS if days else 0):
        time = days[0].moment(round(_HOURS[trip % len(_HOURS)] * HOUR_S))
        journeys = recommender.recommend(
            Query(draw.choice(stations), draw.choice(hubs), time)
        ).journeys
        found += combinations(
            (
                each
                for each in journeys
                if each.duration_s <= _LONGEST_S and each.transfers <= _MOST_TRANSFERS
            ),
            2,
        )
    return found
