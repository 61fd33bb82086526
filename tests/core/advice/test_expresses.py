from core.advice.expresses import expresses, is_express
from tests.timetables import TUESDAY, query_of, recommender_of


def test_only_a_ride_that_passes_a_station_is_an_express():
    metro = recommender_of("""
        1: A 08:00, B 08:10, C 08:20, D 08:30
        1: A 09:00, C 09:12, D 09:22
    """)
    trips = "A D at 08:00", "A D at 09:00", "C D at 09:00"
    legs = [metro.recommend(query_of(metro, trip)).journeys[0].legs[0] for trip in trips]
    assert [is_express(metro.network, leg) for leg in legs] == [False, True, False]
    leg = legs[0]
    found = expresses(metro.days.on(TUESDAY), leg.line, leg.board.station, leg.alight.station)
    assert [f"{train.departure:%H:%M}" for train in found] == ["09:00"]


def test_line_16_has_expresses_and_the_ring_has_none(shanghai):
    def has_expresses(trip):
        leg = shanghai.recommend(query_of(shanghai, trip)).journeys[0].legs[0]
        day = shanghai.days.on(TUESDAY)
        return bool(expresses(day, leg.line, leg.board.station, leg.alight.station))

    assert has_expresses("龙阳路 滴水湖 at 10:00")
    assert not has_expresses("大连路 临平路 at 10:00")
