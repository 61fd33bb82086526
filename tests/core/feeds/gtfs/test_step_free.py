from pathlib import Path

import pytest

from core import load_network, load_recommender
from core.feeds.findings import Findings
from core.feeds.gtfs.entrances import exit_name
from core.feeds.gtfs.export import export_gtfs
from core.feeds.gtfs.stops import FeedStop
from core.network.facilities import Exit
from tests.core.feeds.gtfs.feeds import city, write_feed
from tests.timetables import TUESDAY, best

CROSSING = "1 x: A 8:00, H1 8:10, C 8:15\n2 y: H2 8:14, B 8:20\n2 z: H2 8:24, B 8:30"
PATHWAYS = (
    "from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time,length,stair_count,"
    "max_slope\n"
)
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
STAIRS_OR_LIFT = "H1,H2,2,1,60; H1,N,5,1,200; N,H2,5,1,200"


def files(pathways="", rule=None, hub="", h1="", h2="", east="", west=2, h2_parent="H"):
    """Hub has two platforms, a node, a boarding area and two entrances."""
    stops = f"""stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,wheelchair_boarding
        A,A,31,121,,,1
        B,B,31.3,121,,,1
        C,C,31.2,121
        H,Hub,31.1,121,1,,{hub}
        G,Gate,31.11,121,1
        H1,Hub,31.1,121,0,H,{h1}
        H2,Hub,31.1,121,0,{h2_parent},{h2}
        H1a,,,,4,H1
        N,,,,3,H,2
        E,Hub - East,31.1,121.001,2,H,{east}
        W,Exit 2: Oak St,31.1,120.999,2,H,{west}"""
    return {
        "stops": stops,
        "pathways": PATHWAYS + pathways.replace(";", "\n"),
        "transfers": rule and TRANSFERS + rule,
    }


def hub(*pathways, findings=None, **options):
    return load_network(write_feed(CROSSING, **files(*pathways, **options)), findings=findings)


def index(network, stop_id):
    return [stop.id for stop in network.stops].index(stop_id)


def street(network, stop_id="H1"):
    """Whether the way in is step-free, and the way out."""
    stop = index(network, stop_id)
    return network.step_free.entering.get(stop), network.step_free.leaving.get(stop)


def change_s(network, start="H1", end="H2"):
    """The time to change: everyone's, and without steps."""
    transfers = (
        network.transfers_for(step_free=wish)[index(network, start)].get(index(network, end))
        for wish in (False, True)
    )
    return tuple(transfer and transfer.walk_s for transfer in transfers)


@pytest.mark.parametrize(
    ("stated", "answer"),
    [
        ({}, None),
        ({"hub": 1}, True),
        ({"hub": 2, "h1": 0}, False),
        ({"hub": 2, "h1": 1}, True),
        ({"hub": 1, "h1": 2}, False),
        ({"east": 2}, False),
        ({"east": 1}, None),
    ],
)
def test_without_pathways_a_platform_goes_by_wheelchair_boarding(stated, answer):
    assert street(hub(**stated)) == (answer, answer)


@pytest.mark.parametrize(
    ("pathways", "stated", "answers"),
    [
        ("E,N,1,1; N,H1,5,1", {}, (True, True)),
        ("E,H1a,5,1", {}, (True, True)),
        ("E,H1,1,1,,,,0.083", {}, (True, True)),
        ("E,H1,1,1,,,,-0.12", {}, (False, False)),
        ("E,H1,1,1,,,-3", {}, (False, False)),
        ("E,H1,4,1", {}, (False, False)),
        ("E,H1,2,1; E,H1,5,0", {}, (True, False)),
        # A "no" from either source holds.
        ("E,H1,2,1", {"h1": 1}, (False, False)),
        ("E,H1,5,1", {"h1": 2}, (False, False)),
        ("E,H1,2,1; W,H1,1,1", {}, (False, False)),
        ("E,H1,2,1; W,H1,1,1", {"h1": 1}, (None, None)),
        # Incomplete pathways prove nothing.
        ("E,H2,2,1", {"hub": 1}, (True, True)),
        ("H1,N,2,1", {}, (None, None)),
        ("E,H1,2,0", {}, (False, None)),
        ("W,H1,2,1", {"hub": 1}, (True, True)),
        ("E,H1,2,1; E,H1,lift,1", {}, (None, None)),
    ],
)
def test_pathways_tell_the_way_to_the_street(pathways, stated, answers):
    assert street(hub(pathways, **stated)) == answers


@pytest.mark.parametrize(
    ("pathways", "rule", "times_s"),
    [
        ("H1,H2,1,1,480,10", None, (480, 480)),
        ("H2,H1a,1,1,,100", None, (80, 80)),
        ("H1,H2,2,1,,,-40", None, (28, None)),
        ("H1,H2,5,1", None, (90, 90)),
        ("H2,H1,1,0,20", None, (180, 180)),
        (STAIRS_OR_LIFT, None, (60, 400)),
        (STAIRS_OR_LIFT, "H,H,0", (60, 400)),
        (STAIRS_OR_LIFT, "H1,H2,2,120", (120, 400)),
        (STAIRS_OR_LIFT, "H1,H2,2,500", (500, 500)),
        (STAIRS_OR_LIFT, "H1,H2,1", (0, 400)),
        (STAIRS_OR_LIFT, "H1,H2,3", (None, None)),
        ("H1,H2,1,1,20", "H1,H2,1", (0, 0)),
        ("H1,W,1,1,20; W,H2,1,1,20", None, (40, None)),
    ],
)
def test_pathways_time_a_change_unless_a_rule_does(pathways, rule, times_s):
    assert change_s(hub(pathways, rule)) == times_s


def test_a_step_free_change_may_go_by_the_street():
    network = hub("H1,H2,2,1,60; H1,E,5,1,100; W,H2,5,1,100", west=1)
    assert change_s(network) == (60, 100 + 198 + 100)


def test_a_platform_with_no_step_free_way_out_may_allow_a_change():
    pathways = "H1,H2,5,1,100; H1,E,2,1"
    for stated, is_sure in (("", True), (2, False)):
        network = hub(pathways, hub=stated)
        assert (street(network), change_s(network)) == ((False, False), (100, 100))
        assert network.step_free.is_sure_of(index(network, "H1"), index(network, "H2")) is is_sure


def test_a_level_platform_that_is_stated_to_bar_wheelchairs_allows_no_change():
    assert change_s(hub("H1,H2,1,1,30; H1,E,1,1", h1=2)) == (30, None)


def test_pathways_join_two_stations():
    assert change_s(hub(h2_parent="G")) == (None, None)
    assert change_s(hub(STAIRS_OR_LIFT, h2_parent="G")) == (60, 400)


def test_the_lift_costs_a_train_and_trains_pass_through_a_station_with_steps():
    metro = city(CROSSING, **files(STAIRS_OR_LIFT))
    assert best(metro, "A B at 08:00").endswith("B 08:20")
    assert best(metro, "A B at 08:00", step_free=True).endswith("B 08:30")
    metro = city(CROSSING, **files(hub=2))
    assert best(metro, "A B at 08:00", step_free=True) == "no service"
    assert best(metro, "A C at 08:00", step_free=True) == "A 08:00 (1) C 08:15"


def test_bad_rows_and_disagreements_are_warnings():
    findings = Findings()
    hub("H1,X,1,1; H1,H2,9,1; H1,H2,1,1,-5; H,H1,1,1", h2="yes", findings=findings)
    places = [warning.split(":")[0] for warning in findings.warnings]
    assert places == ["stops.txt, row 8", *(f"pathways.txt, row {row}" for row in range(2, 6))]
    hub("E,H1,2,1", h1=1, findings=findings)
    assert "wheelchair_boarding is 1, at Hub" in findings.warnings[-1]


def test_entrances_become_exits():
    assert hub(hub=1).facilities["H"].exits == (
        Exit("East", (31.1, 121.001), {}, True),
        Exit("2", (31.1, 120.999), {"en": "Oak St"}, False),
    )
    assert hub("E,H1,2,1", hub=1).facilities["H"].exits[0].is_step_free is False
    assert [one.name for one in hub("H1,E,7,0").facilities["H"].exits] == ["2"]


@pytest.mark.parametrize(
    ("station", "text", "name"),
    [
        ("Oak Park", "Oak Park North Entrance", "North Entrance"),
        ("OAK PARK STATION", "OAK PK STATION - ELM ST", "ELM ST"),
        ("Oak Park", "Enter/Exit : Elm St (NE)", "Elm St (NE)"),
        ("Oak Park", "OKP Arm A  Lift", "Arm A Lift"),
        ("Oak Park", "Elm St, Oak Park", "Elm St"),
        ("Oak", "Oak St", "Oak St"),
        ("Oak", "Oakland Road", "Oakland Road"),
        ("Oak", "Oak", "Oak"),
        ("人民广场", "人民广场站12号口", "12"),
    ],
)
def test_an_exit_s_name_does_not_repeat_its_station_s(station, text, name):
    assert exit_name(text, FeedStop("OKP", station, None, "", "")) == (name, "")


def test_the_export_keeps_what_is_known_of_stops_and_trains():
    trips = "route_id,trip_id,service_id,wheelchair_accessible\n1,x,S,1\n2,y,S,2\n2,z,S,0"
    metro = city(CROSSING, trips_txt=trips, **files("E,H1,2,1"))
    Path("out").mkdir()
    export_gtfs(metro.network, TUESDAY, metro.days.on(TUESDAY).timetable, None, Path("out"))
    network = load_network("out")
    assert [street(network, stop)[0] for stop in ("A", "H1", "C")] == [True, False, None]
    trains = {trip.id: trip.pattern.is_step_free for trip in network.schedule.trips(TUESDAY)}
    assert trains == {"x": True, "y": False, "z": None}


@pytest.mark.parametrize("feed", ["gtfs/washington-2026.zip", "realtime/wmata/static-2024-01.zip"])
def test_all_of_washington_is_step_free_with_longer_changes(shared_data, feed):
    network = load_network(shared_data / feed)
    assert {street(network, stop.id) for stop in network.stops} == {(True, True)}
    assert None not in network.step_free.walks_s.values()
    assert change_s(network, "PF_A01_1", "PF_C01_C") == (73, 233)  # Metro Center
    assert change_s(network, "PF_C06_1", "PF_C06_2") == (157, 511)  # Arlington Cemetery, by street
    for station in network.stations:
        assert any(one.is_step_free for one in network.facilities[station].exits), station


def test_caltrain_passes_through_its_stations_with_steps(shared_data):
    metro = load_recommender(shared_data / "realtime/caltrain/static-2023-09.zip")
    network, day = metro.network, TUESDAY.replace(2023, 11, 7)
    barred = {stop.station.id for stop in network.stops if street(network, stop.id)[0] is False}
    assert barred == {"22nd_street", "broadway", "college_park", "south_sf"}
    through, to = "san_francisco bayshore at 23:00", "san_francisco 22nd_street at 23:00"
    assert best(metro, through, day=day, step_free=True) == best(metro, through, day=day)
    assert "no service" not in (best(metro, through, day=day), best(metro, to, day=day))
    assert best(metro, to, day=day, step_free=True) == "no service"


def test_a_corrected_walk_is_no_shorter_without_steps():
    feed = write_feed(CROSSING, **files(STAIRS_OR_LIFT))
    (feed / "walks.csv").write_text("from,to,walk_s\nHub,Hub,600")
    assert change_s(load_network(feed)) == (600, 600)
