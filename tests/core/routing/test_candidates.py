"""What the stored routes find by themselves. A built timetable does not ask the exact search."""

from core.routing.route_tree import route_count, routes_in, tree_of
from core.routing.shortlist import SOME_LUCK, Usual, could_win
from tests.timetables import best, recommender_of


def test_a_short_turn_and_a_train_from_further_on_beat_the_through_train():
    timetable = """
        1: A 08:00, B 08:05, C 08:10 | every 15 until 11:00
        1: B 08:08, C 08:13, D 08:18 | every 15 until 11:00
        1: A 08:10, B 08:15, C 08:20, D 08:25 | every 15 until 11:00
    """
    metro = recommender_of(timetable, is_estimate=True)
    assert best(metro, "A D at 08:00", weights="fastest") == (
        "A 08:00 (1) B 08:05, B 08:08 (1) D 08:18"
    )


def test_an_emptier_route_is_stored_though_three_others_are_shorter():
    rows = [f"{n}: A 08:00 90%, S{n} 08:05, B 08:1{n} | every 5 until 19:00" for n in range(4)]
    rows.append("9: A 08:00 10%, C 08:10, B 08:22 | every 5 until 19:00")
    metro = recommender_of("\n".join(rows), is_estimate=True)
    assert best(metro, "A B at 08:00", weights="comfort") == "A 08:00 (9) B 08:22"
    assert best(metro, "A B at 08:00", weights="comfort", k=3) == "A 08:00 (0) B 08:10"


def test_a_route_is_dropped_only_if_no_luck_and_no_rider_would_make_it_win():
    def direct(riding, load_minutes):
        return Usual(riding, 0, 2, 0, 0, [load_minutes] * 3)

    shortest, nearly, worse = direct(30, 15), direct(32, 20), direct(40, 20)
    emptier, emptier_but_far = direct(40, 5), direct(60, 1)
    kept = could_win([shortest, nearly, worse, emptier, emptier_but_far], SOME_LUCK)
    assert kept == [True, True, False, True, False]


def test_routes_that_begin_alike_share_those_rides_in_the_tree():
    first = (0, 1, 0)
    routes = [(first, (2, 3, 0)), (first, (4, 5, 1), (6, 3, 0)), ((7, 3, 1),)]
    tree = tree_of(routes)
    assert (len(tree), route_count(tree)) == (5, 3)
    assert list(routes_in(tree)) == routes
