from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from core import InputError, StationSearch, load_network, load_recommender
from tests.core.feeds.gtfs.feeds import write_feed
from tests.timetables import best

HEADER = "route_type,route_id,route_short_name,route_long_name,route_desc,route_color"
THERE_AND_BACK = "a t: Ash 8:00, Elm 8:05, Oak 8:10\nb u: Oak 9:00, Elm 9:05, Ash 9:10"
BRANCHES = "a t: Ash 8:00, Elm 8:05, Oak 8:10\nb u: Ash 9:00, Elm 9:05, Yew 9:10"
APART = """a t: Ash 8:00, Elm 8:10\na t2: Elm 9:00, Ash 9:10
    b u: Yew 8:30, Oak 8:40\nb u2: Oak 9:30, Yew 9:40"""
STOPS = """stop_id,stop_name,stop_lat,stop_lon
    Ash,Ash,50.1,8\nElm,Elm,50.0,8\nYew,Yew,49.988,8\nOak,Oak,49.9,8"""


def feed_of(trips, one, other, **files):
    return write_feed(trips, routes=f"{HEADER}\n1,a,{one}\n1,b,{other}", **files)


def names(network):
    return [line.name for line in network.lines.values()]


def fixes(**tables):
    Path("fixes").mkdir(exist_ok=True)
    for name, text in tables.items():
        Path("fixes", f"{name}.csv").write_text(text, encoding="utf-8")
    return "fixes"


@pytest.mark.parametrize(
    ("trips", "one", "other", "expected"),
    [
        (THERE_AND_BACK, "Y_AO,YELLOW_Ash to Oak", "Y_AO_R,YELLOW_Oak to Ash", ["Yellow Line"]),
        (THERE_AND_BACK, "X_1A,Ash to Oak", "X_1B,Oak to Ash", ["Ash - Oak"]),
        (THERE_AND_BACK, "101,Red Line northbound", "102,Red Line southbound", ["Red Line"]),
        (THERE_AND_BACK, ",Ash - Oak", ",Oak - Ash", ["Ash - Oak"]),
        (THERE_AND_BACK, "10001,,Line 4 towards Oak", "10002,,Line 4 towards Ash", ["Line 4"]),
        (THERE_AND_BACK, ",1号线(上行)", ",1号线(下行)", ["1号线"]),
        (THERE_AND_BACK, "4,Express,,00933C", "6,Local,,00933C", ["4", "6"]),
        (THERE_AND_BACK, "S-1,Ash - Oak", "S-2,Ash - Oak", ["S-1", "S-2"]),
        (BRANCHES, ",Linha Azul: Ash - Oak", ",Linha Azul: Ash - Yew", ["Linha Azul"]),
        (BRANCHES, "K_1A,Красная линия (Oak)", "K_2A,Красная линия (Yew)", ["Красная линия"]),
        (BRANCHES, ",Harbour Line to Oak", ",Harbour Line to Yew", ["Harbour Line"]),
        (BRANCHES, "Blue-Sun", "Blue-Wkd/Sat", ["Blue Line"]),
        (BRANCHES, ",Ash to Oak,,AA0000", ",Ash to Yew,,AA0000", ["Ash - Oak"]),
        (BRANCHES, ",Oak Line,,80276C", ",Yew Line,,80276C", ["Oak Line", "Yew Line"]),
        (BRANCHES, "B,Green Line B", "C,Green Line C", ["Green Line B", "Green Line C"]),
        (BRANCHES, "R,Red", "C3_BLUE,Ash - Yew - C3", ["Red Line", "Blue Line"]),
        (BRANCHES, "1,Green Park to Oak", "2,Green Park to Yew", ["1", "2"]),
    ],
)
def test_routes_are_grouped_and_named_as_riders_know_them(trips, one, other, expected):
    assert names(load_network(feed_of(trips, one, other))) == expected


def test_a_line_takes_the_colour_of_its_name_unless_the_feed_gives_one():
    network = load_network(feed_of(BRANCHES, ",Línea Amarilla", ",Red Line,,AA0000"))
    assert [line.colour for line in network.lines.values()] == ["#FFD100", "#AA0000"]
    assert StationSearch(network).line("yellow line").name == "Línea Amarilla"


def test_overrides_name_lines_and_put_routes_together_or_apart():
    feed = feed_of(BRANCHES, "4", "5")
    table = "route_id,line_id,name,name_zh,colour\nb,4,,,\n,4,Harbour Line,港湾线,green"
    network = load_network(feed, overrides=fixes(line_names=table))
    (line,) = network.lines.values()
    assert (line.name, line.translations, line.colour) == (
        "Harbour Line", {"zh": "港湾线"}, "#009A44"
    )  # fmt: skip
    assert network.lines["5"] is line

    feed = feed_of(BRANCHES, "Red", "Red")
    apart = fixes(line_names="route_id,line_id,name\nb,Y,Yew Shuttle")
    assert names(load_network(feed, overrides=apart)) == ["Red Line", "Yew Shuttle"]


def test_the_walk_that_check_suggests_joins_the_network():
    feed = feed_of(APART, "X_AE", "2", stops=STOPS)
    blocks = CliRunner().invoke(app, ["check", str(feed)]).output.split("\n\n")[1:-1]
    tables = {block.split()[1][:-4]: block.partition("\n")[2] for block in blocks}
    assert list(tables) == ["walks", "line_names", "capacities"]
    assert "1334 m" in tables["walks"]
    network = load_network(feed, overrides=fixes(**tables))
    assert list(network.linked(network.stations["Elm"])) == [network.stations["Yew"]]


def test_a_walk_is_added_retimed_and_forbidden():
    feed = feed_of(APART, "1", "2", stops=STOPS)

    def walks_s(rows):
        network = load_network(feed, overrides=fixes(walks=f"from,to,walk_s,one_way\n{rows}"))
        return [list(network.linked(network.stations[end]).values()) for end in ("Elm", "Yew")]

    assert walks_s("Elm,Yew,600") == [[600], [600]]
    assert walks_s("Elm,Yew,600\nYew,Elm,700") == [[600], [700]]
    assert walks_s("Elm,Yew,600,yes") == [[600], []]
    assert walks_s("Elm,Yew,no\nYew,Elm,700") == [[], [700]]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"walks": "from,to,walk_s\nAsh,Ash,60"}, "Only one line calls there"),
        ({"walks": "from,to,walk_s,to_line\nElm,Yew,60,1"}, "does not call at Yew"),
        ({"walks": "from,to,walk_s\nElm,Yew,60\nElm,Yew,90"}, "row 3: An earlier row"),
        ({"line_names": "line_id,colour\n1,dark"}, "is no colour"),
        ({"line_names": "line_id,name\n9,Nine"}, "line_id is '9'"),
        ({"line_names": "route_id,line_id\nz,1"}, "route_id is 'z'"),
    ],
)
def test_a_bad_walk_or_line_name_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        load_network(feed_of(APART, "1", "2", stops=STOPS), overrides=fixes(**table))


def test_a_tram_a_negative_id_and_a_through_train_read_back_from_the_export(monkeypatch):
    feed = write_feed(
        "a t: -1 8:00, Elm 8:10\nb u: Elm 8:12, Oak 8:20",
        routes="route_id,route_short_name,route_type\na,Red,0\nb,2,0",
        trips_txt="route_id,trip_id,service_id,block_id\na,t,S,x\nb,u,S,x",
        stops="stop_id,stop_name,stop_lat,stop_lon\n-1,Ash,50,8\nElm,Elm,51,8\nOak,Oak,52,8",
    )
    monkeypatch.setenv("METROBOT_NETWORK", str(feed))
    assert CliRunner().invoke(app, ["export-gtfs", "out", "--date", "2026-12-22"]).exit_code == 0
    assert "\n-1,Ash," in Path("out/stops.txt").read_text()
    first, again = load_recommender(feed), load_recommender("out")
    assert set(again.network.stations) == {"-1", "Elm", "Oak"}
    assert [(line.id, line.name, line.route_type) for line in again.network.lines.values()] == [
        ("Red", "Red Line", 0),
        ("2", "2", 0),
    ]
    assert best(again, "Ash Oak at 08:00") == best(first, "Ash Oak at 08:00")
    assert len(again.network.schedule.trips(again.days.samples()[0].date)) == 1
