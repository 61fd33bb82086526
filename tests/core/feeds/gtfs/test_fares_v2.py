from datetime import timedelta

import pytest

from tests.core.feeds.gtfs.feeds import ALWAYS
from tests.core.feeds.gtfs.priced import THROUGH, fares, priced_feed, warned_rows
from tests.timetables import TUESDAY

HEADERS = {
    "fare_products": "fare_product_id,amount,currency,fare_media_id,rider_category_id",
    "fare_leg_rules": "fare_product_id,leg_group_id,network_id,from_area_id,to_area_id,"
    "from_timeframe_group_id,to_timeframe_group_id",
    "fare_transfer_rules": "from_leg_group_id,to_leg_group_id,fare_transfer_type,fare_product_id,"
    "transfer_count,duration_limit,duration_limit_type",
    "fare_leg_join_rules": "from_network_id,to_network_id,from_stop_id,to_stop_id",
    "fare_media": "fare_media_id,fare_media_name",
    "rider_categories": "rider_category_id,is_default_fare_category",
    "route_networks": "route_id,network_id",
    "stop_areas": "stop_id,area_id",
    "timeframes": "timeframe_group_id,start_time,end_time,service_id",
    "fare_attributes": "fare_id,price,currency_type",
    "fare_rules": "fare_id,route_id",
}
PRODUCTS = "p1,1,USD p2,2,USD p3,3,USD p5,5,USD off,-0.5,USD euro,1,EUR"
AREAS = "A,in B,in C,in D,out E,out"


def feed(leg_rules, *, priorities=False, **files):
    """The rows of fare tables are parted by spaces."""
    headers = HEADERS | {
        "fare_leg_rules": HEADERS["fare_leg_rules"] + ",rule_priority" * priorities
    }
    files = {"fare_products": PRODUCTS, "fare_leg_rules": leg_rules, "stop_areas": AREAS} | files
    return priced_feed(
        **{
            name: "\n".join([headers[name], *text.split()]) if name in headers else text
            for name, text in files.items()
        }
    )


@pytest.mark.parametrize(
    ("rules", "priorities", "expected"),
    [
        ("p2,,m p5,,r", False, "2.00 2.00 5.00 9.00"),
        ("p2,,m", False, "2.00 2.00 none none"),
        ("p2,,m euro,,r", False, "2.00 2.00 1.00 none"),
        ("p1 p5,,r", False, "1.00 1.00 5.00 7.00"),
        ("p1 p5,,r", True, "1.00 1.00 1.00 3.00"),
        ("p1 p5,,r,,,,,1", True, "1.00 1.00 5.00 7.00"),
        ("p1,,,in,in p3,,,in,out p2,,,out,out", False, "1.00 3.00 2.00 6.00"),
        ("p1 p3,,,in,out", False, "none 3.00 none none"),
        ("p1 p3,,,in,out,,,1", True, "1.00 3.00 1.00 5.00"),
    ],
)
def test_a_leg_is_matched_by_network_and_areas(rules, priorities, expected):
    assert fares(feed(rules, priorities=priorities), "AC CD DE AE") == expected


def test_networks_may_come_from_their_own_table():
    routes = "route_id,route_short_name,route_type\n1,1,1\n2,2,1\n3,3,1"
    folder = feed("p2,,x p5,,y", routes=routes, route_networks="1,x 2,y")
    assert fares(folder, "AC CD DE") == "2.00 5.00 none"


def test_a_platform_is_in_its_stations_area_unless_it_has_its_own():
    stops = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n" + "\n".join(
        f"s{stop},{stop},{31 + n / 50},121,1,\n{stop},{stop},{31 + n / 50},121,0,s{stop}"
        for n, stop in enumerate("ABCDE")
    )
    folder = feed("p1,,,in p3,,,out", stops=stops, stop_areas="sA,in sB,in B,out")
    assert fares(folder, "AC BC") == "1.00 3.00"


def test_there_is_no_fare_where_the_areas_are_missing():
    folder = feed("p1 p5,,,airport", stop_areas="")
    assert fares(folder, "AC") == "none"
    assert warned_rows(folder) == ["fare_leg_rules.txt, row 3"]


@pytest.mark.parametrize(
    ("rule", "frame", "expected"),
    [
        ("t,", "8:00:00,8:05:00,S", "3.00 1.00"),
        (",t", "8:10:00,9:00:00,S", "3.00 3.00"),
        (",t", "8:00:00,8:10:00,S", "1.00 1.00"),
        ("t,", ",,S", "3.00 3.00"),
        ("t,", ",,sundays", "1.00 1.00"),
        ("t,", "soon,9:00:00,S", "none none"),
        ("t,", ",,unlisted", "none none"),
    ],
)
def test_a_timeframe_holds_from_its_start_until_its_end_on_its_days(rule, frame, expected):
    calendar = f"{ALWAYS}\nsundays,0,0,0,0,0,0,1,20260101,20271231"
    folder = feed(
        f"p1 p3,,,,,{rule},1", priorities=True, timeframes=f"t,{frame}", calendar=calendar
    )
    assert fares(folder, "AC BC") == expected


def test_after_midnight_a_timeframe_goes_by_the_new_date():
    folder = feed(
        "p1 p3,,,,,t,,1",
        priorities=True,
        runs="1 late: A 23:58, B 24:05, C 24:10",
        timeframes="t,0:00:00,1:00:00,next",
        calendar_dates=f"service_id,date,exception_type\nnext,{TUESDAY + timedelta(1):%Y%m%d},1",
    )
    assert fares(folder, "AC BC", at="23:55") == "1.00 3.00"


@pytest.mark.parametrize(
    ("products", "expected"),
    [
        ("x,3,USD,,grown x,1,USD,,young", "3.00"),
        ("x,1,USD,,young", "none"),
        ("x,3,USD,cash x,2.5,USD,card", "2.50"),
        ("x,3,USD,cash x,1,USD,lift", "3.00"),
        ("x,3,USD senior,1,USD", "3.00"),
        ("day_pass,6,USD", "none"),
    ],
)
def test_the_product_is_an_adults_cheapest_single_fare(products, expected):
    folder = feed(
        " ".join(row.split(",")[0] for row in products.split()),
        fare_products=products,
        rider_categories="grown,1.0 young,0",  # as a data frame may save 1
        fare_media="cash,Cash card,Card lift,Reduced",
    )
    assert fares(folder, "AC") == expected


def test_a_cash_fare_does_not_earn_a_cards_transfer():
    products = "x,2,USD,cash x,2.5,USD,card change,0,USD,card rail,5,USD,app"
    folder = feed("x,g,m rail,h,r", fare_products=products, fare_transfer_rules="g,g,0,change,-1")
    assert fares(folder, "AC AD CE AE") == "2.00 2.50 7.00 none"


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("g,g,0,,-1", "2.00 2.00"),
        ("g,g,0,p1,-1", "3.00 4.00"),
        ("g,g,1,off,-1", "3.50 5.00"),
        ("g,g,2,p3,-1", "3.00 6.00"),
        ("g,g,0,,1", "2.00 4.00"),
        ("g,g,0,p1,1 g,g,0,,2", "3.00 3.00"),
        (",,0", "2.00 2.00"),
        ("g,g,0,,-1,1500,0", "2.00 4.00"),
        ("g,g,0,,-1,1499,0", "4.00 6.00"),
        ("g,g,0,,-1,900,1", "2.00 4.00"),
        ("g,g,0,,-1,899,1", "4.00 6.00"),
        ("g,g,0,,-1,300,2", "2.00 4.00"),
        ("g,g,0,,-1,299,2", "4.00 6.00"),
        ("g,g,0,,-1,900,3", "2.00 4.00"),
        ("g,g,0,,-1,899,3", "4.00 6.00"),
        ("g,g,7", "none none"),
        ("g,g,0,,-1,900", "none none"),
        ("g,g,0,unlisted,-1", "none none"),
    ],
)
def test_transfers_are_charged_by_type_count_and_time(rules, expected):
    assert fares(feed("p2,g", fare_transfer_rules=rules), "AC AD AE") == f"2.00 {expected}"


def test_a_transfer_that_replaces_both_fares_keeps_what_was_paid_before():
    assert fares(feed("p2,g,m p5,h,r", fare_transfer_rules="g,h,2,p3"), "CE AE") == "3.00 5.00"


@pytest.mark.parametrize(
    ("join", "expected"),
    [("m,m", "3.00"), ("m,m,C,C", "3.00"), ("m,m,B,B", "4.00"), ("r,r", "4.00"), ("m,m,C", "none")],
)
def test_joined_legs_are_priced_from_end_to_end(join, expected):
    assert fares(feed("p1,,m,in,in p3,,m,in,out", fare_leg_join_rules=join), "AD") == expected


def test_a_through_train_is_one_leg_within_a_network():
    assert fares(feed("p1,,m,in,in p3,,m,in,out", trips_txt=THROUGH), "AD") == "3.00"


def test_version_1_prices_only_the_routes_that_version_2_omits():
    old = {"fare_attributes": "f,2,USD g,7,USD", "fare_rules": "f,1 f,2 g,3"}
    assert fares(feed("p2,,m", **old), "DE CE") == "7.00 9.00"
    assert fares(feed("p3,,m,in,in", **old), "AC CD DE") == "3.00 none 7.00"
    assert fares(feed("p3,,m", **old), "CE") == "none"


@pytest.mark.parametrize(
    ("rules", "files", "row"),
    [
        ("unlisted,,r", {}, "fare_leg_rules.txt, row 4"),
        ("p1,,r,,,never", {}, "fare_leg_rules.txt, row 4"),
        ("x,,r", {"fare_products": f"{PRODUCTS} x,free,USD"}, "fare_products.txt, row 8"),
    ],
)
def test_a_spoiled_rule_is_a_warning_and_no_other_stands_in_for_it(rules, files, row):
    folder = feed(f"p2,,m p5,,r {rules}", **files)
    assert fares(folder, "AC DE") == "2.00 none"
    assert warned_rows(folder) == [row]
