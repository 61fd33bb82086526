import csv
import json
import random
import shutil
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import gtfs_guru
import pytest
from typer.testing import CliRunner

from bot.cli import app
from core import PRESETS, InputError, Query, load_network, load_recommender
from core.feeds.gtfs import reader
from core.routing.recommender import Recommender
from core.timetable.service_day import ServiceDays
from tests.commands import metrobot
from tests.core.feeds.gtfs.feeds import ALWAYS, write_feed
from tests.timetables import best, moment

TRIP = "1 t: A 8:00, B 8:10"


@pytest.mark.parametrize("inner", [None, "feed"])
def test_a_zip_reads_with_or_without_an_inner_folder(inner):
    write_feed(TRIP)
    archive = shutil.make_archive("city", "zip", "." if inner else "feed", inner)
    assert best(load_recommender(archive), "A B at 08:00") == "A 08:00 (1) B 08:10"


def test_a_feed_is_compiled_once_and_again_when_it_changes_or_its_cache_is_damaged(monkeypatch):
    compiled = []
    read = reader.read_gtfs
    monkeypatch.setattr(
        reader, "read_gtfs", lambda *arguments: compiled.append(1) or read(*arguments)
    )
    first = load_network(write_feed(TRIP))
    assert load_network("feed").fingerprint == first.fingerprint
    assert len(compiled) == 1
    assert (
        best(load_recommender(write_feed("1 t: A 8:01, B 8:11")), "A B at 08:00")
        == "A 08:01 (1) B 08:11"
    )
    (cached,) = Path("cache").rglob("*.pickle")
    cached.write_bytes(cached.read_bytes()[:-9])
    assert len(load_network("feed").stations) == 2
    assert len(compiled) == 3


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"stops": None}, "no stops.txt"),
        ({"calendar": None}, "neither calendar.txt"),
        ({"zone": "Mars/Base"}, "agency.txt, row 2"),
        ({"trips_txt": "route_id,trip_id,service_id"}, "no usable trip"),
    ],
)
def test_a_feed_that_cannot_be_used_says_why(files, message):
    with pytest.raises(InputError, match=message):
        load_network(write_feed(TRIP, **files))


def test_check_names_each_problem_with_its_file_and_row():
    write_feed(
        "1 t: A 8:00, B 8:10, C 8:12\n1 u: C 8:00, B 8:10, A 8:20\n1 v: A 9:00, B 8:50\n2 w: X "
        "8:00, Y 8:10",
        calendar=ALWAYS.replace("2027", "2020").replace("2026", "2020"),
    )
    result = CliRunner().invoke(app, ["check", "feed"])
    assert result.exit_code == 1
    for expected in (
        "Dates: 2020-01-01 to 2020-12-31",
        "calendar.txt, row 2: the calendar has run out",
        "stop_times.txt, row 9: The time goes backwards",
        "stops.txt, row 5: X cannot be reached",
        "Crowding: no data",
    ):
        assert expected in result.stdout


def test_a_query_outside_the_feeds_dates_says_which_it_covers():
    settings = {"METROBOT_NETWORK": str(write_feed(TRIP))}
    result = CliRunner().invoke(app, "route A B --at 2030-01-01T08:00 --json", env=settings)
    assert (
        json.loads(result.stdout)["message"]
        == "The timetable only covers 2026-01-01 to 2027-12-31."
    )


def test_a_name_that_looks_like_a_formula_stays_text_in_an_export():
    feed = write_feed(TRIP, stops='stop_id,stop_name\nA,"=CMD(1,2)"\nB,B')
    CliRunner().invoke(
        app, "export-gtfs out --date 2026-12-22", env={"METROBOT_NETWORK": str(feed)}
    )
    assert '"\'=CMD(1,2)"' in Path("out/stops.txt").read_text()
    assert best(load_recommender("out"), "=CMD(1,2) B at 08:00") == "=CMD(1,2) 08:00 (1) B 08:10"


def test_shanghais_export_is_valid_and_read_back_gives_the_same_answers(shanghai):
    assert metrobot("export-gtfs", "out", "--date", "2026-12-22").returncode == 0
    assert [record.code for record in gtfs_guru.validate("out", date="2026-12-22").errors()] == []
    with Path("out/transfers.txt").open() as file:
        assert {row["transfer_type"] for row in csv.DictReader(file)} == {"2"}

    again, draw = load_recommender("out"), random.Random(0)
    # The export has no fares, so it weighs no premium.
    unpriced = Recommender(ServiceDays(replace(shanghai.network, fares=None), shanghai.days.loads))
    for _ in range(25):
        ends = draw.sample(sorted(shanghai.network.stations), 2)
        time = moment("05:30") + timedelta(minutes=draw.randrange(18 * 60))
        answers = []
        for metro in (unpriced, again):
            found = metro.recommend_exactly(Query(*map(metro.network.stations.get, ends), time))
            answers.append(
                [
                    (
                        journey.impedance,
                        journey.arrival,
                        [(leg.board.id, leg.headsign.name) for leg in journey.legs],
                    )
                    for journey in found.journeys[:1]
                ]
            )
        assert answers[0] == answers[1]


@pytest.mark.parametrize(
    "name",
    [
        "bart-2023",
        "hyderabad-2026",
        "mexico-city-2018",
        "nyc-subway-2018",
        "porto-alegre-2019",
        "spec-sample",
    ],
)
def test_a_real_feed_loads_and_fastest_agrees_with_the_exact_search(shared_data, name):
    metro, draw = load_recommender(shared_data / "gtfs" / f"{name}.zip"), random.Random(0)
    day, answered = metro.days.samples()[0], 0
    for _ in range(20):
        ends = draw.sample(list(metro.network.stations.values()), 2)
        query = Query(
            *ends, day.moment(draw.randrange(6 * 3600, 20 * 3600)), weights=PRESETS["fastest"]
        )
        found, exact = metro.recommend(query), metro.recommend_exactly(query)
        assert [journey.arrival for journey in found.journeys[:1]] == [
            journey.arrival for journey in exact.journeys[:1]
        ]
        answered += bool(found.journeys)
    assert answered
