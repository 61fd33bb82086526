import pytest

from core.places.endpoint_search import EndpointSearch
from core.places.station_search import StationSearch


@pytest.fixture(scope="module")
def search(shanghai):
    return EndpointSearch(StationSearch(shanghai.network))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("田子方", "田子坊"),
        ("Tianzifan", "田子坊"),
        ("chenghuangmiao", "上海城隍庙"),
        ("Shanghi Towr", "上海中心大厦"),
        ("大浦桥", "打浦桥"),
        ("Lujiazu", "陆家嘴"),
    ],
)
def test_a_misspelt_place_does_not_become_the_station_that_borrows_its_name(search, text, name):
    assert [found.name for found in search.find(text).found] == [name]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("瑞金北院", "瑞金医院北院"),
        ("瑞金总院", "瑞金医院（总院）"),
        ("Renji East", "仁济医院东院"),
        ("Fudan Jiangwan campus", "复旦大学（江湾校区）"),
    ],
)
def test_a_campus_needs_no_word_for_its_institution(search, text, name):
    assert [found.name for found in search.find(text).found] == [name]


def test_a_southern_accent_finds_the_place(search):
    assert search.find("中三医院").found == search.find("中山医院").found != ()


def test_a_district_is_not_a_hospital_that_is_named_for_it(search):
    assert search.find("宝山区").found == ()
    assert "嘉定区" in [found.name for found in search.find("嘉定区").found]


@pytest.mark.parametrize(
    "text",
    [
        *("Penguin Museum", "Unicorn Park", "Atlantis Stadium", "Dragon Temple", "Central Park"),
        *("Banana Library", "火星公园", "第十二人民医院", "华西医院", "蓝天体育馆"),
    ],
)
def test_an_unknown_place_is_offered_no_look_alike(search, text):
    assert search.suggest(text) == []


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Jade Budha", "玉佛禅寺"),
        ("Longhau Temple", "龙华寺"),
        ("Xujahoy", "徐家汇"),
        ("Xuhui", "徐汇区"),
        ("Longhua Park", "龙华"),
        ("八万人体育场", "上海体育场"),
        ("海昌", "上海海昌海洋公园"),
        ("1933", "1933老场坊"),
    ],
)
def test_a_near_miss_is_offered_first(search, text, name):
    assert search.suggest(text)[0].name == name
