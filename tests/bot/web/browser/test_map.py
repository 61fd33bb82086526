"""The map, as a rider moves it, taps it and slides it through the day."""

import asyncio
import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import pytest
from playwright.sync_api import expect

from core import Recommender
from core.crowding.loads import FeedLoads
from core.network.disruption import Period, Scope
from core.storage.closures import Closure, add_closure
from core.storage.database import Database
from core.timetable.service_day import ServiceDays
from tests.bot.web.browser.conftest import DESKTOP, PHONE
from tests.bot.web.browser.panel import TRIP, address, button, chosen_card, enter, field
from tests.timetables import network_of

TOWN = """
    1: A 08:00 20%, B 08:02 50%, C 08:04 90%, D 08:06 | every 5 until 09:00
    2: E 08:00, F 08:02 | every 5 until 09:00
    walk C E 3
"""
POINTS = {"A": (0, 0), "B": (1, 0), "C": (2, 0), "D": (3, 0), "E": (2, 0.6), "F": (2, 1.6)}
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def town(serve):
    network = network_of(TOWN)
    stations = (
        replace(network.stations[id_], schematic=point, name=MARKUP if id_ == "F" else id_)
        for id_, point in POINTS.items()
    )
    no_data = replace(network.lines["2"], shows_crowding=False)
    network = network.revised(stations, [no_data])
    return serve(Recommender(ServiceDays(network, FeedLoads(network.stops_without_crowding))))


def close(*scopes):
    async def add():
        async with Database(os.environ["METROBOT_DATABASE_URL"]) as database:
            await add_closure(database, Closure(list(scopes), [Period()], {"": MARKUP}))

    with ThreadPoolExecutor(1) as thread:  # Playwright has this one's event loop
        thread.submit(asyncio.run, add()).result()


def boxes(page, selector):
    """Once the map has drawn what it was last asked to."""
    page.locator(selector).first.wait_for(state="attached")
    return page.evaluate(
        """async (selector) => {
            await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
            const found = [...document.querySelectorAll(selector)];
            return found.map((one) => one.getBoundingClientRect());
        }""",
        selector,
    )


def network_box(page):
    """In the town, A is at its top left corner and D at its top right."""
    (box,) = boxes(page, ".map-network")
    return box


def bands(page):
    boxes(page, ".map-network .map-band")
    classes = page.locator(".map-network .map-band").evaluate_all(
        "(paths) => paths.map((path) => path.classList[1])"
    )
    return {name.removeprefix("band-") for name in classes}


def touch(page, *moves):
    """Each move is the fingers' points."""
    session = page.context.new_cdp_session(page)
    kinds = ["touchStart", *["touchMove"] * (len(moves) - 1), "touchEnd"]
    for kind, points in zip(kinds, [*moves, []], strict=True):
        fingers = [{"x": x, "y": y, "id": id_} for id_, (x, y) in enumerate(points)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})


def test_mouse_buttons_and_keys_move_the_map_and_a_drag_is_no_tap(visit, town):
    page = visit(town)
    start = network_box(page)
    page.mouse.move(start["left"], start["top"])
    page.mouse.down()
    page.mouse.move(start["left"] - 80, start["top"] + 40, steps=3)
    page.mouse.up()
    assert network_box(page)["left"] == pytest.approx(start["left"] - 80, abs=1)
    page.keyboard.press("ArrowLeft")
    assert network_box(page)["left"] == pytest.approx(start["left"] + 20, abs=1)
    for zoom in (
        lambda: page.mouse.wheel(0, -150),
        lambda: page.mouse.dblclick(start["left"] + 20, start["top"] + 40),
        lambda: page.keyboard.press("+"),
        button(page, "Zoom in").click,
    ):
        page.locator(".map-surface").press("0")
        assert network_box(page) == start
        zoom()
        assert network_box(page)["width"] > 1.3 * start["width"]
    assert "from" not in address(page)


def test_a_finger_pinches_and_takes_the_nearest_station_within_reach(visit, town):
    page = visit(town, **PHONE)
    line = network_box(page)
    page.touchscreen.tap(line["left"], line["bottom"])  # far from any station
    page.touchscreen.tap(line["right"] - 12, line["top"] - 18)
    expect(field(page, "From")).to_have_value("D")
    assert "to" not in address(page)
    y = line["top"] + 50
    touch(page, *([(195 - apart, y), (195 + apart, y)] for apart in (40, 60, 80)))
    assert boxes(page, ".map-network .map-line")[0]["width"] > 1.5 * line["width"]


def test_one_tab_stop_reaches_every_station_and_names_stay_text(visit, town):
    page = visit(town)
    page.locator(".map-surface").press("Tab")
    for key in ["ArrowLeft"] * 3 + ["Enter"] + ["ArrowRight", "ArrowDown"] * 2 + ["Enter"]:
        page.keyboard.press(key)
    page.keyboard.press("Tab")
    expect(button(page, "Lines")).to_be_focused()
    assert (address(page)["from"], address(page)["to"]) == ("A", "F")
    expect(page.locator('.map-name[data-station="F"]')).to_have_text(MARKUP)


def test_the_slider_moves_through_the_day_without_a_request(visit, town):
    page = visit(town)
    button(page, "Crowding").click()
    source = page.locator(".map-source summary")
    expect(source).to_have_text("No trains run at this time")
    assert bands(page) == {"no-trains"}
    asked = []
    page.on("request", lambda request: "crowding" in request.url and asked.append(request.url))
    for step in (10, 200, 66):
        page.get_by_label("Time of day").fill(str(step))
    assert bands(page) == {"green", "yellow", "red", "no-data", "no-trains"}
    expect(source).to_have_text("Typical weekday crowding · not live")
    page.wait_for_url(lambda url: "at=" in url)
    assert (address(page)["at"], asked) == ("2026-12-22T08:30", [])


def test_a_late_or_failed_answer_never_shows_another_days_loads(visit, town):
    page = visit(town + "?at=2026-12-22T00:34Z&view=crowding")
    expect(page.locator("#clock")).to_have_text("08:34")
    source = page.locator(".map-source summary")
    expect(source).to_contain_text("weekday")
    held = []
    page.route("**/crowding/day*", lambda route: held.append(route))
    for date in ("2026-12-26", "2026-12-27"):
        with page.expect_request(f"**/crowding/day*{date}*"):
            page.locator("[type=datetime-local]").fill(f"{date}T08:30")
    assert bands(page) == {"no-data"}
    held[1].fulfill(status=503, json={})
    held[0].continue_()
    expect(source).to_have_text("Crowding could not be loaded.")
    page.unroute("**/crowding/day*")
    page.locator(".map-source").get_by_text("Try again").click()
    expect(source).to_contain_text("Sunday")


def test_a_closure_is_crossed_out_with_its_reason_and_one_way_on_its_own_side(visit, town):
    close(Scope("1", stretch=("A", "B")), Scope("2", direction=0))
    page = visit(town)
    page.get_by_text("1 closure").click()
    expect(page.locator(".map-closures li")).to_contain_text(MARKUP)
    (barred, one_way), line = boxes(page, ".map-barred"), network_box(page)
    assert (barred["left"], barred["width"]) == pytest.approx(
        (line["left"], line["width"] / 3), abs=1
    )
    # Trains from E to F run down the screen, so their right-hand side is to the left.
    assert one_way["bottom"] == pytest.approx(line["bottom"], abs=1)
    assert 2 < line["left"] + line["width"] * 2 / 3 - one_way["left"] < 10
    expect(page.locator(".map-closed-stations path")).to_have_count(0)


def test_a_walk_between_stations_is_dashed_and_both_are_named(visit, town):
    page = visit(town + "?from=A&to=F&at=2026-12-22T08:00")
    expect(page.locator(".map-name.is-pinned")).to_have_text(["A", MARKUP, "C", "E"])
    expect(page.locator(".map-route .map-walk")).not_to_have_css("stroke-dasharray", "none")


def test_shanghais_names_never_overlap_and_a_route_fits_between_the_panels(visit, site):
    close(Scope("2", stretch=("jingan-temple", "west-nanjing-road", "peoples-square")))
    page = visit(site + "?lang=zh", **PHONE)
    expect(page.locator(".map-name", has_text="人民广场")).to_be_visible()
    page.goto(site)
    labels = boxes(page, ".map-name text, .map-badge")
    assert len(labels) > 20
    for one, other in combinations(labels, 2):
        across = min(one["right"], other["right"]) - max(one["left"], other["left"])
        down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
        assert min(across, down) <= 1

    page.goto(site + TRIP)
    expect(page.locator(".map-name.is-pinned").first).to_have_text("Xinzhuang")
    (frame,), pins = boxes(page, ".map-controls"), boxes(page, ".map-pin")
    for box in pins + boxes(page, ".map-name.is-pinned"):
        assert frame["left"] <= box["left"] <= box["right"] <= frame["right"]
        assert frame["top"] <= box["top"] <= box["bottom"] <= frame["bottom"]
    assert math.dist(*((pin["x"], pin["y"]) for pin in pins)) > 150
    button(page, "Crowding").tap()
    (switch,), (card,) = boxes(page, ".map-modes"), boxes(page, ".map-timeline")
    assert card["top"] - switch["bottom"] > 280
    expect(chosen_card(page)).to_be_in_viewport(ratio=0.8)

    # Beside a route, names may lie on the dimmed track, but not on closed track.
    page.set_viewport_size(DESKTOP["viewport"])
    enter(page, "From", "Zhongshan Park")
    expect(page.locator(".itinerary .call").first).to_contain_text("Zhongshan Park")
    bars, *names = boxes(page, ".map-barred, .map-name text")  # the bars are level
    assert len(names) > 20
    for name in names:
        is_aside = name["right"] < bars["left"] or name["left"] > bars["right"]
        assert is_aside or not name["top"] < bars["top"] < name["bottom"]


def test_a_small_phone_makes_room_for_the_slider_and_keeps_it_still(site, visit):
    page = visit(site + TRIP, **PHONE | {"viewport": {"width": 320, "height": 568}})
    expect(chosen_card(page)).to_be_visible()
    button(page, "Crowding").tap()
    page.get_by_role("slider", name="Time of day").fill("120")
    expect(chosen_card(page)).to_contain_text("13:00")
    expect(page.get_by_role("slider", name="Time of day")).to_be_visible()
