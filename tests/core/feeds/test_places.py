from pathlib import Path

import pytest

from core.feeds.findings import Findings
from core.feeds.optional_tables import OptionalTables
from core.feeds.places import with_places
from core.feeds.source import folder_sources

HEADER = "place_id,name,name_en,aliases,kind,lat,lon\n"
BUND = "bund,外滩,The Bund,Waitan | 万国建筑群,sight,31.24,121.486\n"


def read(shanghai, **tables):
    for name, text in tables.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")
    findings = Findings()
    network = with_places(shanghai.network, OptionalTables(folder_sources(Path()), findings))
    return network, findings.warnings


def test_a_place_is_read_with_its_names_and_barriers_are_optional(shanghai):
    network, warnings = read(shanghai, places=HEADER + BUND)
    bund = network.places["bund"]
    assert (bund.name, bund.translations, bund.kind) == ("外滩", {"en": "The Bund"}, "sight")
    assert (bund.aliases, bund.position) == (("Waitan", "万国建筑群"), (31.24, 121.486))
    assert not network.barriers
    assert not warnings


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("bund,Other,,,,31.2,121.4", "an earlier row has too"),
        ("a,A,,,,121.4,31.2", "wrong way round"),
        ("a,A,,,,,121.4", "lat is empty"),
        ("a,A,,,,39.9,116.4", "over 100 km from every station"),
        ("a,,,,,31.2,121.4", "name is empty"),
    ],
)
def test_a_bad_row_is_left_out_and_reported(shanghai, row, fault):
    network, (warning,) = read(shanghai, places=HEADER + BUND + row)
    assert [place.name for place in network.places.values()] == ["外滩"]
    assert "places.csv, row 3" in warning
    assert fault in warning


def test_a_barrier_needs_two_points(shanghai):
    rows = "barrier_id,lat,lon\nriver,31.1,121.4\ncreek,31.3,121.3\nriver,31.2,121.5\n"
    network, (warning,) = read(shanghai, barriers=rows)
    assert network.barriers == [[(31.1, 121.4), (31.2, 121.5)]]
    assert "barriers.csv, row 3" in warning
