from dataclasses import replace
from datetime import date

import pytest

from bot.locales import Translator
from bot.views.trips.facilities import exit_name, exit_with_street, exits, lifts, toilets
from bot.views.trips.station import station_reply
from core.city import load_network
from core.crowding.loads import FeedLoads
from core.network.facilities import Exit, Facilities
from core.network.step_free import StepFree
from core.timetable.service_day import ServiceDays
from tests.timetables import recommender_of

EN, ZH = Translator("en"), Translator("zh")


@pytest.fixture
def small():
    return recommender_of("L1: A 07:40, B 07:50").days.network


@pytest.mark.parametrize(
    ("name", "english", "chinese"),
    [
        ("3", "Exit 3", "3号口"),
        ("12A", "Exit 12A", "12A号口"),
        ("B", "Exit B", "B口"),
        ("南广场", "Exit 南广场", "南广场口"),
        ("NW <corner> lift", "NW &lt;corner&gt; lift", "NW &lt;corner&gt; lift"),
    ],
)
def test_an_exit_is_named_as_riders_would_say_it(name, english, chinese):
    assert (exit_name(EN, Exit(name)), exit_with_street(ZH, Exit(name))) == (english, chinese)


def test_a_street_is_in_the_readers_language_or_else_as_signed():
    both = Exit("3", streets={"zh": "福州路", "en": "Fuzhou Road"})
    assert exit_with_street(EN, both) == "Exit 3 (Fuzhou Road)"
    assert exit_with_street(ZH, both) == "3号口（福州路）"
    assert exit_with_street(EN, Exit("3", streets={"zh": "福州路"})) == "Exit 3 (福州路)"


async def test_a_station_shows_its_exits_toilets_and_lifts(rider):
    text = (await rider.ask("/station 人民广场")).text
    assert "♿ Step-free from street to platform\n" in text
    assert "16♿, 17, 18 · People's Park" in text
    assert "Inside the gates: Line 1 platform ♿" in text
    assert "Street ↔ concourse: Exit 6, Exit 16" in text
    assert len(text) < 2000
    text = (await rider.ask("/station 徐家汇")).text
    assert "Step-free access not known: Line 1\n" in text
    assert "(stair lift): Exit 9" in text
    assert "May be closed: Exit 17, Exit 19" in text


def test_every_station_leaves_room_for_its_trains():
    network = load_network()
    for station in network.stations.values():
        assert sum(len(view(EN, network, station) or "") for view in (exits, toilets, lifts)) < 1500


def test_nothing_is_said_where_nothing_is_known(small):
    station = small.stops[0].station
    assert [view(EN, small, station) for view in (exits, toilets, lifts)] == [None] * 3


def test_a_feeds_many_long_entrances_are_cut_short(small):
    station = small.stops[0].station
    many = tuple(Exit(f"{n} & {'Long Street ' * 20}") for n in range(60))
    text = exits(EN, replace(small, facilities={station.id: Facilities(many)}), station)
    assert "\n0 &amp; Long Street" in text
    assert text.endswith("…and more")
    assert len(text) < 1500


@pytest.mark.parametrize(
    ("entering", "leaving", "said"),
    [
        ({0: True}, {0: True}, "♿ Step-free from street to platform"),
        ({0: False}, {0: False}, "Not step-free"),
        ({0: True}, {0: False}, "Only partly step-free"),
        ({0: True}, {}, ""),
        ({}, {}, ""),
    ],
)
def test_step_free_access_is_shown_only_where_known(small, entering, leaving, said):
    network = replace(small, step_free=StepFree(entering, leaving))
    day = ServiceDays(network, FeedLoads()).on(date(2026, 3, 2))
    text = station_reply(EN, day, network.stops[0].station, [], day.moment(0)).text
    assert "".join(row for row in text.split("\n") if "step-free" in row.lower()) == said
