"""Imports on feeds with a stop for each platform, with expresses, and with one-way loops."""

from dataclasses import replace

import pytest

from core.crowding.pipeline.imported.reader import LoadsReader
from core.crowding.pipeline.imported.units import Unit
from core.crowding.pipeline.published.hints import Hints
from core.crowding.pipeline.published.opener import TableOpener
from core.crowding.pipeline.report import BuildReport
from core.crowding.pipeline.station_names import StationNames
from core.network.infrastructure import Stop
from tests.core.crowding.pipeline.published.sheets import rows_of, save_text
from tests.timetables import network_of

EIGHT = 20  # the bin of 08:00
# Trains use either platform at Ash.
PLATFORMS = """
    1: Ash#1 08:00, Bay#1 08:05, Cove#1 08:10
    1: Ash#2 08:20, Bay#1 08:25, Cove#1 08:30
    1: Cove#2 08:00, Bay#2 08:05, Ash#2 08:10"""
BY_DIRECTION = "station|direction|08:00-09:00 / Ash|{0}|80 / Bay|{0}|90 / Cove|{1}|30 / Bay|{1}|20"


def imported(timetable, text, tmp_path, unit=None):
    """Loads by stop ids. Ash#2 is a platform of Ash, and stations lie eastwards as first named."""
    network = network_of(timetable)
    stations = {}
    for at, one in enumerate(network.stations.values()):
        stations.setdefault(one.name, replace(one, id=one.name, position=(31, 121 + at / 100)))
    stops = [Stop(stop.id, stations[stop.station.name], stop.line) for stop in network.stops]
    network = replace(network, stations=stations, stops=stops)
    opener = TableOpener(StationNames(network), BuildReport())
    path = save_text(tmp_path / "workday.csv", rows_of(text))
    loads = LoadsReader(opener, Hints(), [], unit).read([path])
    return {
        " ".join(stops[stop].id.removesuffix("_1") for stop in key.segment): percents[EIGHT]
        for key, percents in zip(loads.keys, loads.percents.tolist(), strict=True)
    }


@pytest.mark.parametrize(
    "text",
    [
        BY_DIRECTION.format("Eastbound", "Westbound"),
        BY_DIRECTION.format("UP", "DN"),
        BY_DIRECTION.format("Towards Cove", "Towards Ash"),
        "from|to|08:00-09:00 / Ash|Bay|80 / Bay|Cove|90 / Cove|Bay|30 / Bay|Ash|20",
        """from|to|bound|08:00-09:00
        Ash|Bay|EB|80 / Ash|Bay|WB|20 / Bay|Cove|EB|90 / Bay|Cove|WB|30""",
        """Loads on arrival / station|dir|08:00-09:00
        Bay|UP|80 / Cove|UP|90 / Bay|DN|30 / Ash|DN|20""",
    ],
)
def test_each_direction_has_its_own_load_on_all_its_platforms(tmp_path, text):
    assert imported(PLATFORMS, text, tmp_path) == {
        "Ash#1 Bay#1": 80,
        "Ash#2 Bay#1": 80,
        "Bay#1 Cove#1": 90,
        "Cove#2 Bay#2": 30,
        "Bay#2 Ash#2": 20,
    }


def test_riders_are_shared_among_the_trains_of_all_platforms(tmp_path):
    loads = imported(PLATFORMS, "from|to|08:00-09:00 / Ash|Bay|1200", tmp_path, Unit.RIDERS)
    assert loads == {"Ash#1 Bay#1": 50, "Ash#2 Bay#1": 50}


def test_a_one_way_loop_has_one_way_on_whatever_it_is_called(tmp_path):
    timetable = "1: Ash 08:00, Bay 08:05, Cove 08:10, Dale 08:15, Bay 08:20, Ash 08:25"
    text = "station|direction|08:00-09:00 / Cove|Eastbound|40 / Dale|Westbound|60"
    assert imported(timetable, text, tmp_path) == {"Cove Dale": 40, "Dale Bay": 60}


@pytest.mark.parametrize("ways", [("EB", "WB"), ("to Cove", "to Ash")])
def test_an_express_that_runs_one_way_takes_only_that_ways_load(tmp_path, ways):
    timetable = """
        1: Ash 08:00, Bay 08:05, Cove 08:10
        1: Cove 08:00, Bay 08:05, Ash 08:10
        1: Ash 08:20, Cove 08:27"""
    text = "station|direction|08:00-09:00 / Ash|{}|80 / Ash|{}|10".format(*ways)
    assert imported(timetable, text, tmp_path) == {"Ash Bay": 80, "Ash Cove": 80}


def test_a_row_that_names_no_line_is_for_each_on_that_track(tmp_path):
    timetable = """
        1: Ash 08:00, Bay 08:05, Cove 08:10
        2: Ash 08:10, Bay 08:15"""
    loads = imported(timetable, "station|direction|08:00-09:00 / Ash|EB|80 / Bay|EB|90", tmp_path)
    assert loads == {"Ash Bay": 80, "Ash_2 Bay_2": 80, "Bay Cove": 90}
