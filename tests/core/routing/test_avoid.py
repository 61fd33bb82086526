from tests.timetables import best, recommender_of

BYPASS = """
    1: A 08:00, B 08:02, C 08:04, D 08:06, E 08:08 | every 5 until 09:00
    2: B 08:05, F 08:10, D 08:14 | every 5 until 09:00
"""


def test_an_avoided_line_is_not_ridden():
    assert best(recommender_of(BYPASS), "B D at 08:00", avoid=["1"]) == "B 08:05 (2) D 08:14"


def test_an_avoided_station_is_gone_round_even_to_reboard_the_same_line():
    metro = recommender_of(BYPASS)
    around = "A 08:00 (1) B 08:02, B 08:05 (2) D 08:14, D 08:16 (1) E 08:18"
    assert best(metro, "A E at 08:00", avoid=["C"]) == around
    assert best(metro, "A E by 08:20", avoid=["C"]) == around


def test_there_is_no_service_where_the_only_way_is_avoided():
    assert best(recommender_of(BYPASS), "A E at 08:00", avoid=["B"]) == "no service"


def test_the_ends_of_the_trip_cannot_be_avoided():
    assert best(recommender_of(BYPASS), "A E at 08:00", avoid=["A", "E"]) == "A 08:00 (1) E 08:08"


def test_the_paper_s_k_shortest_keep_off_what_is_avoided():
    assert best(recommender_of(BYPASS), "B D at 08:00", avoid=["C"], k=3) == "B 08:05 (2) D 08:14"
