"""What riders are shown of live data, from a message to the words."""

import re

import pytest

from bot.cli.route_text import route_text
from bot.locales import translator
from bot.parsing.request import Request
from bot.queries.answer_json import answer_json
from bot.views.crowding.crowd import crowd_text
from bot.views.disruptions import disruption_text
from bot.views.pictures.crowding import line_picture, network_picture
from bot.views.pictures.route_map import route_map
from bot.views.reply import plain
from bot.views.trips.route import plan_reply
from bot.views.trips.station import station_reply
from core import Query
from core.advice.station_board import platforms
from core.crowding.alert_scope import AlertScope
from core.crowding.forecast import CrowdingForecast
from core.network.disruption import Disruption, Effect, Period, Scope
from core.planner import Planner
from core.routing.preference import Preference
from tests.core.feeds.gtfs.feeds import city
from tests.core.realtime.alerts import alert, vehicle
from tests.core.realtime.messages import call, message, moment, unix, update

EN, NOW = translator("en"), moment("08:00")
TRIPS = """
1 t1: A 08:01, B 08:05, C 08:10, D 08:15
1 t2: A 08:11, B 08:15, C 08:20, D 08:25
1 t3: A 11:01, B 11:05, C 11:10, D 11:15
2 u1: A 08:02, X 08:10, D 08:18
"""


class Town:
    def __init__(self, database):
        recommender = city(TRIPS)
        self.network = recommender.network
        self.planner = Planner(recommender, database, NOW.timestamp)

    async def hear(self, *entities):
        await self.planner.realtime.take("feed", message(*entities))

    async def close(self, scope, until=None):
        periods = (Period(None, until and unix(until)),)
        closure = Disruption("1", (scope,), Effect.CLOSED, periods, {"": "fire"}, is_closure=True)
        await self.planner.realtime.announce("operator", [closure])

    async def plan(self, ends="AD"):
        query = Query(*map(self.network.stations.get, ends), NOW)
        return await self.planner.plan(query, Preference.BALANCED)

    async def text(self, ends="AD", t=EN):
        plan = await self.plan(ends)
        request = Request(plan.found.query.origin, plan.found.query.destination)
        return plan_reply(t, self.network, request, plan, NOW).text

    async def json(self, ends="AD"):
        return answer_json(self.network, await self.plan(ends))

    async def day(self):
        return await self.planner.realtime.day(NOW)

    async def board(self, name):
        day, station = await self.day(), self.network.stations[name]
        return plain(station_reply(EN, day, station, platforms(day, station, NOW), NOW).text)


@pytest.fixture
def town(database):
    return Town(database)


async def test_without_live_data_nothing_is_called_live(town):
    route = (await town.json())["routes"][0]
    assert (route["alerts"], route["legs"][0]["delay_s"]) == ([], None)
    assert "live" not in await town.text()


async def test_a_delay_is_shown_on_the_route_and_the_board(town):
    await town.hear(update("t1", call("A", 120)))
    assert "📡 leaves 08:03, 2 min late" in await town.text()
    assert "08:03发车，晚点2分钟" in await town.text(t=translator("zh"))
    assert (await town.json())["routes"][0]["legs"][0]["delay_s"] == 120
    assert "Next: 08:03 📡 2 min late, 08:11\n" in await town.board("A")


async def test_a_silent_source_is_owned_up_to(town):
    town.planner.realtime.expect("feed")
    assert "live data is unavailable" in await town.text()
    assert "live data is unavailable" in await town.board("A")


@pytest.mark.parametrize(("kind", "is_told"), [("CANCELED", True), ("DELETED", False)])
async def test_a_cancellation_explains_the_route_and_leaves_the_board(town, kind, is_told):
    await town.hear(update("t1", kind=kind))
    assert ("The 08:01 Line 1 train from A is cancelled" in await town.text()) == is_told
    assert "08:01" not in await town.board("A")


@pytest.mark.parametrize("station", ["A", "C"])
async def test_a_skipped_end_explains_the_route(town, station):
    await town.hear(update("t1", call(station, kind="SKIPPED")))
    assert f"The 08:01 Line 1 train from A does not stop at {station}" in await town.text("AC")
    assert (await town.json("AC"))["hindrance"]["skipped_station"] == station


async def test_a_skip_on_the_way_needs_no_word(town):
    await town.hear(update("t1", call("B", kind="SKIPPED")))
    assert (await town.json("AC"))["hindrance"] is None


async def test_an_added_train_is_not_called_on_time(town):
    calls = call("A", "08:00:30"), call("C", "08:04")
    await town.hear(update("new", *calls, kind="ADDED", route_id="1"))
    assert "leaves 08:00, extra train" in await town.text("AC")


async def test_a_route_that_waits_for_its_end_to_open_offers_an_open_one(town):
    await town.close(Scope(station_id="C"), until="08:15")
    answer = await town.json("AC")
    assert answer["status"] == "ok"
    assert answer["hindrance"]["nearest_open_to"] in ("B", "D")


@pytest.mark.parametrize("until", ["09:30", "10:10", "14:00"])
async def test_nobody_rides_around_until_the_destination_opens(town, shanghai, database, until):
    town.network, town.planner = shanghai.network, Planner(shanghai, database, NOW.timestamp)
    await town.close(Scope(station_id="yuyuan-garden"), until=until)
    plan = await town.plan(["xinzhuang", "yuyuan-garden"])
    assert not plan.found.journeys
    assert 0 <= (plan.nearest.end - moment(until)).total_seconds() <= 20 * 60
    assert plan.nearest.duration_s < 50 * 60
    assert plan.hindrance.open_ends.destination


async def test_a_line_that_is_closed_all_day_can_be_drawn(town, shanghai, database):
    town.planner = Planner(shanghai, database, NOW.timestamp)
    await town.close(Scope("16"))
    assert line_picture(EN, await town.day(), shanghai.network.lines["16"]).startswith(b"\x89PNG")


async def test_an_alert_is_on_the_routes_and_stations_that_it_touches(town):
    await town.hear(
        alert({"stop_id": "B"}, header={"en": "Lift < stairs", "zh-Hans": "电梯停用"}),
        alert({"route_id": "2"}, header="Slow"),
        alert({"route_id": "1"}, header="Later", active_period=[{"start": unix("12:00")}]),
    )
    assert (await town.json("AC"))["routes"][0]["alerts"] == []
    assert [one["header"] for one in (await town.json("AB"))["routes"][0]["alerts"]] == [
        "Lift < stairs"
    ]
    assert "B: Lift &lt; stairs" in await town.text("AB")
    assert "电梯停用" in await town.text("AB", translator("zh"))
    assert "Lift" in await town.board("B")
    assert "Slow" in await town.board("X")
    assert "Service alerts" not in await town.board("C")


async def test_the_severe_come_first_and_the_rest_wait_in_details(town):
    minor = [alert({"route_id": "1"}, header=f"Note {n}", effect="NO_EFFECT") for n in range(4)]
    await town.hear(*minor, alert({"route_id": "1"}, header="Delays", effect="SIGNIFICANT_DELAYS"))
    text = await town.text()
    assert text.index("Delays") < text.index("Note 1") < text.index("2 more are in Details")
    assert "Note 3" in route_text(town.network, await town.plan(), NOW, "en")


async def test_a_route_round_a_closure_says_why_and_the_maps_show_it(town):
    before = network_picture(EN, await town.day(), NOW)
    await town.close(Scope("1", stretch=("B", "C")), until="10:00")
    text = await town.text()
    assert "Line 2 towards D" in text
    assert text.count("⛔ Line 1 between B and C is closed, until 10:00: fire") == 1
    assert (await town.json())["hindrance"]["alerts"][0]["effect"] == "NO_SERVICE"
    assert "closed" not in await town.text("AX")
    day, journey = await town.day(), (await town.plan()).found.journeys[0]
    typical = (await town.planner.realtime.snapshot()).typical.on(day.date)
    assert route_map(EN, day, journey) != route_map(EN, typical, journey)
    assert network_picture(EN, day, NOW) != before


async def test_a_closed_station_is_told_of_to_those_who_pass_it(town):
    await town.close(Scope(station_id="B"))
    assert "⛔ B is closed, until further notice: fire" in await town.text("AC")
    assert "This station is closed" in await town.board("B")


async def test_a_closed_end_gives_the_nearest_open_station_and_the_reopening(town):
    await town.close(Scope(station_id="C"), until="11:00")
    answer = await town.json("AC")
    assert answer["status"] == "no_service"
    assert answer["hindrance"]["nearest_open_to"] in ("B", "D")
    assert "C is closed, until 11:00: fire. The nearest open" in answer["message"]
    assert "The first one leaves at <b>11:01</b>" in await town.text("AC")


async def test_live_crowding_ranks_routes_in_a_city_with_no_typical_loads(town):
    await town.hear(vehicle("t1", occupancy_percentage=120), vehicle("u1", cars=[20, 5, -1]))
    text = await town.text()
    assert "Line 2 towards D" in text
    assert "car 2 from the front is emptiest" in text
    assert "Live crowding" in text
    assert "Typical" not in text


async def test_an_unknown_train_is_neither_empty_nor_shown_as_known(town):
    await town.hear(vehicle("u1", occupancy_status="MANY_SEATS_AVAILABLE"))
    routes = (await town.json())["routes"]
    assert [one["legs"][0]["line"] for one in routes if "least_crowded" in one["wins"]] == ["2"]
    assert (await town.json("AB"))["routes"][0]["legs"][0]["load"] is None
    assert not {"🟢", "🟡", "🔴"} & set(await town.text("AB"))


async def test_crowd_shows_live_loads_only_while_they_last(town):
    await town.hear(vehicle("t1", occupancy_percentage=90))
    forecast = CrowdingForecast(await town.day())
    now, later = (
        crowd_text(EN, forecast, forecast.rows(AlertScope()), "All", moment(at), NOW, None)
        for at in ("08:05", "11:05")
    )
    assert "Live crowding" in now
    assert "up to 90%" in now
    assert "No crowding data for these trains" in later
    assert line_picture(EN, forecast.day, town.network.lines["1"]).startswith(b"\x89PNG")


async def test_the_board_says_why_tonights_last_train_is_early(town):
    tonight = Disruption("1", (Scope("1", stretch=("C", "D")),), Effect.CLOSED, is_closure=True)
    await town.planner.realtime.announce("op", [tonight._replace(periods=(Period(unix("11:00")),))])
    board = await town.board("B")
    assert "last 11:05 (to C)" in board
    assert "Line 1 between C and D is closed, from 11:00" in board


@pytest.mark.parametrize(
    ("scopes", "expected"),
    [
        ([Scope(line, stretch=("A", "D")) for line in "12"], "Line 1/Line 2 between A and D is"),
        ([Scope(station_id=name) for name in "BC"], "B, C are"),
    ],
)
def test_several_places_of_one_closure_make_a_sentence(scopes, expected):
    closure = Disruption("1", tuple(scopes), Effect.CLOSED, is_closure=True)
    text = disruption_text(EN, city(TRIPS).network, closure, NOW)
    assert text == f"{expected} closed, until further notice."


async def test_a_ring_train_that_is_turned_back_shows_where_it_ends(town, shanghai, database):
    town.network, town.planner = shanghai.network, Planner(shanghai, database, NOW.timestamp)
    await town.close(Scope("4", stretch=("dalian-road", "yangshupu-road")))
    route = await town.text(["hailun-road", "dalian-road"])
    assert "Line 4 inner ring towards Dalian Road" in plain(route)
    assert re.search(
        r"Line 4 inner ring 内圈\nNext: [^,]*\(to Dalian Road\)", await town.board("hailun-road")
    )


async def test_an_open_station_that_is_far_away_is_said_to_be(town, shanghai, database):
    town.network, town.planner = shanghai.network, Planner(shanghai, database, NOW.timestamp)
    await town.close(Scope("16"))
    text = await town.text(["longyang-road", "dishui-lake"])
    assert re.search(r"is about [23]\d km from Dishui Lake", text)
