import pytest

from core import InputError, StationSearch, load_network
from core.feeds.findings import Findings
from tests.core.feeds.gtfs.feeds import city, write_feed
from tests.timetables import best

CROSSING = "1 x: A 8:00, P1 8:10\n2 y: Q1 8:14, B 8:20\n2 z: Q1 8:24, B 8:30"
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id\n"


def stops(p="P", q="Q", q_lat=31.101, parents=True):
    return f"""stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
        A,A,31,121
        B,B,31.3,121
        P,{p},31.1,121,1
        Q,{q},{q_lat},121,1
        P1,{p},31.1,121,0,{"P" * parents}
        Q1,{q},{q_lat},121,0,{"Q" * parents}"""


def test_a_transfer_between_parents_holds_for_their_platforms():
    metro = city(CROSSING, stops=stops(), transfers=TRANSFERS + "P,Q,2,300")
    assert best(metro, "A B at 08:00") == "A 08:00 (1) P 08:10, Q 08:24 (2) B 08:30"


@pytest.mark.parametrize("precise", ["P1,Q1,2,60", "P,Q,2,60,1,2", "P1,Q1,1"])
def test_the_more_precise_rule_wins(precise):
    metro = city(CROSSING, stops=stops(), transfers=f"{TRANSFERS}{precise}\nP,Q,2,300")
    assert best(metro, "A B at 08:00").endswith("B 08:20")


def test_a_forbidden_transfer_is_not_made_even_within_a_station():
    metro = city(CROSSING, stops=stops("X", "X", parents=False), transfers=TRANSFERS + "P1,Q1,3")
    assert best(metro, "A B at 08:00") == "no service"


@pytest.mark.parametrize(
    ("p", "q", "said"),
    [
        ("Park_1", "Park (Line 2)", "stations from stops of one name"),
        ("Park", "Museum", "walks between stations"),
    ],
)
def test_without_parents_or_transfers_interchanges_are_inferred_and_said_to_be(p, q, said):
    assert best(city(CROSSING, stops=stops(p, q, parents=False)), "A B at 08:00").endswith(
        "B 08:20"
    )
    findings = Findings()
    load_network("feed", findings=findings)
    assert said in " ".join(findings.notes)


def test_two_stations_of_one_name_far_apart_are_two_with_no_transfer():
    metro = city(CROSSING, stops=stops("Park", "Park", q_lat=31.19, parents=False))
    assert best(metro, "A B at 08:00") == "no service"
    assert len(StationSearch(metro.network).find("Park").stations) == 2


@pytest.mark.parametrize("names", [("Red-N,", "Red-S,"), ("Red,", "Red,"), (",A to C", ",C to A")])
def test_a_route_for_each_direction_is_one_line(names):
    routes = "route_id,route_short_name,route_long_name,route_type\nn,{},1\ns,{},1".format(*names)
    assert (
        len(
            city(
                "n x: A 8:00, B 8:05, C 8:10\ns y: C 8:00, B 8:05, A 8:10", routes=routes
            ).network.lines
        )
        == 1
    )


def test_rail_modes_are_kept_by_default_and_others_by_a_setting():
    feed = write_feed(
        "m x: A 8:00, B 8:10\ne y: B 8:20, C 8:30\nb z: C 8:40, D 8:50",
        routes="route_id,route_type\nm,1\ne,401\nb,3",
    )
    assert list(load_network(feed).lines) == ["m", "e"]
    assert list(load_network(feed, route_types="1, 3").lines) == ["m", "b"]
    assert len(load_network(feed, route_types="all").lines) == 3
    with pytest.raises(InputError, match=r"It has \[1, 3, 401\]"):
        load_network(feed, route_types="4")


def test_translations_by_id_and_by_value_are_names_too():
    translations = """table_name,field_name,language,translation,record_id,field_value
        stops,stop_name,zh-Hans,机场,A,
        stops,stop_name,zh,海滩,,B"""
    search = StationSearch(city("1 x: A 8:00, B 8:10", translations=translations).network)
    assert [search.find(text).stations[0].id for text in ("機場", "haitan")] == ["A", "B"]


def test_a_name_may_fit_two_lines_and_a_line_answers_to_its_route_id():
    routes = "route_id,route_short_name,route_type\nRED,1,2\nBLUE,1,1"
    feed = write_feed("RED x: A 8:00, B 8:10\nBLUE y: C 8:00, D 8:05, E 8:10", routes=routes)
    search = StationSearch(load_network(feed))
    assert [line.id for line in search.lines("line 1")] == ["BLUE", "RED"]
    assert search.line("red line").id == "RED"
