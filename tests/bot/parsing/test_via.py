import pytest

from bot.parsing.finder import Finder
from bot.parsing.message import read_message
from bot.parsing.request import (
    UnresolvedName,
    UnresolvedNameError,
)
from core import StationSearch
from core.places.endpoint_search import EndpointSearch
from tests.bot.parsing.readings import MORNING
from tests.timetables import network_of


def with_via(text, finder):
    request = read_message(text, finder, MORNING).request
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
        ("七宝经大海路到上海财经大学", "大海路"),
        ("上海财经大学到七宝 途经大海路", "大海路"),
        ("上海财经大学经大海路到七宝", "大海路"),
        ("七宝经虹桥机场到陆家嘴", "虹桥机场"),  # two stations
    ],
)
def test_an_unknown_or_ambiguous_via_station_is_never_dropped(finder, text, name):
    with pytest.raises(UnresolvedNameError) as raised:
        read_message(text, finder, MORNING)
    assert raised.value.text == name


async def test_a_rider_is_asked_which_via_station_they_mean(rider):
    question = await rider.ask("Qibao via Xujahoy to Lujiazui at 8:00")
    assert "I know no station called “Xujahoy”" in question.text
    assert "Via Xujiahui" in (await rider.tap(question, "Xujiahui")).text
