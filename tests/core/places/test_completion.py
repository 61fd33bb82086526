import pytest

from core.places.completion import complete


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Luj", "陆家嘴"),
        ("陸家", "陆家嘴"),
        ("renmin gu", "人民广场"),
        ("peoples sq", "人民广场"),
        ("Nanjing", "南京东路"),
        ("waita", "外滩"),
        ("外", "外滩"),
        ("rj", "瑞金医院（总院）"),
        ("ljz", "陆家嘴"),
    ],
)
def test_the_start_of_any_name_or_its_pinyin_finds_it(shanghai, text, name):
    assert name in [found.name for found in complete(shanghai.network, text, 10)]


def test_a_whole_name_comes_first_and_the_list_is_cut(shanghai):
    assert complete(shanghai.network, "Qibao", 5)[0].name == "七宝"
    assert len(set(complete(shanghai.network, "s", 5))) == 5


@pytest.mark.parametrize("text", ["", " ?! ", "qqqq", "x" * 5000])
def test_what_begins_no_name_finds_nothing(shanghai, text):
    assert complete(shanghai.network, text, 5) == []
