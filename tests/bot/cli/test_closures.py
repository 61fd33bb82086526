import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.settings import Settings
from core.errors import InputError


@pytest.fixture
def run(monkeypatch, shanghai):
    monkeypatch.setattr(Settings, "load_recommender", lambda _: shanghai)
    monkeypatch.setattr(Settings, "load_network", lambda _: shanghai.network)
    return lambda text: CliRunner().invoke(app, text.split(), catch_exceptions=False).stdout


def test_closures_are_added_listed_heeded_by_a_batch_and_removed(run):
    Path("trips").write_text('{"from": "南京西路", "to": "南京东路", "at": "2027-06-01T12:00"}\n')

    def stops():
        route = json.loads(run("route --batch trips"))["routes"][0]
        return [stop for leg in route["legs"] for stop in leg["stops"]]

    assert "人民广场" in stops()
    added = run("closures add --line 2 --from 静安寺 --to lujiazui --since 2020-01-01T00:00")
    assert "Line 2 between Jing'an Temple and Lujiazui is closed" in added
    assert "人民广场" not in stops()
    run("closures add --line 9 --slow 1.5 --reason 积水 --reason Flooding")
    first, second = json.loads(run("closures list --json"))
    assert len(first["scopes"][0]["stretch"]) == 5
    assert (second["extra_s"], second["reasons"]) == (90, {"zh": "积水", "en": "Flooding"})
    run("closures remove 1 2")
    assert run("closures list") == "There are no closures.\n"


def test_shared_track_a_ring_and_a_span_on_several_nights(run):
    run("closures add --from 宜山路 --to 中山公园 --start 23:00 --until 05:00 --days 3")
    run("closures add --line 4 --from 宜山路 --to 虹桥路 --via 世纪大道")
    shared, round_the_ring = json.loads(run("closures list --json"))
    assert [scope["line"] for scope in shared["scopes"]] == ["3", "4"]
    assert [
        datetime.fromisoformat(period["end"]) - datetime.fromisoformat(period["start"])
        for period in shared["periods"]
    ] == [timedelta(hours=6)] * 3
    assert len(round_the_ring["scopes"][0]["stretch"]) == 26


@pytest.mark.parametrize(
    ("until", "ends"), [("14:00", "01T14:00"), ("24:00", "02T00:00"), ("25:30", "02T01:30")]
)
def test_a_bare_end_is_on_the_day_of_the_start(run, until, ends):
    run(f"closures add --line 2 --start 2060-06-01T06:00 --until {until}")
    [closure] = json.loads(run("closures list --json"))
    assert closure["periods"][0]["end"] == f"2060-06-{ends}:00+08:00"


@pytest.mark.parametrize(
    ("options", "refusal"),
    [
        ("add", "Say what to close"),
        ("add --station Atlantis", "No station is called"),
        ("add --line 99", "No line is called"),
        ("add --line 2 --from 七宝 --to 陆家嘴", "七宝 is not on line 2"),
        ("add --from 七宝 --to 陆家嘴", "No train runs between"),
        ("add --from 七宝", "both --from and --to"),
        ("add --line 2 --from 10:00", "--start and --until"),
        ("add --line 2 --start 14:00 --until 13:00", "not after its start"),
        ("add --line 2 --start 2020-01-01T08:00 --until 09:00", "ended already"),
        ("add --line 2 --slow nan", "minutes added"),
        ("remove 7", "no closure 7"),
    ],
)
def test_a_mistake_is_refused_with_its_cure(run, options, refusal):
    with pytest.raises(InputError, match=refusal):
        run(f"closures {options}")
