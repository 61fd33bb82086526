import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from core.city import load_network
from core.feeds.facilities import with_facilities
from core.feeds.findings import Findings
from core.feeds.optional_tables import OptionalTables
from core.feeds.source import folder_sources
from core.network.facilities import Exit, Facilities, Gates, Level, Toilet
from core.network.geography import distance_m
from core.network.step_free import StepFree

TOWN = Path(__file__).parents[2] / "releases" / "v0_1" / "town"
HEADERS = {
    "exits": "station_id,exit,street,street_en,lat,lon,may_be_closed,step_free",
    "toilets": "station_id,line_id,gates,accessible,level,exit",
    "lifts": "station_id,line_id,levels,kind,exit,may_be_closed",
    "step_free": "station_id,line_id,to_line,step_free,extra_walk_s,to_station_id",
}


def write(folder, **tables):
    for name, rows in tables.items():
        text = "\n".join([HEADERS[name], *rows.split("|")])
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


@pytest.fixture
def town(tmp_path):
    def load(findings=None, **tables):
        shutil.copytree(TOWN, tmp_path, dirs_exist_ok=True)
        write(tmp_path, **tables)
        return load_network(tmp_path, findings=findings)

    return load


def stop(network, stop_id):
    return [one.id for one in network.stops].index(stop_id)


def answers(network):
    assert network.step_free.entering == network.step_free.leaving
    return {network.stops[at].id: answer for at, answer in network.step_free.entering.items()}


def test_exits_and_toilets_are_read_and_a_closed_exit_is_kept_apart(town):
    park = town(
        exits="park,1,湖滨路,Lake Road,30.001,120.02|park,2|park,3,,,30.0,120.021,Yes|park,4",
        toilets="park,2,Inside,yes,platform|park,,street,,,1",
        lifts="park,,street concourse,,1|park,,street concourse,stair lift,2|park,,street other,,4",
    ).facilities["park"]
    assert park.exits == (
        Exit("1", (30.001, 120.02), {"zh": "湖滨路", "en": "Lake Road"}, is_step_free=True),
        Exit("2"),
        Exit("4"),
    )
    assert [one.name for one in park.closed_exits] == ["3"]
    assert park.toilets == (
        Toilet(Gates.INSIDE, "2", is_accessible=True, level=Level.PLATFORM),
        Toilet(Gates.STREET, exit="1"),
    )


@pytest.mark.parametrize(
    ("lifts", "lines"),
    [
        ("1,street concourse|1,concourse platform", "1"),
        (",street concourse,level|,concourse platform", "12"),
        ("1,street platform|2,concourse platform", "1"),
        ("1,street concourse|2,concourse platform", "2"),
        ("1,street concourse|2,concourse platform|2,street concourse,stair_lift", ""),
        ("1,concourse platform", ""),
        ("1,street concourse", ""),
        ("1,street other|1,other platform", ""),
        ("1,street concourse,stair_lift|1,concourse platform", ""),
        ("1,street concourse,,,yes|1,concourse platform", ""),
        ("1,street concourse|1,concourse platform|1,concourse platform,platform_lift", ""),
    ],
)
def test_a_stop_is_step_free_only_with_lifts_all_the_way_and_otherwise_unknown(town, lifts, lines):
    network = town(lifts="|".join(f"park,{lift}" for lift in lifts.split("|")))
    assert answers(network) == {f"park:{line}": True for line in lines}


def test_a_city_says_yes_or_no_for_stops_changes_and_trains(town):
    network = town(
        lifts="west,,street platform",
        step_free="west,,,no|market,1,,yes|park,1,2,yes|park,2,1,no|,1,,yes|,3,,no|,,,,100|"
        "harbour,1,3,yes,,pier",
    )
    known, one, two = network.step_free, stop(network, "park:1"), stop(network, "park:2")
    assert answers(network) == {
        "west:1": False,
        "market:1": True,
        "pier:3": False,
        "island:3": False,
    }
    assert known.lines == {"1"}
    assert known.walk_s(one, two, 90) == 190
    assert known.is_sure_of(one, two)
    assert known.walk_s(two, one, 120) is None
    assert known.walk_s(stop(network, "harbour:1"), stop(network, "pier:3"), 300) is None


def test_tables_add_to_and_correct_what_a_feed_gave(town, tmp_path):
    feed = replace(
        town(),
        facilities={
            "park": Facilities((Exit("A", (30.0, 120.02), is_step_free=False), Exit("B"))),
            "west": Facilities((Exit("C"),)),
        },
        step_free=StepFree({0: False, 2: True}, {0: False, 2: True}, {(1, 1): 5}, 30),
    )
    write(tmp_path, exits="park,A,Lake Road|park,B,,,,,yes|park,D", step_free="west,,,yes")
    network = with_facilities(feed, OptionalTables(folder_sources(tmp_path), Findings()))
    assert network.facilities["park"].exits == (
        Exit("A", (30.0, 120.02), {"zh": "Lake Road"}, is_step_free=False),
        Exit("D"),
    )
    assert network.facilities["west"] == feed.facilities["west"]
    assert network.step_free == StepFree({0: True, 2: True}, {0: True, 2: True}, {(1, 1): 5}, 30)


def test_a_yes_settles_a_change_that_the_feed_left_in_doubt_and_keeps_its_time(town, tmp_path):
    network = town()
    change = stop(network, "park:1"), stop(network, "park:2")
    doubtful = StepFree(walks_s={change: 200}, unsure_walks=frozenset([change]))
    write(tmp_path, step_free="park,1,2,yes")
    tables = OptionalTables(folder_sources(tmp_path), Findings())
    known = with_facilities(replace(network, step_free=doubtful), tables).step_free
    assert known.is_sure_of(*change)
    assert known.walk_s(*change, 90) == 200


@pytest.mark.parametrize(
    ("table", "good", "bad", "cause"),
    [
        ("exits", "park,1", "moon,1", "no station's id"),
        ("exits", "park,1", "park,1", "an earlier row"),
        ("exits", "park,1", "park,2,,,31,120", "km from park"),
        ("exits", "park,1", "park,2,,,30", "lon is empty"),
        ("exits", "park,1", "park,2,,,,,perhaps", "not yes or no"),
        ("toilets", "park,,inside", "park,,upstairs", "inside, outside"),
        ("toilets", "park,,inside", "park,3,inside", "Its lines are 1, 2"),
        ("lifts", "park,,street platform", "west,,street roof", "list of levels"),
        ("lifts", "park,,street platform", "west,,street platform,rope", "stair_lift"),
        ("step_free", "park,,,no", "west", "not yes or no"),
        ("step_free", "park,,,no", ",9,,yes", "no line's id"),
        ("step_free", "park,,,no", "west,1,3,yes,,pier", "no such change"),
        ("step_free", "park,,,no", "west,,,yes,60", "whole network"),
    ],
)
def test_a_bad_row_is_reported_and_left_out(town, table, good, bad, cause):
    findings = Findings()
    network, without = town(findings, **{table: f"{good}|{bad}"}), town(**{table: good})
    [warning] = [one for one in findings.warnings if one.startswith(f"{table}.csv, row 3: ")]
    assert cause in warning
    assert (network.facilities, network.step_free) == (without.facilities, without.step_free)


def test_an_unrelated_file_of_the_same_name_does_not_stop_the_network_loading(town, tmp_path):
    (tmp_path / "exits.csv").write_text("station,hour,riders\npark,8,1200\n")
    findings = Findings()
    assert town(findings).facilities == {}
    assert any("exits.csv has no column" in warning for warning in findings.warnings)


def test_shanghais_tables_agree_with_its_network():
    findings = Findings()
    network = load_network(findings=findings)
    assert [one for one in findings.warnings if one.partition(".")[0] in HEADERS] == []
    for station_id, known in network.facilities.items():
        centre = network.stations[station_id].position
        assert all(distance_m(one.position, centre) < 500 for one in known.exits if one.position)
        names = {"", *(one.name for one in known.exits + known.closed_exits)}
        assert {one.exit for one in known.toilets + known.lifts} <= names
    step_free = answers(network)
    assert set(step_free.values()) == {True}
    assert "xujiahui:9" in step_free
    assert "xujiahui:1" not in step_free  # its own way in is a stair lift
    assert network.step_free.lines == set(network.lines) - {"maglev"}
