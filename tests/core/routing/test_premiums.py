from dataclasses import replace

import pytest

from core import Preference, Weights
from tests.timetables import Premiums, network_of, query_of, recommender_on

EXPRESS_OR_LOCAL = "X: A 08:00, B 08:10\n1: A 08:00, B 08:20"


@pytest.mark.parametrize(("delta", "line"), [(0, "X"), (1.9, "X"), (2.1, "1")])
def test_a_premium_is_paid_only_where_it_saves_more_than_its_minutes(delta, line):
    metro = recommender_on(replace(network_of(EXPRESS_OR_LOCAL), fares=Premiums({(0, 1): 5})))
    query = query_of(metro, "A B at 08:00", weights=Weights(1, 0, 1, 2, 0, delta))
    winners = metro.recommend(query).winners
    assert winners[Preference.BALANCED].legs[0].line.id == line
    assert winners[Preference.FASTEST].premium == 5
