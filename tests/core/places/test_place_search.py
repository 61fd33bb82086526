import pytest

from core.places.place_search import PlaceSearch
from core.places.station_search import Fit, StationSearch
from core.places.walks import locate_place


@pytest.fixture(scope="module")
def search(shanghai):
    return PlaceSearch(shanghai.network)


@pytest.mark.parametrize(
    ("text", "first", "fit"),
    [
        ("the  BUND!", "外滩", Fit.NAME),
        ("Bund", "外滩", Fit.NAME),
        ("上海市瑞金医院", "瑞金医院（总院）", Fit.NAME),
        ("Shanghai Ruijin Hospital", "瑞金医院（总院）", Fit.NAME),
        ("華山醫院", "华山医院（总院）", Fit.NAME),
        ("第9人民医院", "第九人民医院（总院）", Fit.NAME),
        ("梅奔", "梅赛德斯-奔驰文化中心", Fit.NAME),
        ("thebund", "外滩", Fit.SOUND),
        ("changhai yiyuan", "长海医院", Fit.SOUND),
        ("瑞今医院", "瑞金医院（总院）", Fit.SOUND),
        ("Donghua Univ", "东华大学（延安路校区）", Fit.SOUND),
        ("No. 6 People's Hosp", "第六人民医院（徐汇院区）", Fit.SOUND),
        ("Glass Museum", "上海玻璃博物馆", Fit.SOUND),
        ("中山医院青浦", "中山医院青浦分院", Fit.PART),
        ("Jewish Refugees", "上海犹太难民纪念馆", Fit.PART),
        ("rjyy", "瑞金医院（总院）", Fit.PART),
        ("Ruijin Hosptial", "瑞金医院（总院）", Fit.SLIP),
        ("Orientel Pearl Tower", "东方明珠广播电视塔", Fit.SLIP),
    ],
)
def test_a_place_is_found_as_riders_write_it(search, text, first, fit):
    match = search.find(text)
    assert (match.places[0].name, match.fit) == (first, fit)
    assert bool(search.named(text)) == (fit == Fit.NAME)


@pytest.mark.parametrize(
    "text",
    [
        *("", "!!", "x" * 500, "Shanghai", "上海", "Hospital", "museum", "公园", "中心"),
        *("人民医院", "某某医院", "第十二人民医院", "Twelfth People's Hospital", "Plaza 68"),
        *("Ruijing Hotel", "Huishan Hospital", "Shanghai Hospital", "北京大学", "崇山区中心医院"),
    ],
)
def test_an_unknown_place_matches_no_look_alike(search, text):
    assert search.find(text) == ((), Fit.NONE)


def test_campuses_share_their_everyday_name_and_each_has_its_own(search):
    both = search.named("上博")
    assert [place.name for place in both] == ["上海博物馆（人民广场馆）", "上海博物馆东馆"]
    assert search.named("上博东馆") == both[1:]


def test_every_name_finds_its_place(search):
    assert len(search.network.places) >= 1000
    assert [name for name, place in search.all_names() if place not in search.named(name)] == []


def test_a_place_takes_a_stations_name_only_if_that_names_a_landmark(search):
    stations = search.network.stations.values()
    taken = {alias.name for one in stations for alias in one.aliases if search.named(alias.name)}
    assert taken == {
        *("外滩", "The Bund", "Bund", "南京路步行街", "田子坊", "Tianzifang", "东方明珠", "城隍庙"),
        *("Oriental Pearl Tower", "上海中心", "Shanghai Tower", "Yu Garden"),
        "Zhujiajiao Water Town",
    }


@pytest.mark.parametrize(
    ("name", "own_bank", "other_bank"),
    [
        ("外滩", "南京东路", "陆家嘴"),
        ("东方明珠", "陆家嘴", "南京东路"),
        ("梅奔", "中华艺术宫", "西藏南路"),
    ],
)
def test_no_walk_crosses_the_huangpu(search, name, own_bank, other_bank):
    stations = StationSearch(search.network)
    walks_s = locate_place(search.network, *search.named(name)).walks_s
    assert stations.named(own_bank)[0] in walks_s
    assert stations.named(other_bank)[0] not in walks_s
