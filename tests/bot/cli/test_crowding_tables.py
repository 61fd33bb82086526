"""`crowding build`, `import` and `compare` on an operator's tables."""

import pytest
from PIL import Image

from tests.bot.cli.in_process import metrobot
from tests.core.crowding.town import LINES, write, write_network

STATIONS = dict.fromkeys(" ".join(LINES.values()).split())


@pytest.fixture(autouse=True)
def in_town(own_settings, monkeypatch, tmp_path):
    monkeypatch.setenv("METROBOT_NETWORK", str(write_network(tmp_path / "town")))


def crowding(options):
    return metrobot("crowding", *options.split())


def test_counts_alone_give_loads_that_can_be_scored_against_imported_ones(tmp_path):
    rows = [
        f"{day},{name},{way},100,200"
        for day in ("workday", "saturday")
        for name in [*STATIONS, "月球"]
        for way in ("in", "out")
    ]
    write(tmp_path / "gates.csv", ["day,station,way,07-08,08-09", *rows], "gbk")
    built = crowding("build --counts gates.csv --trip-minutes 11 --out built.csv")
    for fact in (
        "Days: 1 workday, 1 saturday",
        "Trips: 4,800",
        "The mean trip takes 11.0 min",
        f"add them to {tmp_path / 'town' / 'aliases.csv'}",
    ):
        assert fact in built.stdout
    crowding(
        "build --counts gates.csv --trip-minutes 11 --capacity 1=100 --capacity 50 -o small.csv"
    )
    by_line = crowding("compare small.csv built.csv").stdout.split("By line")[1].splitlines()[1:]
    assert [float(row.split()[4]) for row in by_line] == pytest.approx([1, 2, 2], abs=0.1)

    write(tmp_path / "own.csv", ["line,station,way,8,9", "1,中心,A,70,60", "1,中心,B,20,10"])
    imported = crowding("import own.csv --date workday --direction A=西山:东海 -o operator.csv")
    assert "Segments: 2 on a workday" in imported.stdout
    assert "workday,1,中心:1,市场:1,,,measured,70,70,70,70,60" in (
        tmp_path / "operator.csv"
    ).read_text("utf-8")
    for name, source in (("built", "counts,,"), ("operator", "operator,,")):
        assert (tmp_path / f"{name}.source.csv").read_text("utf-8").split()[1] == source
    compared = crowding("compare built.csv operator.csv --plot scores.png")
    assert "for 60 minutes" in compared.stdout
    assert "workday, peaks" in compared.stdout
    with Image.open(tmp_path / "scores.png") as picture:
        assert picture.format == "PNG"


def test_a_matrix_by_time_of_day_needs_no_counts_and_a_daily_one_does(tmp_path):
    rows = [
        f"{a},{b},8,{len(a + b) + at},1"
        for at, a in enumerate(STATIONS)
        for b in STATIONS
        if a != b
    ]
    write(tmp_path / "od.csv", ["from,to,when,total,km", *rows])
    options = "build --od od.csv --date 2015-04-01 --column trips=total"
    assert "od.csv has no times of day. Give --counts" in crowding(options).stderr
    assert "Trips: 420" in crowding(f"{options} --column time=when").stdout
    assert (tmp_path / "loads.source.csv").read_text("utf-8").split()[1] == "counts,2015,"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("build --counts a.csv --capacity lots", "Write it as 1200"),
        ("build --counts a.csv --capacity 9=100", "The lines are 1, 2, 3"),
        ("build --counts a.csv --column trips=2", "The roles are station"),
        ("build --counts a.csv --od a.csv --trip-minutes 9", "Leave out --trip-minutes"),
        ("build --exits a.csv", "--exits goes with --entries"),
        ("import a.csv --direction up=月球", "is not LABEL=FROM:TO"),
        ("compare a.csv a.csv", "`metrobot crowding import`"),
        ("compare a.csv a.csv --peak soon", "Write it as 07:00-09:00"),
    ],
)
def test_a_bad_command_is_refused_with_the_cure(tmp_path, options, message):
    write(tmp_path / "a.csv", ["from,to,hour,load", "西山,公园,8,50"])
    refused = crowding(options)
    assert (refused.returncode, refused.stderr.startswith("metrobot: ")) == (2, True)
    assert message in refused.stderr
