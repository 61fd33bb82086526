from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from core import InputError, StationSearch, load_network, locate_place
from core.crowding.pipeline.station_names import StationNames
from core.network.capacities import capacity_warning, with_capacities
from tests.core.feeds.gtfs.feeds import write_feed

TRIPS = """r1 t: a1 8:00, b 8:10
    r1 t-back: b 9:00, a1 9:10
    r2 u: b 8:20, c 8:30, d 8:40
    r2 u-back: d 9:20, c 9:30, b 9:40"""
STOPS = """stop_id,stop_name,parent_station,stop_lat,stop_lon
    a,Harbour,,31.0,121
    a1,Harbour,a,31.0,121
    b,Market,,31.1,121
    c,Park,,31.2,121
    d,Park,,31.3,121"""
ROUTES = "route_id,route_short_name,route_type,capacity\nr1,Red,1,900\nr2,Blue,1,"


@pytest.fixture(autouse=True)
def feed():
    return write_feed(TRIPS, stops=STOPS, routes=ROUTES)


def corrected(**tables):
    Path("fixes").mkdir(exist_ok=True)
    for name, text in tables.items():
        Path("fixes", f"{name}.csv").write_text(text, encoding="utf-8")
    return load_network("feed", overrides="fixes")


def capacities(network):
    return {stop.line.id: stop.line.capacity for stop in network.stops}


@pytest.mark.parametrize("station", ["a", "a1", "Harbour"])
def test_an_alias_serves_riders_and_demand_data(station):
    network = corrected(aliases=f"station_id,name\n{station},Old Docks\n{station},Quay")
    for name in ("Old Docks", "Quay"):
        assert StationSearch(network).find(name).stations == (network.stations["a"],)
        assert StationNames(network).stations(name) == [list(network.stations).index("a")]


def test_an_alias_on_one_line_leaves_the_name_to_its_owner_elsewhere():
    search = StationSearch(corrected(aliases="station_id,name,line_id\nc,Harbour,Blue"))
    assert [station.id for station in search.named("Harbour", search.line("Blue"))] == ["c"]
    assert [station.id for station in search.named("Harbour")] == ["a"]


def test_aliases_among_the_feeds_own_files_are_read(feed):
    (feed / "aliases.csv").write_text("station_id,name\nb,Bazaar")
    assert StationSearch(load_network(feed)).named("Bazaar")[0].id == "b"


@pytest.mark.parametrize("line", ["r2", "Blue", "blue line"])
def test_a_capacity_takes_the_place_of_the_assumed_one(line):
    assert "line Blue. " in capacity_warning(load_network("feed"))
    network = corrected(capacities=f"line_id,capacity\n{line},640")
    assert capacities(network) == {"Red": 900, "Blue": 640}
    assert capacity_warning(network) is None


def test_the_cache_follows_the_overrides():
    for capacity in (500, 600):
        network = corrected(capacities=f"line_id,capacity\nRed,{capacity}")
        assert capacities(network)["Red"] == capacity
    assert capacities(load_network("feed"))["Red"] == 900


def test_other_capacities_make_another_network():
    network = load_network("feed")
    other = with_capacities(network, {"Blue": 300})
    assert (capacities(network)["Blue"], capacities(other)["Blue"]) == (1200, 300)
    assert other.fingerprint != network.fingerprint
    with pytest.raises(InputError, match="from 1 to 10,000"):
        with_capacities(network, {"Blue": 0})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("aliases", "station_id,name\nz,Zoo", "aliases.csv, row 2: station_id is 'z'"),
        ("aliases", "station_id,name\nPark,Green", "one of the ids c, d"),
        ("aliases", "station_id,name\nb,Harbour", "is another station's"),
        ("aliases", "name\nZoo", "no column named station_id"),
        ("capacities", "line_id,capacity\nPink,500", "line_id is 'Pink'"),
        ("capacities", "line_id,capacity\nRed,many", "is not a number"),
        ("capacities", "line_id,capacity\nRed,500\nr1,600", "row 3: An earlier row"),
        ("capacity", "line_id,capacity\nRed,500", "Name it aliases.csv or capacities.csv"),
    ],
)
def test_a_bad_override_is_refused_with_its_place(name, text, message):
    with pytest.raises(InputError, match=message):
        corrected(**{name: text})


def test_overrides_need_a_folder_and_a_feed():
    with pytest.raises(InputError, match="Set METROBOT_OVERRIDES to the folder"):
        load_network("feed", overrides="nowhere")
    with pytest.raises(InputError, match="holds line tables"):
        load_network(overrides="feed")


def test_commands_honour_the_setting(monkeypatch):
    def run(*arguments):
        result = CliRunner().invoke(app, arguments)
        assert result.exit_code == 0, result.output
        return result.output

    assert "Warning: No capacity is given for line Blue" in run("check", "feed")
    corrected(aliases="station_id,name\na,Old Docks", capacities="line_id,capacity\nBlue,640")
    monkeypatch.setenv("METROBOT_NETWORK", "feed")
    monkeypatch.setenv("METROBOT_OVERRIDES", "fixes")
    assert "No capacity" not in run("check") + run("check", "feed")
    assert "Harbour" in run("route", "Old Docks", "Market", "--at", "2026-12-22T07:55")
    monkeypatch.setenv("METROBOT_NETWORK", "another")
    assert "No capacity" in run("check", "feed")


def test_a_feed_takes_places_and_exits_from_its_overrides():
    network = corrected(
        places="place_id,name,lat,lon\nfort,Old Fort,31.101,121",
        exits="station_id,exit,lat,lon\nb,North,31.1005,121\nb,South,31.0995,121",
    )
    location = locate_place(network, network.places["fort"])
    assert location.exits[network.stations["b"]].name == "North"


def test_a_table_of_facilities_may_name_a_station_by_its_platform():
    assert corrected(exits="station_id,exit\na1,North").facilities["a"].exits[0].name == "North"
