import json
import os
import subprocess
import sys

import pytest
from PIL import Image

from tests.bot.cli.in_process import metrobot
from tests.core.crowding.town import soda_rows, write, write_network

OLD = "the old loads"


@pytest.fixture(autouse=True)
def in_town(own_settings, monkeypatch, tmp_path):
    monkeypatch.setenv("METROBOT_NETWORK", str(write_network(tmp_path / "town")))


def test_loads_built_from_taps_are_used_by_the_setting_and_can_be_drawn(tmp_path):
    write(
        tmp_path / "a.csv",
        [*soda_rows(), "2100000001,2015-04-01,09:00:00,9号线月球,地铁,0,优惠"],
        "gbk",
    )
    write(tmp_path / "b.csv", soda_rows(day="2015-04-02"), "gbk")
    built = metrobot("crowding", "build", "--taps", "a.csv", "b.csv", "--out", "mine.csv")
    for fact in (
        "Rows read: 241",
        "used: 240",
        "unknown station: 1",
        "9号线月球: 1",
        "2 workday",
        "only a sample",
    ):
        assert fact in built.stdout
    assert "Reading taps: 100%" in built.stderr
    assert "21000000" not in built.stdout + built.stderr + (tmp_path / "mine.csv").read_text(
        "utf-8"
    )

    answer = metrobot(
        "route", "西山", "市场", "--at", "2026-12-23T07:30", "--json", METROBOT_LOADS="mine.csv"
    )
    assert json.loads(answer.stdout)["routes"][0]["legs"][0]["load"] == 0.05
    for options in (["--line", "1"], []):
        metrobot(
            "crowding", "plot", *options, "--at", "2026-12-23T07:30", METROBOT_LOADS="mine.csv"
        )
        with Image.open(tmp_path / "crowding.png") as picture:
            assert picture.format == "PNG"
        (tmp_path / "crowding.png").unlink()


def test_counts_and_a_matrix_give_loads_for_every_segment(tmp_path):
    names = ["西山", "公园", "中心", "市场", "东海", "北门", "南门"]
    write(
        tmp_path / "od.csv",
        ["from,to,trips", *(f"{a},{b},100" for a in names for b in names if a != b)],
    )
    write(
        tmp_path / "gates.csv",
        [
            "station,line,hour,entries,exits",
            *(f"{name},1,{hour},300,300" for name in names for hour in (8, 9)),
        ],
    )
    built = metrobot(
        "crowding",
        "build",
        "--od",
        "od.csv",
        "--counts",
        "gates.csv",
        "--date",
        "2015-04-01",
        "--growth",
        "2",
        "--premium-line",
        "3",
    )
    assert "Stations with data: 7 of 8\nTrips: 8,400" in built.stdout
    rows = [row.split(",") for row in (tmp_path / "loads.csv").read_text("utf-8").splitlines()[1:]]
    assert len(rows) == 16
    assert {row[6] for row in rows if row[1] == "3"} == {"estimated"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Give --taps FILES"),
        ("--od taps.csv --taps taps.csv", "Give --taps FILES"),
        ("--od taps.csv", "taps.csv has no column named origin"),
        ("--od taps.csv --counts taps.csv --scheduler x", "go with --taps"),
        ("--taps taps.csv absent.csv", "absent.csv is not a file"),
        ("--taps taps.csv --column colour=3", "The roles are card"),
        ("--taps taps.csv --premium-line 9", "The lines are 1, 2, 3"),
        ("--taps taps.csv --out taps.csv", "is one of the inputs"),
        ("--taps taps.csv --out taps.csv/loads.csv", "Give another --out"),
    ],
)
def test_a_bad_command_is_refused_before_any_work(tmp_path, options, message):
    write(tmp_path / "taps.csv", soda_rows())
    refused = metrobot("crowding", "build", *options.split())
    assert refused.returncode == 2
    assert refused.stderr.startswith("metrobot: ")
    assert message in refused.stderr


def test_a_failed_run_leaves_the_old_loads(tmp_path):
    (tmp_path / "loads.csv").write_text(OLD)
    write(tmp_path / "taps.csv", soda_rows(origin="火星", destination="月球"))
    failed = metrobot("crowding", "build", "--taps", "taps.csv")
    assert "120 unknown station" in failed.stderr
    assert (failed.returncode, (tmp_path / "loads.csv").read_text()) == (2, OLD)


def test_a_killed_run_leaves_the_old_loads_and_no_taps(tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "loads.csv").write_text(OLD)
    days = [f"2015-{month}-{day}" for month in range(1, 13) for day in range(1, 29)]
    write(tmp_path / "taps.csv", [row for day in days for row in soda_rows(day=day)])
    with subprocess.Popen(
        [sys.executable, "-m", "bot", "crowding", "build", "--taps", "taps.csv", "--out", out],
        env=os.environ | {"TMPDIR": str(out)},
        stderr=subprocess.PIPE,
        text=True,
    ) as run:
        assert any(line.startswith("Assigning days") for line in run.stderr)
        run.kill()
    assert [path.read_text() for path in out.iterdir()] == [OLD]


def test_a_network_without_loads_cannot_be_drawn():
    assert "Build some with `metrobot crowding build`" in metrobot("crowding", "plot").stderr
