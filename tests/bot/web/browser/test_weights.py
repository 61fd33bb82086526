"""Weights rank the routes anew."""

from playwright.sync_api import expect

from tests.bot.web.browser.conftest import PHONE
from tests.bot.web.browser.panel import address, button, chosen_card
from tests.timetables import recommender_of

QUICK_OR_EMPTY = """
    1: A 08:00 100%, B 08:20 | every 10 until 09:00
    2: A 08:00 10%, B 08:26 | every 10 until 09:00
"""
NEARLY_ALIKE = """
    1: A 08:00 60%, B 08:20 | every 10 until 09:00
    2: A 08:00 34%, B 08:21 | every 10 until 09:00
"""


def test_a_slider_ranks_anew_in_sight_on_a_phone_and_a_late_answer_is_dropped(serve, visit):
    site = serve(recommender_of(QUICK_OR_EMPTY))
    page = visit(site + "?from=A&to=B&at=2026-12-22T08:00", **PHONE)
    expect(chosen_card(page)).to_contain_text("26 min")
    page.locator(".card", has_text="Fastest").click()
    page.reload()
    expect(chosen_card(page)).to_contain_text("20 min")

    held = []
    page.route("**/api/route?*preset=calm*", lambda route: held.append(route))
    with page.expect_request("**/api/route?*preset=calm*"):
        button(page, "Calm").click()
    button(page, "Fine-tune").click()
    for part in (page.locator("#sliders"), *page.locator(".card").all()):
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.locator("#purpose")).to_contain_text("emptier train")
    expect(page.get_by_role("slider", name="Avoid changing")).to_have_attribute(
        "aria-valuetext", "Each change counts as 15 min"
    )
    with page.expect_event("requestfailed", lambda request: "preset=calm" in request.url):
        page.get_by_role("slider", name="Save time").press("Home")
    expect(chosen_card(page)).to_contain_text("20 min 08:00 – 08:20Best for you")
    assert address(page)["weights"] == "1,0,1.1,1.1,15,1.5"
    assert len(held) == 1


def test_a_route_that_is_hardly_different_has_a_card_only_if_a_link_names_it(serve, visit):
    site = serve(recommender_of(NEARLY_ALIKE))
    page = visit(site + "?from=A&to=B&at=2026-12-22T07:56&route=1")
    expect(chosen_card(page)).to_contain_text("24 min")
    expect(page.locator(".wins")).to_have_text(["Best for you", ""])
    expect(page.locator(".itinerary li").first).to_have_text("07:56Wait 4 min for the train")
    button(page, "Balanced").click()
    expect(page.locator(".card")).to_have_count(1)
    expect(page.locator(".departure").first).to_contain_text("35%")  # 34%, and so yellow
