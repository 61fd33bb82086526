"""A trip is asked for by taps, by typing, by keys alone and by its address."""

import re

from playwright.sync_api import expect

from tests.bot.web.browser.conftest import PHONE, TOKEN
from tests.bot.web.browser.panel import TRIP, address, button, chosen_card, enter, field, tap
from tests.botapi.mini_app import init_data, launch_fragment


def test_two_taps_give_a_route_and_back_undoes_one(site, visit):
    page = visit(site, **PHONE)
    expect(page.get_by_role("heading", name="Tap two stations")).to_be_visible()
    names = page.locator(".map-name:not(.is-pinned)")  # which have room depends on the fonts
    tap(page, names.first)
    expect(page.get_by_role("heading", name="Now tap where you are going")).to_be_visible()
    start = field(page, "From").input_value()
    tap(page, names.last)
    expect(page.locator(".itinerary .call").first).to_contain_text(start)
    expect(chosen_card(page)).to_contain_text("07:30")  # the server's now, in Shanghai
    assert address(page).keys() == {"from", "to"}
    page.go_back()
    expect(field(page, "To")).to_have_value("")
    expect(field(page, "From")).to_have_value(start)
    expect(page.locator(".card")).to_have_count(0)


def test_keys_alone_complete_names_and_choose_a_departure(site, visit):
    page = visit(site + "?at=2026-12-22T08:00")
    keys = page.keyboard
    keys.press("Tab")
    expect(field(page, "From")).to_be_focused()
    keys.type("xinzhua")
    expect(page.get_by_role("option", name="Xinzhuang").first).to_be_visible()
    keys.press("ArrowDown")
    expect(field(page, "From")).to_have_attribute("aria-activedescendant", "from-options-0")
    keys.press("Enter")
    keys.type("lujiazui")  # in full, and not chosen from the list
    keys.press("Enter")
    expect(page.locator("#announcer")).to_contain_text("Arrives at 08:")
    expect(field(page, "To")).to_have_value("Lujiazui")

    later = page.locator(".departure", has_text="08:20")
    later.wait_for()
    for _ in range(60):
        keys.press("Tab")
        if later.evaluate("one => one === document.activeElement"):
            break
    keys.press("Enter")
    expect(chosen_card(page)).to_contain_text("08:20 –")
    expect(later).to_have_attribute("aria-current", "true")
    expect(later).to_be_focused()
    assert address(page)["at"] == "2026-12-22T08:20"


def test_an_address_gives_the_whole_trip_and_the_controls_rewrite_it(site, visit):
    page = visit(f"{site}?from=莘庄&to=外滩&arrive_by=2026-12-22T09:00&preset=fastest&avoid=2")
    expect(chosen_card(page)).to_contain_text(re.compile(r"– (08:5\d|09:00).*¥\d"))
    expect(page.get_by_role("list", name="Directions")).to_contain_text(
        re.compile(r"Take Exit \w+, then walk about \d+ min.*Bund")
    )
    expect(chosen_card(page).get_by_role("img").last).to_have_accessible_name(
        re.compile(r"Walk about \d+ min")
    )
    expect(page.locator(".map-note")).to_contain_text(re.compile(r"then \d+ min.*Bund"))
    expect(button(page, "Fastest")).to_have_attribute("aria-pressed", "true")
    button(page, "Remove: Avoid Line 2").click()
    button(page, "Swap the ends").click()
    button(page, "Step-free").click()
    field(page, "When").select_option("at")
    expect(chosen_card(page)).to_contain_text("09:00 –")
    button(page, "Crowding").click()
    page.reload()
    expect(chosen_card(page)).to_contain_text("09:00 –")
    expect(page.locator("#clock")).to_be_visible()
    expect(page.locator("#answer")).to_contain_text("step-free")
    expect(field(page, "From")).to_have_value(re.compile("Bund"))
    assert address(page).keys() == {"from", "to", "at", "preset", "step_free", "view"}


def test_leave_at_starts_from_the_networks_clock(site, visit):
    page = visit(site)
    page.clock.set_fixed_time("2026-12-21T23:45:00Z")
    field(page, "When").select_option("at")
    expect(page.locator("#time")).to_have_value("2026-12-22T07:45")


def test_chinese_follows_the_browser_and_enter_is_left_to_the_input_method(site, visit):
    page = visit(site + TRIP, locale="zh-CN")
    expect(page.get_by_role("list", name="行程详情")).to_contain_text("往富锦路方向")
    field(page, "终点").fill("renmin")
    field(page, "终点").dispatch_event("keydown", {"key": "Enter", "isComposing": True})
    assert address(page)["to"] == "lujiazui"
    page.get_by_role("option", name="人民广场").first.click()
    expect(chosen_card(page)).to_contain_text("直达")
    button(page, "EN").click()
    expect(field(page, "To")).to_have_value("People's Square")
    assert address(page)["lang"] == "en"


def test_unknown_names_and_the_night_get_a_way_on(site, visit):
    page = visit(site + "?at=2026-12-22T01:00", **PHONE)
    enter(page, "From", "qqqzzz")
    enter(page, "To", "虹桥")
    expect(page.locator("#answer")).to_contain_text("could not find the start “qqqzzz”")
    expect(field(page, "From")).to_have_attribute("aria-invalid", "true")
    tap(page, page.locator(".map-name").first)  # it mends the start, and keeps the destination
    expect(page.locator("#answer")).to_contain_text("fit the destination “虹桥”")
    expect(field(page, "From")).to_have_attribute("aria-invalid", "false")
    page.get_by_role("button", name="Hongqiao Railway Station").click()
    enter(page, "From", "the bund")
    expect(field(page, "From")).to_have_value("The Bund")  # though no train runs
    page.get_by_role("button", name=re.compile(r"^Leave at 05:\d\d, Tue")).click()
    expect(chosen_card(page)).to_contain_text("05:")


def test_a_shared_link_holds_neither_credentials_nor_a_position(site, visit, clock):
    fragment = launch_fragment(init_data(TOKEN, {"id": 7, "first_name": "Rider"}, clock.now))
    page = visit(
        f"{site}?from=geo:31.1588,121.3523&to=lujiazui&preset=direct#{fragment}",
        permissions=["clipboard-read", "clipboard-write"],
    )
    expect(field(page, "From")).to_have_value("near Qibao")
    button(page, "Share a link").click()
    expect(page.locator("#notice")).to_contain_text("copied")
    shared = page.evaluate("navigator.clipboard.readText()")
    assert shared == f"{site}?from=qibao&to=lujiazui&preset=direct"
