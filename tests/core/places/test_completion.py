import pytest

from core.places.completion import Completer


@pytest.fixture(scope="module")
def completer(shanghai):
    return Completer(shanghai.network)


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
def test_the_start_of_any_name_or_its_pinyin_finds_it(completer, text, name):
    assert name in [found.name for found in completer.complete(text, 10)]


def test_a_whole_name_comes_first_and_the_list_is_cut(completer):
    assert completer.complete("Qibao", 5)[0].name == "七宝"
    assert len(set(completer.complete("s", 5))) == 5


@pytest.mark.parametrize("text", ["", " ?! ", "qqqq", "x" * 5000])
def test_what_begins_no_name_finds_nothing(completer, text):
    assert completer.complete(text, 5) == []
