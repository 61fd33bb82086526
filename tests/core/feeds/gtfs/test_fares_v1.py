import pytest

from core.city import load_network
from tests.core.feeds.gtfs.priced import THROUGH, TRIPS, fares, priced_feed, warned_rows
from tests.timetables import TUESDAY


def feed(classes, rules="", **files):
    """Rows are parted by spaces."""
    return priced_feed(
        fare_attributes="\n".join(
            ["fare_id,price,currency_type,transfers,transfer_duration,agency_id", *classes.split()]
        ),
        fare_rules="\n".join(
            ["fare_id,route_id,origin_id,destination_id,contains_id", *rules.split()]
        ),
        **files,
    )


@pytest.mark.parametrize(
    ("classes", "rules", "expected"),
    [
        ("f,2,USD", "", "2.00 2.00 2.00"),
        ("f,2,USD,0", "", "2.00 4.00 6.00"),
        ("f,2,USD,1", "", "2.00 2.00 4.00"),
        ("f,2,USD,,900", "", "2.00 2.00 4.00"),
        ("f,2,USD,,899", "", "2.00 4.00 6.00"),
        ("f,2,USD,0 g,2.5,USD", "", "2.00 2.50 2.50"),
        ("f,0,JPY", "", "0 0 0"),
        ("f,2,USD g,5,USD", "f,1 f,2 g,3", "2.00 2.00 7.00"),
        ("f,2,USD", "f,1", "2.00 none none"),
        ("f,2,USD g,3,USD", "f,,a,c g,,a,e", "2.00 none 3.00"),
        ("f,2,USD g,5,USD", "f,,a,c f,,c,d g,,a,d", "2.00 5.00 none"),
        ("f,2,USD g,3,USD", "f,,a,c g,,c", "2.00 5.00 5.00"),
        ("f,2,USD g,3,USD", "f,,,,a f,,,,b f,,,,c g,,,,a g,,,,b g,,,,c g,,,,d", "2.00 3.00 none"),
        ("f,2,USD", "f,,,,a f,,,,c", "none none none"),
        ("f,2,USD airport,9,USD", "airport,3", "2.00 2.00 11.00"),
        ("f,2,USD hop,1,USD", "hop,1", "1.00 2.00 2.00"),
        ("f,2,USD g,5,EUR", "f,1 f,2 g,3", "2.00 2.00 none"),
        ("adult,2,USD child,1,USD", "", "none none none"),
    ],
)
def test_a_journey_pays_for_the_cheapest_tickets_that_cover_it(classes, rules, expected):
    assert fares(feed(classes, rules), "AC AD AE") == expected


def test_a_fare_is_valid_only_on_its_agencys_routes():
    files = {
        "agency": "agency_id,agency_name,agency_timezone\nx,X,Asia/Shanghai\ny,Y,Asia/Shanghai",
        "routes": "route_id,route_short_name,route_type,agency_id\n1,1,1,x\n2,2,1,x\n3,3,1,y",
    }
    assert fares(feed("f,2,USD,,,x g,5,USD,,,y", **files), "AD DE AE") == "2.00 5.00 7.00"


@pytest.mark.parametrize(
    ("classes", "rules", "expected"),
    [("f,2,USD,0", "f,1 f,2", "2.00 2.00"), ("f,2,USD g,3,USD", "f,1 g,2", "2.00 5.00")],
)
def test_a_through_train_makes_no_transfer_but_pays_for_both_routes(classes, rules, expected):
    assert fares(feed(classes, rules, trips_txt=THROUGH), "AC AD") == expected


@pytest.mark.parametrize(
    ("spoiled", "row"),
    [
        ("g,two,USD", "fare_attributes.txt, row 3"),
        ("g,-1,USD", "fare_attributes.txt, row 3"),
        ("g,1,dollars", "fare_attributes.txt, row 3"),
        ("g,1,USD,many", "fare_attributes.txt, row 3"),
        ("g,1,USD g,3,USD", "fare_attributes.txt, row 4"),
        ("", "fare_rules.txt, row 4"),
    ],
)
def test_a_spoiled_fare_is_a_warning_and_no_other_stands_in_for_it(spoiled, row):
    folder = feed(f"f,2,USD {spoiled}", "f,1 f,3 g,3")
    assert fares(folder, "AC DE") == "2.00 none"
    assert warned_rows(folder) == [row]


def test_a_table_without_its_columns_does_not_stop_the_feed():
    folder = priced_feed(fare_attributes="fare_id,cost\nf,2")
    assert fares(folder, "AC") == "none"
    assert "fare_attributes.txt has no column named price" in warned_rows(folder)[0]


def test_only_the_dearer_of_two_lines_between_the_same_stations_has_a_premium():
    runs = f"{TRIPS}4 express: A 8:00, C 8:04, E 8:09"
    routes = "route_id,route_short_name,route_type\n1,1,1\n2,2,1\n3,3,1\n4,4,1"
    network = load_network(feed("f,2,USD g,9.5,USD", "g,4", runs=runs, routes=routes))
    stops = [(stop.line.id, stop.id) for stop in network.stops]
    express = stops.index(("4", "A")), stops.index(("4", "C"))
    assert network.fares.premiums(TUESDAY) == {express: 7.5}
