"""The page's size, its failures, and what it makes of a feed's text and of live data."""

import re

from playwright.sync_api import expect

from tests.bot.web.browser.panel import TRIP, address, button, chosen_card, field
from tests.core.feeds.gtfs.feeds import ALWAYS, city
from tests.timetables import recommender_of

MARKUP = "<img src=x onerror=alert(1)>"


def test_the_page_with_shanghais_map_is_under_150_kb(site, visit):
    page = visit(site)
    page.wait_for_load_state("networkidle")
    sizes = page.evaluate(
        """Object.fromEntries(performance.getEntries().filter(entry => entry.transferSize)
            .map(entry => [entry.name, entry.transferSize]))"""
    )
    assert {site, f"{site}api/network", f"{site}page/app.js"} <= sizes.keys()
    assert sum(sizes.values()) < 150_000


def test_each_failure_is_named_and_can_be_tried_again(site, visit):
    page = visit(site + TRIP)
    expect(chosen_card(page)).to_be_visible()
    failures = {
        "Wait 3 s": lambda route: route.fulfill(status=429, headers={"Retry-After": "3"}, json={}),
        "Check your connection": lambda route: route.abort(),
        "could not answer": lambda route: route.fulfill(status=502, body="<h1>Bad Gateway</h1>"),
    }
    retry = button(page, "Fastest")
    for words, fail in failures.items():
        page.route("**/api/route?*", fail, times=1)
        retry.click()
        expect(page.locator("#answer")).to_contain_text(words)
        expect(page.locator(".card")).to_have_count(0)
        retry = button(page, "Try again")
    retry.click()
    expect(chosen_card(page)).to_be_visible()


def test_each_fault_of_an_address_is_told_in_chinese_and_dropped_alone(serve, visit):
    site = serve(recommender_of("1: A 08:00, B 08:05"))
    page = visit(f"{site}?from=A&to=B&at=soon&weights=9,9&via=Z&by_line=1&lang=zh")
    for words in ("时间“soon”无效", "偏好设置“9,9”无效", "没找到“Z”"):
        expect(page.locator("#answer")).to_contain_text(words)
        button(page, "去掉这一项再查").click()
    expect(chosen_card(page)).to_be_visible()
    assert address(page).keys() == {"from", "to", "by_line", "lang"}


def test_after_a_feeds_last_day_one_tap_goes_to_the_same_weekday(serve, visit):
    calendar = ALWAYS.replace("20260101,20271231", "20180624,20181103")
    page = visit(serve(city("R t: A 07:40, B 07:45", calendar_txt=calendar)) + "?from=A&to=B")
    page.get_by_role("button", name=re.compile("Plan for Tue,? 30 Oct 2018")).click()
    expect(chosen_card(page)).to_contain_text("07:45")
    assert address(page)["at"] == "2018-10-30T07:30"

    page.go_back()
    expect(page.locator("#presets button")).to_have_text(["Balanced", "Fastest", "Direct"])
    expect(page.locator(".slider:not([hidden])")).to_have_count(3)  # none is about crowds
    button(page, "Service").click()
    expect(page.locator("#source")).to_contain_text("only covers 2018-06-24 to 2018-11-03")
    expect(page.get_by_label("Time of day")).to_be_disabled()
    page.get_by_role("button", name=re.compile("Show Tue,? 30 Oct 2018")).press("Enter")
    expect(chosen_card(page)).to_contain_text("07:45")
    expect(page.get_by_label("Time of day")).to_be_focused()
    expect(page.locator(".map-legend li")).to_have_text(["Trains run", "No trains"])


def test_a_feeds_markup_stays_text(serve, visit):
    feed = city(
        "R t1: A 08:00, B 08:05",
        agency_txt=f"agency_name,agency_timezone\n{MARKUP},Asia/Shanghai",
        stops_txt=f"""stop_id,stop_name,stop_lat,stop_lon
            A,Alpha {MARKUP},31,121
            B,Beta {MARKUP} {{time}} $&,31.05,121""",
        routes_txt=f"route_id,route_short_name,route_type\nR,{MARKUP},1",
    )
    page = visit(serve(feed) + "?from=A&at=2026-12-22T07:55")
    field(page, "To").fill("Beta")
    page.get_by_role("option", name=f"Beta {MARKUP}").click()
    expect(page.locator(".itinerary")).to_contain_text(f"towards Beta {MARKUP} {{time}} $&")
    expect(page.locator("#small-print")).to_contain_text("no crowding data")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)


def test_delays_and_alerts_are_told(site, visit):
    def disrupt(route):
        answer = route.fetch().json()
        best = answer["routes"][0]
        best["legs"][0] |= {"delay_s": 190, "arrival_delay_s": 0, "emptiest_car": 6}
        best["legs"][1] |= {"delay_s": 0, "is_added": True, "becomes_line": "9"}
        best["alerts"] = [{"id": "a", "header": MARKUP, "description": "Use exit 2."}]
        closure = {"id": "b", "header": "Line 9 is closed", "description": ""}
        answer["hindrance"] = {"alerts": [closure], "nearest_open_to": "人民广场"}
        answer["hindrance"] |= {"nearest_open_from": "七宝", "skipped_station": "莘庄"}
        answer["hindrance"]["nearest_open_from_id"] = "qibao"
        route.fulfill(json=answer)

    page = visit(site + TRIP)
    page.route("**/api/route?*", disrupt)
    button(page, "Fastest").click()
    for words in (
        "Live: leaves 3 min late · arrives on time · car 6 from the front is emptiest",
        "Stay on: the train becomes this lineLive: extra train",
        "does not stop at Xinzhuang.",
        "to start from is Qibao.",
        MARKUP,
        "so this one differs:Line 9 is closed",
        "to get off at is People's Square.",
    ):
        expect(page.locator("#answer")).to_contain_text(words)
    expect(page.locator("#small-print")).to_contain_text("Times are live where it says so")
    button(page, "Start from Qibao").click()
    expect(field(page, "From")).to_have_value("Qibao")
