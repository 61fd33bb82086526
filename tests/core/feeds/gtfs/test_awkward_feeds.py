"""Feeds that are valid but unusual, or that a spreadsheet has been through."""

import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest

from core import StationSearch
from core.city import load_network
from core.errors import InputError
from core.feeds.findings import Findings
from tests.core.feeds.gtfs.feeds import ALWAYS, write_feed

TRIP = "1 t: A 08:00, B 08:10"
CALLS = "trip_id,stop_sequence,stop_id,arrival_time,departure_time"
TRANSLATIONS = "table_name,field_name,language,translation,record_id,field_value"


def trains(network):
    return network.schedule.trips(network.schedule.sample_days()[0])


@pytest.mark.parametrize(("defined", "used"), [("1", "1.0"), ("1.0", "1"), ("001", "1")])
def test_an_id_is_read_as_where_it_is_defined(defined, used):
    feed = write_feed(
        f"{used} {defined}: {defined} 08:00, B 08:10",
        routes=f"route_id,route_type\n{defined},1",
        trips_txt=f"route_id,trip_id,service_id\n{used},{defined},{used}",
        calendar=ALWAYS.replace("\nS,", f"\n{defined},"),
        stop_times=f"{CALLS}\n{used},1,{used},08:00,08:00\n{used},2,B,08:10,08:10",
    )
    network = load_network(feed)
    assert set(network.stations) == {defined, "B"}
    assert not network.has_faults


def test_two_ids_for_one_number_stay_two():
    assert set(load_network(write_feed("1 t: 1 08:00, 1.0 08:10")).stations) == {"1", "1.0"}


def bundle(**route_types):
    with ZipFile("all.zip", "w") as outer:
        for name, route_type in route_types.items():
            feed = write_feed(
                TRIP, routes=f"route_id,route_short_name,route_type\n1,{name},{route_type}"
            )
            outer.write(shutil.make_archive(name, "zip", feed), f"{name}/gtfs.zip")
    return Path("all.zip")


def test_a_zip_of_zips_gives_its_one_rail_feed():
    assert [line.name for line in load_network(bundle(bus=3, rail=1)).lines.values()] == ["rail"]


def test_a_zip_of_two_rail_feeds_names_them():
    with pytest.raises(InputError, match=r"tram/gtfs.zip, rail/gtfs.zip. Unpack it"):
        load_network(bundle(bus=3, tram=0, rail=1))


@pytest.mark.parametrize(
    "calls", ["A 08:00, B, B 08:10", "A 08:00, B 08:10, B", "A, A 08:00, B 08:10"]
)
def test_an_end_in_two_rows_takes_the_times_of_the_one_that_has_them(calls):
    (train,) = trains(load_network(write_feed(f"1 t: {calls}")))
    assert (train.start_s, train.timing.arrivals_s.tolist()) == (8 * 3600, [0, 600])


@pytest.mark.parametrize("calls", ["A 56:00, B 56:10", "A 20:00, B 56:00, C 56:10"])
def test_a_call_too_late_to_board_is_reported_with_the_limit(calls):
    findings = Findings()
    load_network(write_feed(f"{TRIP}\n1 late: {calls}"), findings=findings)
    assert "past 51:00" in findings.warnings[0]


def test_a_network_remembers_that_rows_were_left_out_even_from_the_cache():
    calls = ("t,1,A,08:00,08:00", "t,2,B,08:10,08:10", "u,1,A,09:00,09:00", "u,x,B,09:10,09:10")
    feed = write_feed(f"{TRIP}\n1 u: A 09:00, B 09:10", stop_times="\n".join((CALLS, *calls)))
    assert [load_network(feed).has_faults for _ in range(2)] == [True, True]


def test_a_translation_by_id_is_not_given_to_a_stop_with_that_name():
    feed = write_feed(
        TRIP,
        stops="stop_id,stop_name\nA,B\nB,A",
        translations=f"{TRANSLATIONS}\nstops,stop_name,zh,甲,A,\nstops,stop_name,zh,乙,,A",
    )
    stations = load_network(feed).stations
    assert [stations[id_].translations for id_ in "AB"] == [{"zh": "甲"}, {"zh": "乙"}]


@pytest.mark.parametrize("record", ["t,", ",Airport"])
def test_a_headsign_is_translated(record):
    feed = write_feed(
        TRIP,
        trips_txt="route_id,trip_id,service_id,trip_headsign\n1,t,S,Airport",
        translations=f"{TRANSLATIONS}\ntrips,trip_headsign,zh,机场,{record}",
    )
    network = load_network(feed)
    assert network.headsign(trains(network)[0].pattern).text("zh") == "机场"


@pytest.mark.parametrize("typed", ["H1", "H", "ns24"])
def test_a_station_is_found_by_its_code_or_a_platforms_id(typed):
    stops = "stop_id,stop_name,stop_code,parent_station\nA,Ash,,\nH,Hub,NS24,\nH1,Hub,,H"
    network = load_network(write_feed("1 t: A 08:00, H1 08:10", stops=stops))
    assert [station.name for station in StationSearch(network).named(typed)] == ["Hub"]


@pytest.mark.parametrize(
    ("files", "has_faults"),
    [
        ({"transfers": "from_stop_id,to_stop_id,transfer_type\nA,nowhere,2"}, False),
        ({"fare_attributes": "fare_id,price,currency_type\nf,free,USD"}, False),
        ({"frequencies": "trip_id,start_time,end_time,headway_secs\nu,9:00,10:00,often"}, True),
        ({"trips_txt": "route_id,trip_id,service_id\n1,t,S\n1,u,never"}, True),
        ({"stops": "stop_id,stop_name\nA,A\nB,B\n,C"}, True),
    ],
)
def test_only_a_fault_that_loses_trains_marks_the_network(files, has_faults):
    findings = Findings()
    feed = write_feed("1 t: A 8:00, B 8:10\n1 u: B 9:00, C 9:10", **files)
    assert load_network(feed, findings=findings).has_faults == has_faults
    assert findings.warnings
