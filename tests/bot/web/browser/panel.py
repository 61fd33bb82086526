"""Finds the panel's parts as a rider would."""

from urllib.parse import parse_qsl, urlsplit

TRIP = "?from=xinzhuang&to=lujiazui&at=2026-12-22T08:00"


def field(page, name):
    return page.get_by_role("combobox", name=name, exact=True)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def chosen_card(page):
    return page.locator('#answer[aria-busy="false"] .card[aria-pressed="true"]')


def address(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))


def enter(page, name, text):
    field(page, name).fill(text)
    field(page, name).press("Enter")


def tap(page, thing):
    """With a finger, on whatever lies there."""
    while not (box := thing.bounding_box()):  # the map may replace a name as it is measured
        thing.wait_for()
    page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
