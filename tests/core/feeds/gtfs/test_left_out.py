import pytest

from core import load_network
from core.network.calendar import clock
from tests.core.feeds.gtfs.feeds import write_feed

ROUTES = "route_id,route_short_name,route_type\n1,1,1\nN,N,3"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


def hours_of_the_bus(calls, **files):
    feed = write_feed(f"1 t: A 8:00, B 8:10\nN bus: {calls}", routes=ROUTES, **files)
    (service,) = load_network(feed).left_out
    assert service.station_ids == ("A", "B")
    return clock(service.first_s), clock(service.last_s)


@pytest.mark.parametrize("midnight", ["24", "00"])
def test_a_bus_runs_past_midnight_however_a_spreadsheet_writes_it(midnight):
    assert hours_of_the_bus(f"A 23:50, B {midnight}:10") == ("23:50:00", "24:10:00")
    repeated = f"{FREQUENCIES}bus,22:00,{midnight}:00,600"
    assert hours_of_the_bus("A 9:00, B 9:10", frequencies=repeated) == ("22:00:00", "24:00:00")


def test_a_bus_may_have_arrival_times_alone():
    calls = """trip_id,stop_sequence,stop_id,arrival_time
        t,1,A,8:00\nt,2,B,8:10\nbus,1,A,9:00\nbus,2,B,9:20"""
    assert hours_of_the_bus("A 9:00, B 9:20", stop_times=calls) == ("09:00:00", "09:20:00")
