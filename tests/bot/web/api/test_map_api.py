"""What the map is given: /api/network, /api/crowding and /api/crowding/day."""

import math
from dataclasses import replace
from datetime import date
from itertools import combinations

import pytest

from bot.web.api.coverage import covered_date
from bot.web.api.network import network_json
from core import Recommender
from core.crowding.loads import FeedLoads
from core.network.disruption import Period, Scope
from core.storage.closures import Closure, add_closure
from core.timetable.loads import Basis, CallLoads
from core.timetable.service_day import ServiceDays
from tests.core.feeds.gtfs.feeds import ALWAYS, city
from tests.timetables import moment, network_of, recommender_of

LINE = "1: A 08:00, B 08:02, C 08:04, D 08:06, E 08:08"
CROSS = f"{LINE}\n2: F 08:00, G 08:02, C 08:04, H 08:06"
LOADED = """
    1: A 08:00 20%, B 08:02 50%, C 08:04 90%, D 08:06 | every 5 until 09:00
    2: B 08:00, E 08:02 | every 5 until 09:00
"""


class HalfFull(FeedLoads):
    def on(self, timetable, _kinds):
        calls = len(timetable.stops)
        return CallLoads(timetable, [500] * calls, [Basis.MEASURED] * calls)


def placed(text, kind, **points):
    network = network_of(text)
    return network.revised(
        replace(network.stations[name], **{kind: point}) for name, point in points.items()
    )


def points_of(network):
    return {one["id"]: (one["x"], one["y"]) for one in network_json(network)["stations"]}


def loads_of(answer):
    return {one["from"] + one["to"]: (one["band"], one["load"]) for one in answer["segments"]}


async def test_shanghai_comes_in_both_languages_with_its_credit(site):
    network = await site.ask("/api/network")
    square = next(one for one in network["stations"] if one["name"] == "人民广场")
    assert (square["names"]["en"], square["lines"]) == ("People's Square", ["1", "2", "8"])
    assert (network["is_schematic"], network["guessed_positions"]) == (True, [])
    assert "OpenStreetMap" in network["attribution"][0]["text"]
    assert {one["line"] for one in network["segments"] if "via" in one} == {"16"}


async def test_an_unchanged_network_is_not_sent_again(site):
    async with site.request("/api/network") as first:
        assert int(first.headers["Content-Length"]) < 25_000
    async with site.request("/api/network", headers={"If-None-Match": first.headers["ETag"]}) as it:
        assert it.status == 304


def test_real_positions_have_north_up_and_true_proportions():
    points = points_of(
        placed("1: A 08:00, B 08:02, C 08:04", "position", A=(60, 10), B=(60, 12), C=(61, 12))
    )
    assert points == {"A": (0, 10_000), "B": (10_000, 10_000), "C": (10_000, 0)}


@pytest.mark.parametrize("kind", ["position", "schematic"])
def test_stations_with_no_position_lie_along_their_line(kind):
    network = placed(LINE, kind, A=(0, 0), B=(0, 0.01), D=(0, 0.03))
    points = points_of(network)
    assert network_json(network)["guessed_positions"] == ["C", "E"]
    hop = math.dist(points["A"], points["B"])
    hops = [math.dist(points["A"], points[name]) / hop for name in "CDE"]
    assert hops == pytest.approx([2, 3, 4], abs=0.3)


@pytest.mark.parametrize(
    "text",
    [
        "1: A 08:00, B 08:02",
        CROSS,
        f"{LINE}\n2: X 08:00, Y 08:02",
        "1: A 08:00, B 08:02, C 08:04\n1: A 08:10, B 08:12, D 08:14",
        "4 ring: A 08:00, B 08:02, C 08:04, D 08:06, A 08:08",
    ],
)
@pytest.mark.parametrize("known", [{}, {"A": (31.2, 121.4)}])
def test_with_next_to_no_positions_stations_are_still_apart(text, known):
    points = points_of(placed(text, "position", **known))
    assert min(math.dist(*pair) for pair in combinations(points.values(), 2)) > 700


def test_an_express_follows_the_track_of_the_stopping_trains():
    text = f"{LINE}\nX: E 08:00, C 08:03, A 08:06"
    bent = {name: (0.002 * (at % 2), 0.01 * at) for at, name in enumerate("ABCDE")}

    def ways(kind):
        segments = network_json(placed(text, kind, **bent))["segments"]
        return [one.get("via") for one in segments if one["line"] == "X"]

    assert ways("position") == [["D"], ["B"]]
    assert ways("schematic") == [None, None]


def test_an_express_does_not_follow_its_own_lines_long_way_round():
    text = "1: A 08:00, B 08:03, C 08:06\n1: A 08:10, C 08:14"

    def ways(bulge):
        network = placed(text, "position", A=(0, 0), B=(bulge, 0.01), C=(0, 0.02))
        return [one["via"] for one in network_json(network)["segments"] if "via" in one]

    assert (ways(0.005), ways(0.01)) == ([["B"]], [])


async def test_a_day_outside_the_timetable_does_not_hide_that_the_network_has_loads(serving):
    feed = city(
        "R t: A 08:00, B 08:05",
        calendar_txt=ALWAYS.replace("20260101,20271231", "20180624,20181103"),
    )
    loaded = Recommender(ServiceDays(feed.network, HalfFull()))
    for recommender, has_loads in (feed, False), (loaded, True):
        async with serving(recommender) as client:
            answer = await client.ask("/api/crowding/day")
        assert (answer["has_loads"], answer["network_has_loads"]) == (False, has_loads)


async def test_no_data_and_no_trains_are_told_from_a_calm_train(serving):
    network = network_of(f"{LOADED}3: B 08:00, F 08:02 | every 5 until 09:00")
    network = network.revised(lines=[replace(network.lines["3"], shows_crowding=False)])
    days = ServiceDays(network, FeedLoads(network.stops_without_crowding))
    async with serving(Recommender(days)) as client:
        peak = await client.ask("/api/crowding?at=2026-12-22T08:30")
        early = await client.ask("/api/crowding")
    assert loads_of(peak) == {
        "AB": ("green", 0.2),
        "BC": ("yellow", 0.5),
        "CD": ("red", 0.9),
        "BE": ("yellow", pytest.approx(0.6, abs=0.05)),
        "BF": ("no_data", None),
    }
    bases = {one["line"]: one["basis"] for one in peak["segments"]}
    assert bases == {"1": "measured", "2": "estimated", "3": "none"}
    assert early["at"] == early["now"] == "2026-12-22T07:30:00+08:00"
    assert set(loads_of(early).values()) == {("no_trains", None)}


@pytest.mark.parametrize(("at", "step"), [("2026-12-22T08:17", 63), ("2026-12-23T00:10", 254)])
async def test_the_whole_day_agrees_with_one_time(site, at, step):
    day, then = [await site.ask(f"/api/crowding{path}?at={at}") for path in ("/day", "")]
    assert day["date"] == "2026-12-22"
    assert [
        next(tuple(rest) for since, *rest in reversed(one["changes"]) if since <= step)
        for one in day["segments"]
    ] == [(one["band"], one["basis"]) for one in then["segments"]]


async def test_a_closure_shows_while_it_holds_with_its_reason(serving, database):
    period = Period(*(int(moment(clock).timestamp()) for clock in ("08:10", "08:20")))
    scopes = [Scope(station_id="E"), Scope("1", stretch=("B", "C")), Scope("2")]
    await add_closure(database, Closure(scopes, [period], {"en": "<b>flood</b>", "zh": "积水"}))
    async with serving(recommender_of(LOADED)) as client:
        (closure,) = (await client.ask("/api/crowding?at=08:15"))["closures"]
        assert (await client.ask("/api/crowding?at=08:20"))["closures"] == []
        (all_day,) = (await client.ask("/api/crowding/day?lang=zh"))["closures"]
    assert closure["text"].endswith("<b>flood</b>")
    assert [closure[key] for key in ("stations", "stretches", "lines")] == [
        ["E"],
        [["B", "C"]],
        ["2"],
    ]
    assert all_day["steps"] == [62, 63]
    assert all_day["text"].endswith("积水")


async def test_what_is_closed_one_way_or_to_one_line_is_told_apart(serving, database):
    scopes = [
        Scope("1", direction=0, stretch=("C", "B", "A")),
        Scope("1", direction=0, station_id="D"),
        Scope("2", station_id="B"),
        *(Scope(direction=direction, station_id="C") for direction in (0, 1)),
    ]
    await add_closure(database, Closure(scopes, [Period()], {}))
    back = "1: D 08:00, C 08:02, B 08:04, A 08:06"
    async with serving(recommender_of(LOADED + back)) as client:
        (closure,) = (await client.ask("/api/crowding?at=08:15"))["closures"]
    assert [one["from"] + one["to"] for one in closure["one_way_segments"]] == ["AB", "BC"]
    assert (closure["stations"], closure["partly_closed_stations"]) == (["B", "C"], ["B", "D"])
    assert closure["stretches"] == closure["lines"] == []


@pytest.mark.parametrize(
    ("span", "asked", "offered"),
    [
        ("20180624,20181103", "2026-12-24", "2018-11-01"),
        ("20180624,20181103", "2026-12-22", "2018-10-23"),  # no train runs on the 30th
        ("20180624,20181103", "2017-01-02", "2018-06-25"),
        ("20180624,20181103", "2018-11-03", None),
        ("20180624,20180625", "2026-12-24", "2018-06-25"),
    ],
)
def test_outside_the_timetable_the_same_weekday_within_it_is_offered(span, asked, offered):
    network = city(
        "R t: A 08:00, B 08:05",
        calendar_txt=ALWAYS.replace("20260101,20271231", span),
        calendar_dates_txt="service_id,date,exception_type\nS,20181030,2",
    ).network
    found = covered_date(network, date.fromisoformat(asked))
    assert (found and str(found)) == offered


async def test_a_time_that_is_none_is_refused_with_an_example(site):
    assert "2026-12-22T08:00" in (await site.ask("/api/crowding?at=soon", 400))["message"]
