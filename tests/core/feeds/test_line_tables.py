import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from core import InputError, load_network, load_recommender
from core.resources import SHANGHAI
from tests.commands import metrobot
from tests.timetables import best


@pytest.fixture
def tables():
    return Path(shutil.copytree(SHANGHAI, "tables"))


def add(path, *rows):
    path.write_text(
        path.read_text(encoding="utf-8") + "".join(f"{row}\n" for row in rows), encoding="utf-8"
    )


def change(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_shanghai_has_its_lines_with_names_and_positions_in_wgs84(shanghai):
    network = shanghai.network
    assert (len(network.lines), len(network.stations)) == (21, 416)
    assert all(
        station.translations["en"] and station.pinyin and station.schematic
        for station in network.stations.values()
    )
    # In GCJ-02, as Chinese maps give it, People's Square lies about 500 m from here.
    assert network.stations["peoples-square"].position == pytest.approx(
        (31.2347, 121.4707), abs=0.0015
    )
    assert sum(path.stat().st_size for path in SHANGHAI.iterdir()) < 5_000_000


def test_transfers_are_directed_free_on_shared_track_and_marked_out_of_station(shanghai):
    network = shanghai.network
    index = {stop.id: number for number, stop in enumerate(network.stops)}

    def walk(station, one, other):
        return network.transfers[index[f"{station}:{one}"]][index[f"{station}:{other}"]]

    assert (walk("peoples-square", 1, 8).walk_s, walk("peoples-square", 8, 2).walk_s) == (180, 360)
    assert walk("zhongshan-park", 3, 4).walk_s == 0 < walk("yishan-road", 3, 4).walk_s
    assert walk("west-nanjing-road", 2, 12).out_of_station


def test_a_maintainer_adds_a_line_and_the_rest_stays_as_it_was(tables, shanghai):
    add(tables / "lines.csv", "19,19号线,Line 19")
    add(tables / "stations.csv", "new-town,新城,New Town")
    add(tables / "paths.csv", "19,main,qibao", "19,main,new-town,240")
    add(tables / "headways.csv", "19,all,,,,,600")
    for kind, time in (("first", "06:00"), ("last", "22:00")):
        add(
            tables / "trains.csv",
            f"19,{kind},all,qibao,new-town,,,{time}",
            f"19,{kind},all,new-town,qibao,,,{time}",
        )
    grown = load_recommender(tables)
    assert best(grown, "七宝 新城 at 08:01") == "七宝 08:10 (19) 新城 08:14"
    assert best(grown, "莘庄 陆家嘴 at 08:00") == best(shanghai, "莘庄 陆家嘴 at 08:00")
    assert grown.htable.fingerprint != shanghai.htable.fingerprint
    add(tables / "distances.csv", "19,qibao,new-town,2000,500")
    assert "No problems" in CliRunner().invoke(app, f"check {tables}").stdout


def test_tables_saved_by_a_spreadsheet_build_the_same_trains(tables, shanghai):
    for path in tables.glob("*.csv"):
        text = (
            path.read_text(encoding="utf-8")
            .replace(",24:00", ",0:00:00")
            .replace(",05:30\n", ",5:30:00 AM\n")
        )
        path.write_text("Shanghai\n\n" + text.replace(",", ";"), encoding="gb18030", newline="\r\n")
    friday = shanghai.network.schedule.sample_days()[0].replace(day=13)
    trains = [
        [(trip.id, trip.start_s, trip.pattern.stops) for trip in network.schedule.trips(friday)]
        for network in (load_network(tables), shanghai.network)
    ]
    assert trains[0] == trains[1]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (
            "paths.csv",
            "1,main,waihuanlu",
            "1,main,nowhere",
            "paths.csv, row 3: station_id is 'nowhere', which is not in stations.csv",
        ),
        (
            "paths.csv",
            "1,main,waihuanlu,120",
            "1,main,waihuanlu,-5",
            "paths.csv, row 3: run_s is '-5', which is out of range",
        ),
        (
            "paths.csv",
            "1,main,lianhua-road",
            "1,main,waihuanlu",
            "paths.csv, row 4: station_id is 'waihuanlu', which comes twice",
        ),
        ("trains.csv", "1,first,all", "1,first,often", "trains.csv, row 2: days is 'often'"),
        (
            "trains.csv",
            "3,last,all,shanghai-south-railway-station",
            "3,last,all,shilong-road",
            "line 3 needs a last train",
        ),
        (
            "headways.csv",
            "07:00,09:00",
            "09:00,07:00",
            "headways.csv, row 3: end is '07:00', which is not after start",
        ),
        (
            "lines.csv",
            "\n2,",
            "\n1,",
            "lines.csv, row 3: line_id is '1', which an earlier row has too",
        ),
        (
            "network.csv",
            "Asia/Shanghai",
            "Beijing",
            "timezone is 'Beijing', which is not a time zone",
        ),
    ],
)
def test_a_mistake_is_named_with_its_file_and_row(tables, name, old, new, message):
    change(tables / name, old, new)
    with pytest.raises(InputError) as raised:
        load_network(tables)
    assert message in str(raised.value)


def test_check_lists_every_problem_and_fails(tables):
    add(tables / "transfers.csv", "qibao,9,1,60", "xujiahui,1,9,soon")
    broken = metrobot("check", tables)
    assert broken.returncode == 1
    assert "row 292: station_id is 'qibao', which is not on line 1" in broken.stdout
    assert "row 293: walk_s is 'soon'" in broken.stdout


def test_check_finds_a_station_that_no_line_calls_at(tables):
    add(tables / "stations.csv", "new-town,新城")
    assert (
        "stations.csv, row 418: 新城 cannot be reached"
        in CliRunner().invoke(app, f"check {tables}").stdout
    )
