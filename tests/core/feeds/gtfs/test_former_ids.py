"""What 0.1 stored and sent, under the ids that it gave a feed's routes, still resolves."""

from pathlib import Path

import pytest

from bot.buttons.fields import station_or_line_of
from core import StationSearch, load_network, load_recommender
from core.crowding.alert_scope import AlertScope
from core.crowding.forecast import CrowdingForecast
from tests.core.feeds.gtfs.feeds import write_feed
from tests.timetables import best

BUTTON_CODE = "l3JTSX"  # what 0.1 put on a button for the line Y_QV_R
DELHI_ROUTES = (
    "R_SP G_DD P_MS M_JB R_RD V_KB R_RS Y_HQ G_IB A_ND V_KR B_DN B_DV Y_QV A_NN G_KB O_DN Y_HS"
)


def small_feed():
    return write_feed(
        """a t: 1 8:00, 2 8:05, 3 8:10
        b u: 3 8:00, 2 8:05, 1 8:10
        c v: 3 8:20, 2 8:25""",
        routes="""route_id,route_short_name,route_long_name,route_type
        a,Y_QV,YELLOW_1 to 3,1\nb,Y_QV_R,YELLOW_3 to 1,1\nc,Y_HS_R,YELLOW_3 to 2,1""",
    )


def assert_resolves(feed, start, end):
    """In 0.1, the line Y_QV_R ran from stop `start` to stop `end` in its direction 0."""
    Path("loads.csv").write_text(
        "day,line,from_stop,to_stop,train_from,train_to,basis,t0800\n"
        f"workday,Y_QV_R,{start},{end},,,measured,90\nworkday,Y_HS_R,{start},{end},,,measured,70\n"
    )
    metro = load_recommender(feed, "loads.csv")
    network, loads = metro.network, metro.days.loads
    yellow = StationSearch(network).line("yellow line")
    assert (yellow.name, yellow.colour) == ("Yellow Line", "#FFD100")
    assert network.lines["Y_QV_R"] is yellow is StationSearch(network).line("Y_QV_R")
    assert "Y_QV_R" in network.revised().lines
    assert station_or_line_of(BUTTON_CODE, network) is yellow

    segment = network.segment(("Y_QV_R", start, end))
    assert [key.segment for key in loads.keys] == [segment]
    assert loads.percents.max() == 80

    forecast = CrowdingForecast(metro.days.samples()[0])
    for former, is_covered in (("Y_QV_R", True), ("Y_QV", False)):
        rows = forecast.rows(AlertScope(former, direction=0))
        assert rows
        assert (forecast.profile.rows[segment] in rows) == is_covered
    return network


def test_the_former_ids_of_a_small_feed_resolve():
    network = assert_resolves(small_feed(), "3", "2")
    assert list(network.lines) == ["Yellow"]
    with pytest.raises(KeyError):
        network.lines["Y_XX"]


def test_delhis_former_ids_resolve(shared_data):
    network = assert_resolves(shared_data / "gtfs" / "delhi-2023.zip", "44", "45")
    assert len(network.lines) == 11
    for route in DELHI_ROUTES.split():
        assert network.lines[route] is network.lines[f"{route}_R"]
        assert network.lines[route].name[0] == route[0]


@pytest.mark.parametrize("second_route", ["1", "2"])
def test_near_namesakes_that_no_transfer_names_keep_their_ids_and_gain_a_walk(second_route):
    stops = """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
        A,A,31,121
        B,B,31.3,121
        P,Park,31.1,121,1
        Q,Park,31.105,121,1
        P1,Park,31.1,121,0,P
        Q1,Park,31.105,121,0,Q"""
    feed = write_feed(
        f"1 x: A 8:00, P1 8:10\n{second_route} y: Q1 8:24, B 8:30",
        stops=stops,
        transfers="from_stop_id,to_stop_id,transfer_type,min_transfer_time\nA,A,2,60",
    )
    metro = load_recommender(feed)
    assert set(metro.network.stations) == {"A", "B", "P", "Q"}
    assert best(metro, "A B at 08:00").endswith("B 08:30")


def test_the_station_tables_may_name_a_line_by_a_former_id():
    feed = small_feed()
    (feed / "step_free.csv").write_text("line_id,step_free\nY_QV,no")
    (feed / "toilets.csv").write_text("station_id,line_id,gates\n2,Y_QV,inside")
    network = load_network(feed)
    assert network.step_free.entering == {0: False, 1: False, 2: False}
    assert network.facilities["2"].toilets[0].line_id == "Yellow"


def test_a_former_direction_is_read_as_the_trains_is():
    feed = small_feed()
    for one in ("1", "1.0"):
        (feed / "trips.txt").write_text(
            f"route_id,trip_id,service_id,direction_id\na,t,S,0\nb,u,S,{one}\nc,v,S,0"
        )
        yellow = load_network(feed).lines["Yellow"]
        assert [yellow.direction_of(former, 1) for former in ("Y_QV_R", "Y_HS_R")] == [1, 0]
