import pytest

from core.network.disruption import Effect, Period, Scope, in_language
from core.realtime.service_alerts import disruptions_in
from tests.core.feeds.gtfs.feeds import city, city_that_changes_platforms
from tests.core.realtime.alerts import alert
from tests.core.realtime.messages import message, unix


@pytest.fixture
def network():
    routes = "route_id,route_short_name,route_type\n1,1,1\n2,2,0\nbus,9,3"
    trips = "1 t1: A 08:00, B 08:05, C 08:10\n2 t2: B 08:10, D 08:20\nbus b: A 08:00, Z 08:30"
    return city(trips, routes=routes).network


def read(network, *entities):
    return disruptions_in(network, "feed", message(*entities))


@pytest.mark.parametrize(
    ("selector", "scopes"),
    [
        ({"agency_id": "any"}, [Scope()]),
        ({"route_type": 0}, [Scope("2")]),
        ({"route_id": "1", "direction_id": 0}, [Scope("1", direction=0)]),
        ({"stop_id": "B"}, [Scope(station_id="B")]),
        ({"stop_id": "B", "route_id": "2"}, [Scope("2", station_id="B")]),
        ({"trip": {"trip_id": "t1"}}, [Scope("1", trip_id="t1")]),
        ({"route_type": 3}, []),
        ({"route_id": "bus", "stop_id": "A"}, []),
        ({"route_id": "1", "route_type": 0}, []),
        ({"route_id": "1", "direction_id": 1}, []),
        ({"route_id": "2", "stop_id": "A"}, []),
        ({"route_id": "2", "trip": {"trip_id": "t1"}}, []),
        ({"trip": {"trip_id": "b"}}, []),
        ({"stop_id": "Z"}, []),
        ({}, []),
    ],
)
def test_a_selector_names_what_meets_all_its_fields(network, selector, scopes):
    assert [scope for one in read(network, alert(selector)) for scope in one.scopes] == scopes


def test_a_parent_is_the_station_and_a_platform_is_only_itself():
    found = read(city_that_changes_platforms().network, alert({"stop_id": "A"}, {"stop_id": "B2"}))
    assert found[0].scopes == (Scope(station_id="A"), Scope(station_id="B", stop_id="B2"))


def test_an_agency_names_only_its_own_lines():
    network = city(
        "1 t1: A 08:00, B 08:05\n2 t2: B 08:10, D 08:20",
        agency="agency_id,agency_name,agency_timezone\nm,Metro,Asia/Shanghai\nr,Rail,Asia/Shanghai",
        routes="route_id,agency_id,route_short_name,route_type\n1,m,1,1\n2,r,2,1",
    ).network
    assert read(network, alert({"agency_id": "r"}))[0].scopes == (Scope("2"),)
    assert not read(network, alert({"agency_id": "buses"}))


@pytest.mark.parametrize(("parent", "platform"), [("P", "P1"), ("Q", "Q1")])
def test_one_parent_of_a_joined_station_is_only_its_own_platforms(parent, platform):
    network = city(
        "1 t1: A 08:00, P1 08:05\n2 t2: Q1 08:10, D 08:20",
        stops="stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n"
        "A,Alpha,31,121,0,\nD,Delta,31.2,121,0,\n"
        "P,Hub,31.1,121,1,\nP1,Hub,31.1,121,0,P\nQ,Hub,31.1,121,1,\nQ1,Hub,31.1,121,0,Q",
    ).network
    (found,) = read(network, alert({"stop_id": parent}))
    assert [scope.stop_id for scope in found.scopes] == [platform]


@pytest.mark.parametrize(
    ("selector", "header", "effect"),
    [
        ({"stop_id": "B"}, "B is closed", Effect.CLOSED),
        ({"trip": {"trip_id": "t1"}}, "Cancelled", Effect.CLOSED),
        ({"stop_id": "B"}, "B is closed due to escalator works", Effect.CLOSED),
        ({"route_id": "1"}, "No trains from B to C", Effect.NOTICE),
        ({"stop_id": "B"}, "Elevator unavailable", Effect.NOTICE),
        ({"stop_id": "B"}, "因施工，3号口关闭", Effect.NOTICE),
    ],
)
def test_no_service_closes_only_stops_and_trips(network, selector, header, effect):
    (found,) = read(network, alert(selector, header=header, effect="NO_SERVICE"))
    assert found.effect == effect


def test_a_line_named_beside_a_closed_stop_is_only_told(network):
    closed, told = read(network, alert({"route_id": "1"}, {"stop_id": "C"}, effect="NO_SERVICE"))
    assert (closed.effect, closed.scopes) == (Effect.CLOSED, (Scope(station_id="C"),))
    assert (told.effect, told.scopes[0]) == (Effect.NOTICE, Scope("1"))


@pytest.mark.parametrize("kind", ["active_period", "impact_period", "communication_period"])
def test_any_kind_of_period_is_read(network, kind):
    (found,) = read(network, alert({"stop_id": "B"}, **{kind: [{"start": unix("09:00")}]}))
    assert found.periods == (Period(unix("09:00")),)


def test_a_closure_is_told_of_before_it_bears_on_trains(network):
    periods = {
        "communication_period": [{"start": unix("06:00")}],
        "impact_period": [{"start": unix("09:00")}],
    }
    found = read(network, alert({"stop_id": "B"}, effect="NO_SERVICE", **periods))
    assert [one.effect for one in found if one.is_active(0, unix("08:00"))] == [Effect.NOTICE]


def test_a_trip_with_a_date_is_cancelled_on_that_day_alone(network):
    (found,) = read(network, alert({"trip": {"trip_id": "t1", "start_date": "20261222"}}))
    assert found.periods == (Period(unix("03:00"), unix("27:00")),)


@pytest.mark.parametrize(
    ("sent", "text"),
    [
        ("<p>Use <b>B</b>&nbsp;&amp; C</p><script>x()</script><p>Sorry</p>", "Use B & C\nSorry"),
        ("<F> trains: gaps < 5 min, AT&T", "<F> trains: gaps < 5 min, AT&T"),
    ],
)
def test_text_is_plain(network, sent, text):
    assert read(network, alert({"stop_id": "B"}, header=sent))[0].header == {"": text}


def test_the_riders_language_comes_first_then_the_networks_then_unlabelled(network):
    texts = {"": "plain", "en-US": "English", "bg": "Bulgarian", "zh": ""}
    header = read(network, alert({"stop_id": "B"}, header=texts))[0].header
    chosen = [in_language(header, *pair) for pair in (("en", "bg"), ("zh", "bg"), ("zh", "fr"))]
    assert chosen == ["English", "Bulgarian", "plain"]


def test_a_bad_alert_spoils_only_itself(network):
    backwards = alert({"stop_id": "A"}, active_period=[{"start": 9, "end": 5}])
    endless = alert({"stop_id": "B"}, active_period=[{"end": 2**64 - 1}])
    assert [one.periods for one in read(network, backwards, endless)] == [(Period(),)]
