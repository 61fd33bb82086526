"""Lines and stations by what riders call them, where the feed only implies it."""

import pytest

from core import StationSearch, load_network
from tests.core.feeds.gtfs.feeds import write_feed

ROUTES = "route_id,route_short_name,route_long_name,route_type,route_color\n"


def line_found(text, *routes):
    trips = (f"{row.split(',')[0]} t{n}: A{n} 8:00, B{n} 8:10" for n, row in enumerate(routes))
    feed = write_feed("\n".join(trips), routes=ROUTES + "\n".join(routes))
    line = StationSearch(load_network(feed)).line(text)
    return line and line.name


@pytest.mark.parametrize("route", ["4,,Yellow Line,1,", "4,Y,Yellow,1,"])
def test_a_route_id_is_no_line_number_but_still_finds_its_line_alone(route):
    assert line_found("line 4", route) is None
    assert line_found("4", route) == "Yellow Line"


@pytest.mark.parametrize("text", ["4", "line 4", "L4"])
def test_a_number_in_a_name_beats_a_route_id(text):
    assert line_found(text, "4,Harbour,,1,", "9,Metro L04,,1,") == "Metro L04"


def test_a_route_with_no_name_goes_by_its_id():
    assert line_found("line 4", "4,,,1,") == "4"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("yellow line", "4"),
        ("linha amarela", "4"),
        ("黄线", "4"),
        ("yellow", None),  # a level of crowding
        ("blue line", "1"),  # the metro before the railway
        ("green line", None),  # two fit
        ("red line", "Red Line"),  # a name before a colour
        ("orange line", None),
    ],
)
def test_a_line_is_found_by_its_colour_if_it_alone_fits(text, name):
    routes = (
        *("a,4,,1,FFFF00", "b,1,,1,0455A1", "c,12,,2,133C8D", "d,2,,1,007E5E"),
        *("e,7,,1,", "f,5,,1,00B352", "g,3,,1,EE372F", "h,Red,,1,333333"),
    )
    assert line_found(text, *routes) == name


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Chinatown", ["Market Place"]),
        ("market place chinatown", ["Market Place"]),
        ("Elevator", []),
        ("Dom Pedro II", ["Pedro II"]),
        ("Dom Pedro I", []),
        ("penn station", ["34 St - Penn Station"]),
    ],
)
def test_a_station_is_found_by_its_sign_or_with_more_or_fewer_words(text, found):
    stops = """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
        M,Market Place,31,121,1
        M1,Market Place,31,121,0,M
        E,North door,31,121,2,M
        B,Pedro II,31.1,121
        C,34 St - Penn Station,31.2,121
        D,Pennsylvania Av,31.3,121"""
    pathways = """from_stop_id,to_stop_id,pathway_mode,is_bidirectional,signposted_as
        E,M1,1,1,Market Pl-Chinatown Station
        E,M1,5,1,Elevator to Station"""
    feed = write_feed("1 t: M1 8:00, B 8:05, C 8:10, D 8:15", stops=stops, pathways=pathways)
    assert [one.name for one in StationSearch(load_network(feed)).find(text).stations] == found
