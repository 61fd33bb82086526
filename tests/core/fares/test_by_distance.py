from datetime import date
from decimal import Decimal

import pytest

from benchmarks.fares import NEW_DAY, OLD_DAY, fare_of, official_fares, score_old
from core import load_network
from core.fares.tariff import Bands
from core.feeds.findings import Findings
from tests.core.crowding.town import write_network

HEADER = "line_id,start_date,currency,fare,up_to_km,each_km,per_km,round_to\n"
BANDS = ",,EUR,1.5,2,,,\n,,EUR,0.5,,1,,\n"
DISTANCES = """line_id,from,to,distance_m,margin_m
1,西山,公园,1000,
1,公园,中心,1000,
1,中心,市场,950,100
1,市场,东海,1500,
2,北门,中心,1000,
2,中心,南门,1000,
3,公园,湖滨,4000,
3,湖滨,南门,4000,
"""


def town(folder, fares=BANDS, distances=DISTANCES, findings=None):
    write_network(folder)
    (folder / "fares.csv").write_text(HEADER + fares, encoding="utf-8")
    if distances:
        (folder / "distances.csv").write_text(distances, encoding="utf-8")
    return load_network(folder, findings=findings)


def fare(network, *rides, day=NEW_DAY):
    """Each ride is a line's id and two stations' ids."""
    index = {stop.id: number for number, stop in enumerate(network.stops)}
    split = (ride.split() for ride in rides)
    return fare_of(network, [[index[f"{at}:{line}"] for at in ends] for line, *ends in split], day)


@pytest.mark.parametrize(
    ("distance_m", "yuan"), [(0, 3), (6_000, 3), (6_001, 4), (16_000, 4), (16_001, 5)]
)
def test_an_edge_belongs_to_the_band_below_it(distance_m, yuan):
    assert Bands((6_000,), (Decimal(3), Decimal(1)), 10_000).price(distance_m) == yuan


def test_the_fare_goes_by_the_shortest_way_whichever_is_ridden(tmp_path):
    network = town(tmp_path)
    assert fare(network, "3 公园 南门") == (Decimal("1.5"), "EUR", False, {})
    assert fare(network, "1 公园 中心", "2 中心 南门") == fare(network, "3 公园 南门")


def test_a_distance_within_its_margin_of_an_edge_is_an_estimate(tmp_path):
    network = town(tmp_path)
    assert fare(network, "1 西山 市场") == (2, "EUR", True, {})
    assert fare(network, "1 西山 东海") == (3, "EUR", False, {})


def test_a_flat_fare_needs_no_distances_and_holds_from_its_first_day(tmp_path):
    network = town(tmp_path, ",2026-01-01,USD,2.90,,,,\n3,,USD,8,,,,\n", distances=None)
    assert fare(network, "1 西山 中心", "2 中心 北门").amount == Decimal("2.9")
    assert fare(network, "1 西山 公园", "3 公园 湖滨")[::3] == (Decimal("10.9"), {"3": 8})
    assert fare(network, "1 西山 中心", day=date(2025, 12, 31)) is None
    assert set(network.fares.premiums(NEW_DAY).values()) == {5.1}


@pytest.mark.parametrize(
    ("fares", "distances", "message"),
    [
        (BANDS + "9,,EUR,5,,,,\n", DISTANCES, "fares.csv, row 4: line_id"),
        (BANDS + "3,,USD,5,,,,\n", DISTANCES, "fares.csv, row 4: currency"),
        (BANDS + ",,EUR,5,,,,\n", DISTANCES, "fares.csv, row 4: Row 3"),
        (BANDS + ",,EUR,1,3,,,\n", DISTANCES, "fares.csv, row 4: fare"),
        (",,EUR,1,3,,,\n", DISTANCES, "fares.csv, row 2: No row prices a longer trip"),
        (BANDS, DISTANCES.replace("950", "far"), "distances.csv, row 4: distance_m"),
        (BANDS, DISTANCES + "1,西山,东海,900,\n", "distances.csv, row 10: to"),
        (BANDS, DISTANCES.replace("2,中心,南门,1000,\n", ""), "line 2 from 中心 to 南门"),
    ],
)
def test_a_fault_is_reported_and_no_fare_is_shown(tmp_path, fares, distances, message):
    findings = Findings()
    assert town(tmp_path, fares, distances, findings).fares is None
    [warning] = findings.warnings
    assert message in warning


def test_a_flat_fare_on_a_line_with_distances_is_reported(tmp_path):
    findings = Findings()
    assert town(tmp_path, BANDS + "3,,EUR,4,,,,\n", findings=findings).fares
    [warning] = findings.warnings
    assert "line 3 a flat fare" in warning


def test_shanghais_rule_changes_with_the_service_day(shanghai):
    ride = "2 peoples-square pudong-airport"
    assert [fare(shanghai.network, ride, day=day).amount for day in (OLD_DAY, NEW_DAY)] == [7, 9]


@pytest.mark.parametrize(
    ("rides", "yuan", "tickets"),
    [
        (["Airport hongqiao-terminal-2 pudong-airport"], 26, {"Airport": 26}),
        (["Airport jinghong-road south-sanlin"], 4, {"Airport": 4}),
        (
            ["9 jiuting zhongchun-road", "Airport zhongchun-road pudong-airport"],
            27,
            {"Airport": 24},
        ),
        # Within the gates, the Airport Link's minimum is that of the whole ticket.
        (
            ["9 qibao zhongchun-road", "Airport zhongchun-road hongqiao-terminal-2"],
            5,
            {"Airport": 2},
        ),
        (
            ["2 century-park longyang-road", "maglev longyang-road pudong-airport"],
            53,
            {"maglev": 50},
        ),
    ],
)
def test_a_lines_own_fare_is_added_to_the_metros(shanghai, rides, yuan, tickets):
    assert fare(shanghai.network, *rides, day=OLD_DAY) == (yuan, "CNY", False, tickets)


def test_metro_rides_around_the_airport_link_are_one_fare_unless_gates_part_them(shanghai):
    within = "9 jiuting zhongchun-road", "Airport zhongchun-road jinghong-road"
    assert fare(shanghai.network, *within, "15 jinghong-road shujian-road", day=OLD_DAY)[:3] == (
        4 + 7,  # two metro fares would be 3 + 3
        "CNY",
        True,
    )
    apart = (
        "2 hongqiao-railway-station hongqiao-terminal-2",
        "Airport hongqiao-terminal-2 pudong-airport",
        "2 pudong-airport haitiansan-road",
    )
    assert fare(shanghai.network, *apart, day=OLD_DAY).amount == 3 + 26 + 3


def test_a_ride_that_the_metro_cannot_replace_still_has_a_premium(shanghai):
    network = shanghai.network
    premiums = {
        (network.stops[board].id, network.stops[alight].id): premium
        for (board, alight), premium in network.fares.premiums(OLD_DAY).items()
    }
    assert premiums["south-sanlin:Airport", "pudong-airport:Airport"] == 15 - 6
    assert premiums["longyang-road:maglev", "pudong-airport:maglev"] == 50 - 6


def test_the_old_rule_gives_the_official_fare_for_99_percent_of_pairs(shanghai, shared_data):
    counts = score_old(shanghai.network, official_fares(shanghai.network, shared_data))
    assert counts.total() == 140_185
    assert counts[True, True] + counts[True, False] >= 0.99 * counts.total()
