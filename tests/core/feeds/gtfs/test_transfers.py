"""transfers.txt as the reference defines it, and what is inferred beside it."""

from datetime import date, datetime
from itertools import product
from random import Random

import pytest

from core import load_recommender
from core.advice.station_board import platforms
from tests.core.feeds.gtfs.feeds import city, write_feed

TUESDAY = date(2026, 12, 22)
HEADER = (
    "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,"
    "from_trip_id,to_trip_id\n"
)
STOPS = "stop_id,stop_name,stop_lat,stop_lon\n"
TWO_HALVES = "1 a: Ash 8:00, Elm 8:10\n2 b: Yew 8:30, Oak 8:40"


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def trains(network, day=TUESDAY):
    return {trip.id: trip for trip in network.schedule.trips(day)}


def change(network, arriving, leaving):
    """The transfer from one train's last stop to another's first."""
    return network.transfers[arriving.pattern.stops[-1]].get(leaving.pattern.stops[0])


def calls(network, trip):
    return " ".join(dict.fromkeys(network.stops[stop].id for stop in trip.pattern.stops))


def apart(metres):
    return STOPS + f"Ash,Ash,51,8\nOak,Oak,52,8\nElm,Elm,50,8\nYew,Yew,{50 + metres / 111_200},8"


@pytest.mark.parametrize("seed", range(8))
def test_every_connection_is_made_or_missed_as_its_most_specific_rule_says(seed):
    random = Random(seed)
    arriving = {f"a{n}": (random.choice("PQ"), 480 + 4 * n) for n in range(12)}
    leaving = {f"b{n}": (random.choice("RS"), 481 + 4 * n) for n in range(12)}
    rows = [f"{r} {id_}: Ash {clock(at - 9)}, Hub {clock(at)}" for id_, (r, at) in arriving.items()]
    rows += [f"{r} {id_}: Hub {clock(at)}, Oak {clock(at + 9)}" for id_, (r, at) in leaving.items()]
    # The reference's order, from the least specific, with one of each pair of equal rank.
    kinds = ["all all", "route all", "route route", "all trip", "trip route", "trip trip"]
    rules = {}
    for kind in kinds:
        for _ in range(30 if kind == "trip trip" else 2):
            ends = tuple(
                {"all": ("", ""), "route": (side[id_][0], ""), "trip": ("", id_)}[by]
                for by, side in zip(kind.split(), (arriving, leaving), strict=True)
                for id_ in [random.choice(list(side))]
            )
            rules[ends] = random.choice([(1, ""), (2, 120), (2, 600), (3, "")])
    listed = [
        f"Hub,Hub,{kind},{time_s},{start[0]},{end[0]},{start[1]},{end[1]}"
        for (start, end), (kind, time_s) in rules.items()
    ]
    random.shuffle(listed)
    network = city("\n".join(rows), transfers=HEADER + "\n".join(listed)).network
    trips = trains(network)
    for one, other in product(arriving, leaving):
        kind, time_s = [
            rule
            for (start, end), rule in rules.items()
            if {*start} <= {"", one, arriving[one][0]} and {*end} <= {"", other, leaving[other][0]}
        ][-1]
        gap_s = 60 * (leaving[other][1] - arriving[one][1])
        transfer = change(network, trips[one], trips[other])
        is_made = transfer is not None and transfer.walk_s <= gap_s
        assert is_made == (kind != 3 and (time_s or 0) <= gap_s), (one, other)


def test_a_day_of_guaranteed_connections_needs_few_stops():
    times = range(300, 1400, 2)
    rows = [f"1 a{at}: Ash {clock(at - 9)}, Hub {clock(at)}" for at in times]
    rows += [f"2 b{at}: Hub {clock(at)}, Oak {clock(at + 9)}" for at in times]
    rules = HEADER + "\n".join(f"Hub,Hub,1,,,,a{at},b{at}" for at in times)
    network = city("\n".join(rows), transfers=rules).network
    trips = trains(network)
    assert len(network.stops) <= 8
    for at in times[:-1]:
        assert change(network, trips[f"a{at}"], trips[f"b{at}"]).walk_s == 0
        assert change(network, trips[f"a{at}"], trips[f"b{at + 2}"]).walk_s == 180


def test_a_rule_for_one_route_spares_the_rest_of_its_line():
    network = city(
        "x a: Ash 8:00, Hub 8:10\ny b: Ash 8:01, Hub 8:11\nz c: Hub 8:20, Oak 8:30",
        routes="route_id,route_short_name,route_type\nx,Red,1\ny,Red,1\nz,Blue,1",
        transfers=HEADER + "Hub,Hub,3,,x,z,,",
    ).network
    a, b, c = trains(network).values()
    assert (change(network, a, c), change(network, b, c).walk_s) == (None, 180)
    stored = network.segment_id(a.pattern.stops)
    assert set(network.segments(stored)) == {a.pattern.stops, b.pattern.stops}


@pytest.mark.parametrize(("second", "walk_s"), [("Yew", 180), ("Ash", 0)])
def test_a_change_at_one_stop_takes_time_unless_the_lines_share_track(second, walk_s):
    network = city(f"1 a: Ash 8:00, Hub 8:10\n2 b: Hub 8:20, {second} 8:30, Oak 8:40").network
    assert change(network, *trains(network).values()).walk_s == walk_s


@pytest.mark.parametrize(
    "files",
    [
        {"transfers": HEADER + ",,4,,,,a,b\n,,4,,,,a,c"},
        {"trips_txt": "route_id,trip_id,service_id,block_id\n1,a,S,k\n1,b,S,k\n1,c,S,k"},
    ],
)
def test_a_dividing_train_is_ridden_either_way_and_boarded_once(files):
    metro = city(
        "1 a: Ash 8:00, Hub 8:10\n1 b: Hub 8:12, Oak 8:20\n1 c: Hub 8:14, Yew 8:25", **files
    )
    network = metro.network
    ways = {calls(network, trip): trip.feed_ids for trip in trains(network).values()}
    assert ways == {"Ash Hub Oak": ((0, "a"), (1, "b")), "Ash Hub Yew": ((0, "a"), (1, "c"))}
    now = datetime(2026, 12, 22, 7, 55, tzinfo=network.timezone)
    for name, count in {"Ash": 1, "Hub": 2}.items():
        boards = platforms(metro.days.on(TUESDAY), network.stations[name], now)
        assert sum(len(board.coming) for board in boards) == count


def test_both_portions_of_a_joining_train_run_through():
    network = city(
        "1 a: Ash 8:00, Hub 8:10\n1 b: Yew 8:01, Hub 8:12\n1 c: Hub 8:14, Oak 8:25",
        transfers=HEADER + ",,4,,,,a,c\n,,4,,,,b,c",
    ).network
    ways = {calls(network, trip): trip.repeats for trip in trains(network).values()}
    assert ways == {"Ash Hub Oak": set(), "Yew Hub Oak": {1}}


@pytest.mark.parametrize(
    "files",
    [
        {"transfers": HEADER + ",,4,,,,a,b"},
        {"trips_txt": "route_id,trip_id,service_id,block_id\n1,a,S,k\n1,b,S,k"},
    ],
)
def test_a_train_runs_through_into_the_next_service_day(files):
    network = city("1 a: Ash 23:50, Hub 24:05\n1 b: Hub 0:07, Oak 0:20", **files).network
    through = trains(network)["a"]
    assert calls(network, through) == "Ash Hub Oak"
    assert (through.timing.arrivals_s[-1], through.feed_id_at(1)) == (1800, "b")
    assert calls(network, trains(network, date(2027, 12, 31))["a"]) == "Ash Hub"


@pytest.mark.parametrize(
    ("metres", "files", "transfer"),
    [
        (300, {}, (372, True, True)),
        (300, {"transfers": HEADER + "Ash,Ash,2,120"}, (372, True, True)),
        (300, {"transfers": HEADER + "Elm,Yew,2,120"}, (120, False, False)),
        (300, {"transfers": HEADER + "Elm,Yew,3"}, None),
        (300, {"feed_info": "feed_publisher_name,feed_lang\nmetrobot,en"}, None),
        (1000, {}, None),
    ],
)
def test_a_walk_is_inferred_unless_the_feed_says_otherwise(metres, files, transfer):
    network = city(TWO_HALVES, stops=apart(metres), **files).network
    assert change(network, *trains(network).values()) == transfer


def test_no_walk_is_inferred_across_a_barrier():
    folder = write_feed(TWO_HALVES, stops=apart(300))
    (folder / "barriers.csv").write_text(
        "barrier_id,lat,lon\nRiver,50.001,7.99\nRiver,50.001,8.01\n"
    )
    network = load_recommender(folder).network
    assert change(network, *trains(network).values()) is None


def test_no_walk_is_inferred_where_the_trains_are_about_as_quick():
    network = city(
        "1 a: Ash 8:00, Elm 8:10, Oak 8:12\n2 b: Oak 8:20, Yew 8:22", stops=apart(500)
    ).network
    assert not network.linked(network.stations["Elm"])
