"""A walk between stations that the feed does not give counts as one more transfer."""

import pytest

from bot.buttons.fields import pack_terms, unpack_terms
from core import Weights
from core.riders.weights import Terms
from tests.timetables import query_of, recommender_of

TWO_WAYS = """
    1: A 08:00, B 08:05, C 08:10
    2: X 08:10, D 08:20
    3: C 08:15, D 08:25
    inferred B X 4
"""


@pytest.mark.parametrize(("gamma", "walks", "time_cost"), [(0, 1, 20), (4, 1, 28), (6, 0, 31)])
def test_an_inferred_walk_counts_gamma_once_more(gamma, walks, time_cost):
    metro = recommender_of(TWO_WAYS)
    query = query_of(metro, "A D at 08:00", weights=Weights(1, 0, 1, 2, gamma))
    journey = metro.recommend(query).journeys[0]
    assert (journey.transfers, journey.inferred_walks, journey.time_cost) == (1, walks, time_cost)


def test_a_button_keeps_the_count():
    terms = Terms(10, 2, 3, transfers=2, inferred_walks=1)
    assert unpack_terms(pack_terms(terms)) == terms
