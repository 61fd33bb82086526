from dataclasses import replace

from core.places.walks import direct_walk_s, locate

BUND, LUJIAZUI = (31.240, 121.486), (31.240, 121.497)


def test_a_position_far_from_every_station_has_no_location(shanghai):
    assert locate(shanghai.network, (30.72, 121.34)) is None


def test_a_barrier_stops_a_direct_walk(shanghai):
    assert direct_walk_s(shanghai.network, BUND, LUJIAZUI) is None
    unbarred = replace(shanghai.network, barriers=())
    assert 17 * 60 < direct_walk_s(unbarred, BUND, LUJIAZUI) < 19 * 60


def test_a_walk_goes_round_the_bend_of_a_barrier(shanghai):
    bend = [(31.23, 121.489), (31.241, 121.49), (31.23, 121.491)]
    assert direct_walk_s(replace(shanghai.network, barriers=[bend]), BUND, LUJIAZUI) > 0
