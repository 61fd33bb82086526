"""Code pages, told apart by no more than a few station names."""

import pytest

from core.feeds.source import file_source
from core.feeds.table import open_table


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "人民广场 徐家汇 陆家嘴"),
        ("cp950", "台北車站 忠孝復興 西門"),
        ("cp949", "서울역 강남 홍대입구"),
        ("cp932", "新宿 渋谷 霞ケ関 表参道"),
        ("cp1251", "Киевская Арбатская Сокол"),
        ("cp1251", "Лесная"),
        ("cp1251", "ЛЕСНАЯ ОЗЁРНАЯ"),
        ("koi8-r", "Лесная Сокол"),
        ("cp866", "Лесная Сокол"),
        ("cp1253", "Σύνταγμα Ομόνοια"),
        ("euc_jp", "新宿 渋谷"),
        ("cp949", "강남"),
        ("cp1252", "Estação Châtelet Müllerstraße"),
    ],
)
def test_names_read_back_as_written(tmp_path, encoding, names):
    path = tmp_path / "stations.csv"
    path.write_text("\n".join(["id,name", *(f"1,{name}" for name in names.split())]), encoding)
    rows = open_table(file_source(path), ["name"]).rows()
    assert [row.get("name") for row in rows] == names.split()
