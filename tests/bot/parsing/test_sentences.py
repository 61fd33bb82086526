from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.buttons.actions import StaleButtonError
from bot.buttons.trips import pack, unpack
from bot.parsing.finder import Finder
from bot.parsing.request import (
    MAX_AVOIDED,
    Fault,
    NotUnderstoodError,
    Request,
    UnresolvedName,
    UnresolvedNameError,
)
from bot.parsing.schedules import take_days, take_hours
from bot.parsing.scopes import parse_scope, take_threshold
from bot.parsing.sentence import parse_sentence, tidy
from bot.parsing.message import take_time
from core import Preference, StationSearch
from core.places.endpoint_search import EndpointSearch
from tests.timetables import ZONE, network_of

NOW = datetime(2026, 12, 22, 7, 30, 20, tzinfo=ZONE)
LINES = Path(__file__).with_name("phrasings.tsv").read_text(encoding="utf-8").splitlines()
PHRASINGS = [[*line.split("\t"), ""][:4] for line in LINES if not line.startswith("#")]


@pytest.fixture(scope="module")
def finder(shanghai):
    return Finder(EndpointSearch(StationSearch(shanghai.network)))


def understood(text, finder):
    request = read_message(text, finder, NOW).request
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


@pytest.mark.parametrize(
    "time",
    [
        "at 25:00",
        "8:75",
        "at 8:5",
        "at teatime",
        "30点",
        "8点99分",
        "2026-02-30 8:00",
        "8:00 9:00",
        "12/25",
        "yesterday",
        "in a bit",
        "13am",
        "周末",
        "元旦早上8点",
    ],
)
def test_a_time_that_cannot_be_read_is_said_to_be_so(finder, time):
    with pytest.raises(NotUnderstoodError) as raised:
        parse_sentence(f"Qibao to Jiuting {time}", finder, NOW)
    assert raised.value.fault == Fault.TIME


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("明早8点", "Tue 08:00"),
        ("tomorrow", "Tue 08:00"),
        ("today 9am", "Tue 09:00"),
        ("tonight at 1", "Tue 01:00"),
        ("at 1", "Tue 01:00"),
        ("fri", "Fri 08:00"),
    ],
)
def test_a_rider_still_up_after_midnight_has_not_begun_the_new_day(text, meant):
    assert f"{take_time(text, NOW.replace(hour=0))[1].time:%a %H:%M}" == meant


def with_via(text, finder):
    request = read_message(text, finder, NOW).request
    return " ".join(
        "-" if place is None else "?" if isinstance(place, UnresolvedName) else place.name
        for place in (request.origin, request.via, request.destination)
    )


@pytest.mark.parametrize(
    "text",
    [
        "Qibao to Lujiazui via Xujiahui",
        "Qibao via Xujiahui to Lujiazui",
        "via Xujiahui, Qibao to Lujiazui",
        "from Qibao to Lujiazui by way of Xujiahui at 8:00 please",
        "Qibao via Xujaihui to Lujiazui",
        "Qibao to Lujiazui via Xujaihui please",
        "Qibao to Lujiazui via Xujiahui avoid line 2",
        "七宝经徐家汇到陆家嘴",
        "七宝途经徐家汇到陆家嘴",
        "从七宝出发经过徐家汇站到陆家嘴怎么走",
        "七宝到陆家嘴，途经徐家汇",
        "七寶經徐家匯到陸家嘴 明早8点",
    ],
)
def test_a_via_station_may_stand_anywhere(finder, text):
    assert with_via(text, finder) == "七宝 徐家汇 陆家嘴"


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("上海财经大学到七宝 8:00", "上海财经大学 - 七宝"),
        ("七宝到财经大学", "七宝 - 上海财经大学"),
        ("财经大学", "上海财经大学 - -"),
        ("上海财经大学经徐家汇到七宝", "上海财经大学 徐家汇 七宝"),
        ("七宝经徐家汇到财经大学", "七宝 徐家汇 上海财经大学"),
        ("七宝经上海财经大学到陆家嘴", "七宝 上海财经大学 陆家嘴"),
        ("七宝经财经大学到陆家嘴", "七宝 上海财经大学 陆家嘴"),
        ("经纬路到七宝", "? - 七宝"),
        ("七宝到陆家嘴 不经徐家汇", "七宝 - 陆家嘴"),
        ("to Lujiazui via Xujiahui", "- 徐家汇 陆家嘴"),
    ],
)
def test_the_word_for_via_may_be_part_of_something_else(finder, text, places):
    assert with_via(text, finder) == places


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("Via Roma to Duomo at 9", "Via-Roma - Duomo"),
        ("Via Roma to Duomo via Roma", "Via-Roma Roma Duomo"),
        ("Roma to Duomo via Via Roma", "Roma Via-Roma Duomo"),
        ("经天路到Duomo 8:00", "经天路 - Duomo"),
        ("Duomo经经天路到天路", "Duomo 经天路 天路"),
    ],
)
def test_a_name_may_start_with_the_word_for_via(text, places):
    network = network_of("1: Via-Roma 08:00, Roma 08:02, Duomo 08:04, 经天路 08:06, 天路 08:08")
    assert with_via(text, Finder(EndpointSearch(StationSearch(network)))) == places


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Qibao to Lujiazui via Narnia", "Narnia"),
        ("Qibao via Narnia to Lujiazui at 9", "Narnia"),
        ("Qibao to Lujiazui via line 2", "line 2"),
        ("七宝经大海路到上海财经大学", "大海路"),
        ("上海财经大学到七宝 途经大海路", "大海路"),
        ("上海财经大学经大海路到七宝", "大海路"),
        ("七宝经虹桥机场到陆家嘴", "虹桥机场"),  # two stations
    ],
)
def test_an_unknown_or_ambiguous_via_station_is_never_dropped(finder, text, name):
    with pytest.raises(UnresolvedNameError) as raised:
        parse_sentence(text, finder, NOW)
    assert raised.value.text == name


async def test_a_rider_is_asked_which_via_station_they_mean(rider):
    question = await rider.ask("Qibao via Zujahoy to Lujiazui at 8:00")
    assert "I know no station called “Zujahoy”" in question.text
    assert "Via Xujiahui" in (await rider.tap(question, "Xujiahui")).text


def test_six_after_work_is_in_the_evening(finder):
    assert understood("下班 明天6点", finder)[2] == "Wed18:00"


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("早上7点到9点", (7, 9)),
        ("下午5点到7点", (17, 19)),
        ("晚上5-7点", (17, 19)),
        ("5-7pm", (17, 19)),
        ("上午11点到下午1点", (11, 13)),
    ],
)
def test_hours_may_name_the_part_of_the_day(text, hours):
    rest, found = take_hours(f"1号线 {text}")
    assert (rest.strip(), found) == ("1号线", tuple(3600 * hour for hour in hours))


WORDS = [
    *(
        "to",
        "from",
        "at",
        "by",
        "in",
        "avoid",
        "via",
        "line",
        "and",
        "towards",
        "tomorrow",
        "fri",
        "pm",
        "min",
        "Qibao",
        "home",
        "mon",
    ),
    *"到从去往点半分前后明早晚周十两一经途避开号线站莘庄小时月日%:-,. 0129٣²\x00\ud7ff",
]


@settings(max_examples=400)
@given(
    st.one_of(
        st.text(max_size=400),
        st.lists(st.sampled_from(WORDS), max_size=25).map("".join),
        st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join),
    )
)
def test_no_text_crashes_a_parser(finder, text):
    def subscription(typed):
        return parse_scope(
            take_hours(take_days(take_threshold(tidy(typed), finder)[0])[0])[0], finder
        )

    for parse in (lambda typed: parse_sentence(typed, finder, NOW), subscription):
        try:
            assert isinstance(parse(text), tuple)
        except (NotUnderstoodError, UnresolvedNameError):
            continue


def test_the_work_of_parsing_is_bounded_however_the_text_can_be_split(finder, monkeypatch):
    searches = []
    find = finder.search.find
    monkeypatch.setattr(finder.search, "find", lambda text: searches.append(text) or find(text))
    parse_sentence("到 to " * 45, finder, NOW)
    assert len(searches) < 60


def test_the_longest_request_fits_a_button_and_comes_back_whole(shanghai):
    first, second, *others = shanghai.network.stations.values()
    request = Request(
        first,
        second,
        time=NOW,
        arrive_by=True,
        is_rolled_over=True,
        is_pinned_now=True,
        avoid=tuple(others[:MAX_AVOIDED]),
    )
    assert len(f"r:{pack(request)}".encode()) <= 64
    assert unpack(pack(request), shanghai.network) == request


def test_a_button_that_a_release_has_sent_still_reads(shanghai):
    request = unpack("QrgUBa.Up1_Nr.6b29b68c.rfA.PhEjKq", shanghai.network)
    assert (request.origin.id, request.destination.id, request.time) == (
        "xinzhuang",
        "lujiazui",
        NOW,
    )
    assert (request.arrive_by, request.preference, request.avoid[0].id) == (
        True,
        Preference.FASTEST,
        "2",
    )
    with pytest.raises(StaleButtonError):
        unpack("QrgUBa.Up1_Nr.6b29b68c.rfA.PhEjKq", network_of("1: A 08:00, B 08:05"))
