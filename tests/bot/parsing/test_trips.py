import pytest

from bot.parsing.finder import Finder
from bot.parsing.message import read_message
from bot.parsing.request import Fault, PartlyUnderstoodError, UnresolvedName
from bot.parsing.words.cues import Cue
from core import Preference, StationSearch
from core.places.endpoint_search import EndpointSearch
from tests.bot.parsing.readings import MORNING, reading, table
from tests.timetables import network_of

PHRASINGS = [[*row, ""][:4] for row in table("phrasings.tsv")]


def understood(text, finder):
    request = read_message(text, finder, MORNING).request
    ends = [
        "-" if end is None else "?" if isinstance(end, UnresolvedName) else end.id
        for end in (request.origin, request.destination)
    ]
    options = [f"{request.time:%a%H:%M}"] if request.time else []
    options += ["by"] * request.arrive_by + [request.preference] * (
        request.preference != Preference.BALANCED
    )
    return [*ends, " ".join(options + [f"-{each.id}" for each in request.avoid])]


def test_every_phrasing_is_understood(finder):
    assert len(PHRASINGS) >= 200
    found = {text: understood(text, finder) for text, *_ in PHRASINGS}
    assert {text: found[text] for text, *expected in PHRASINGS if found[text] != expected} == {}


def test_every_station_can_be_named_at_either_end_in_either_language_with_a_time(finder):
    for station in finder.search.network.stations.values():
        english = station.translations["en"]
        assert understood(f"{station.name}到七宝 8:00", finder) == [station.id, "qibao", "Tue08:00"]
        assert understood(f"Qibao to {english} at 8:00", finder) == [
            "qibao",
            station.id,
            "Tue08:00",
        ]


@pytest.mark.parametrize(
    ("text", "origin", "destination"),
    [
        ("至善路到报到处", "至善路", "报到处"),
        ("报到处至至善路 8:00", "报到处", "至善路"),
        ("Road to Town to 14 St", "Road-to-Town", "14-St"),
        ("14 St to Road to Town at 9", "14-St", "Road-to-Town"),
        ("Sun Valley - 14 St", "Sun-Valley", "14-St"),
        ("Sun Valley to 14 St sun 9am", "Sun-Valley", "14-St"),
    ],
)
def test_names_that_hold_separators_digits_or_weekdays_still_parse(text, origin, destination):
    network = network_of(
        "1: 至善路 08:00, 报到处 08:02, Road-to-Town 08:04, 14-St 08:06, Sun-Valley 08:08, Town "
        "08:10"
    )
    assert understood(text, Finder(EndpointSearch(StationSearch(network))))[:2] == [
        origin,
        destination,
    ]


def test_every_message_is_read_in_full(finder):
    expected = dict(table("messages.tsv"))
    assert {text: reading(text, finder) for text in expected} == expected


@pytest.mark.parametrize(
    ("wish", "line"),
    [("avoid line Q", "line Q"), ("not the purple line", "purple line"), ("不坐Q线", "Q线")],
)
def test_a_line_to_avoid_that_does_not_exist_is_named(finder, wish, line):
    with pytest.raises(PartlyUnderstoodError) as raised:
        read_message(f"Qibao to Lujiazui {wish}", finder, MORNING)
    assert (raised.value.fault, raised.value.fragment) == (Fault.LINE, line)
    assert raised.value.rest.destination.id == "lujiazui"


def test_a_lettered_line_that_exists_is_avoided():
    network = network_of("Q: Alder 08:00, Birch 08:05\nR: Alder 08:01, Birch 08:07")
    finder = Finder(EndpointSearch(StationSearch(network)))
    request = read_message("Alder to Birch avoid line Q", finder, MORNING).request
    assert [line.id for line in request.avoid] == ["Q"]


@pytest.mark.parametrize(
    ("text", "is_asked"), [("is line 2 ok", True), ("2号线有问题吗", True), ("line 2 is ok", False)]
)
def test_asking_after_a_line_is_a_question_of_status(finder, text, is_asked):
    assert read_message(text, finder, MORNING).has(Cue.STATUS) == is_asked


@pytest.mark.parametrize("name", ["Harbour Sector 18", "Phase II", "Pier 830", "Gate 7"])
def test_a_number_in_a_name_is_no_time(name):
    station = name.replace(" ", "-")
    finder = Finder(
        EndpointSearch(StationSearch(network_of(f"1: {station} 08:00, Rosenweg 08:05")))
    )
    assert reading(f"{name} to Rosenweg", finder) == f"{station} > Rosenweg"
    assert reading(f"I am at {name} going to Rosenweg", finder) == f"{station} > Rosenweg"


def test_a_letter_and_the_next_word_are_not_read_as_one_word():
    network = network_of("1: A 08:00, B 08:05, C 08:10")
    finder = Finder(EndpointSearch(StationSearch(network)))
    assert reading("A to C at 8:00", finder) == reading("A to C 8:00", finder)
