import pytest

from core import Preference, Weights
from tests.timetables import query_of, recommender_of, text_of


def test_the_costs_follow_the_formula_with_a_dwell_in_the_segment_after_it():
    metro = recommender_of("""
        1: A 08:01 50%, B 08:05-08:06 100%, X 08:10
        2: X 08:15 20%, C 08:25
    """)
    query = query_of(metro, "A C at 08:00", weights=Weights(0.4, 0.6, 2, 1.5))
    (journey,) = metro.recommend(query).journeys
    time_cost, crowding_cost = 1 + 19 + (2 + 3) ** 2, (0.5 * 4 + 1.0 * 5 + 0.2 * 10) ** 1.5
    assert (journey.time_cost, journey.crowding_cost) == pytest.approx((time_cost, crowding_cost))
    assert journey.impedance == pytest.approx(0.4 * time_cost + 0.6 * crowding_cost)
    assert journey.red_s == 5 * 60


def test_each_preference_has_its_own_winner_and_the_best_is_listed_first():
    metro = recommender_of("""
        1: A 08:00 100%, X 08:08
        2: X 08:10 100%, B 08:20
        3: A 08:00 90%, B 08:30
        4: A 08:00 10%, Y 08:10
        5: Y 08:20 10%, B 08:34
        6: A 08:00 15%, Z 08:10
        7: Z 08:12 15%, B 08:24
    """)
    found = metro.recommend(query_of(metro, "A B at 08:00"))
    assert {preference: text_of(each) for preference, each in found.winners.items()} == {
        Preference.BALANCED: "A 08:00 (6) Z 08:10, Z 08:12 (7) B 08:24",
        Preference.FASTEST: "A 08:00 (1) X 08:08, X 08:10 (2) B 08:20",
        Preference.LEAST_CROWDED: "A 08:00 (4) Y 08:10, Y 08:20 (5) B 08:34",
        Preference.FEWEST_TRANSFERS: "A 08:00 (3) B 08:30",
    }
    assert list(found.journeys) == list(found.winners.values())


def test_a_route_that_wins_everything_is_listed_once():
    metro = recommender_of("""
        1: A 08:00, B 08:10
        2: A 08:00, C 08:05, B 08:12
    """)
    found = metro.recommend(query_of(metro, "A B at 08:00"))
    assert [text_of(each) for each in found.journeys] == ["A 08:00 (1) B 08:10"]
