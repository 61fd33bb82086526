import io
import re

import pytest
from PIL import Image

from core.routing.search import journeys
from tests.timetables import recommender_of

TRIP = "Chengshan Road to Dalian Road at 8:00"


def route_of(message):
    return re.findall(r"^  (.+?) (?:towards|inner|outer)", message.text, re.MULTILINE)


async def test_every_way_of_asking_gives_the_same_route(rider):
    ways = [TRIP, f"/route {TRIP}", "从成山路到大连路 08:00", "Chengshan Road -> Dalian Road 8am"]
    assert len({(await rider.ask(way)).text for way in ways}) == 1


async def test_a_reply_has_times_waits_walks_signs_and_what_it_rests_on(rider):
    answer = await rider.ask(TRIP + " fastest")
    assert answer.text.startswith("Chengshan Road → Dalian Road\n")
    assert re.search(r"\d+ min · 1 change · arrive about 08:\d\d", answer.text)
    assert re.search(r"Line 8 towards .+ · 3 stops, 7 min [🟢🟡🔴]{3}", answer.text)
    assert "South Xizang Road 西藏南路 · walk 4 min" in answer.text
    assert "Line 4 outer ring 外圈, next stop Nanpu Bridge" in answer.text
    assert "Typical weekday crowding; times are estimates." in answer.text


async def test_a_slower_route_says_what_it_buys_and_its_button_what_the_fastest_saves(rider):
    await rider.ask("/prefs comfort")
    calm = await rider.ask(TRIP)
    extra = re.search(
        r"(\d+) min slower than the fastest, for \d+ min less on crowded trains", calm.text
    )[1]
    fast = await rider.tap(calm, f"Fastest −{extra} min")
    assert fast.id == calm.id
    assert route_of(fast) == ["Line 8", "Line 4"] != route_of(calm)
    assert (await rider.tap(fast, "Best for you")).text == calm.text


async def test_a_slower_route_that_saves_a_walk_between_stations_says_so(api, running):
    town = recommender_of("""
        1: Ash 08:00, Birch 08:05, Cedar 08:10
        2: Cedar 08:14, Elm 08:25
        3: Dock 08:09, Elm 08:17
        inferred Birch Dock 3
    """)
    async with running(town):
        answer = await api.user().ask("Ash to Elm at 08:00")
    assert "8 min slower than the fastest, for less walking between stations." in answer.text


async def test_a_route_with_a_long_walk_offers_the_change_that_saves_it(api, running):
    town = recommender_of("""
        1: Ash 08:00, Birch 08:05, Cedar 08:10
        2: Birch 08:09, Elm 08:16
        walk Cedar Elm 7
    """)
    async with running(town):
        rider = api.user()
        walking = await rider.ask("Ash to Elm at 08:00")
        riding = await rider.tap(walking, "Fastest −1 min · 1 change · walk −7 min")
    assert (route_of(walking), route_of(riding)) == (["Line 1"], ["Line 1", "Line 2"])


async def test_the_formula_is_one_tap_away(rider):
    answer = await rider.ask(TRIP)
    details = await rider.tap(answer, "Details")
    assert "I = 0.5·T + 0.5·C" in details.text
    assert "I =" not in answer.text
    assert (await rider.tap(details, "Back")).text == answer.text


async def test_refresh_looks_at_the_new_now_and_return_swaps_the_ends(rider, clock):
    answer = await rider.ask("Xinzhuang to Lujiazui")
    clock.set("10:00")
    assert "\n10:00 Xinzhuang" in (await rider.tap(answer, "Refresh")).text
    assert (await rider.tap(answer, "Return trip")).text.startswith("Lujiazui → Xinzhuang")


async def test_a_time_that_has_passed_means_tomorrow_and_the_reply_says_so(rider):
    answer = await rider.ask("Xinzhuang to Lujiazui at 7:00")
    assert "07:00 has passed today, so this is for tomorrow, Wed 23 Dec." in answer.text


async def test_after_the_last_train_the_rider_learns_when_the_first_runs(rider, clock):
    clock.set("23:50")
    answer = await rider.ask("Xinzhuang to Lujiazui")
    assert re.search(r"The first one leaves at 05:3\d \(tomorrow", answer.text)
    assert "Fare: " in answer.text
    assert "Line 1 towards" in (await rider.tap(answer, "Show that journey")).text


async def test_arrive_by_is_never_late_and_never_leaves_in_the_past(rider):
    answer = await rider.ask("Xinzhuang to Lujiazui by 9:00")
    assert re.search(r"leave at 08:\d\d · arrive about (08:5\d|09:00)", answer.text)
    hopeless = await rider.ask("Xinzhuang to Lujiazui by 7:45")
    assert "No train gets you there by 07:45.\nThe first one leaves at 07:3" in hopeless.text


async def test_last_and_first_journeys_include_transfers_and_advise_a_margin(rider):
    last = await rider.ask("/last Disney Xinzhuang")
    assert re.search(r"Last journey: leave at 22:\d\d \(today", last.text)
    assert "last train, or nearly" in last.text
    first = await rider.tap(last, "First journey")
    assert re.search(r"First journey: leave at 0[56]:\d\d \(tomorrow", first.text)


async def test_an_avoided_line_stays_avoided_under_every_button(rider):
    answer = await rider.ask("Jing'an Temple to Lujiazui avoid line 2 at 8:00")
    for message in (answer, await rider.tap(answer, "Return trip")):
        assert "Avoiding Line 2" in message.text
        assert "Line 2" not in route_of(message)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lujiazui to 陆家嘴", "You are there already"),
        ("Xinzhuang to Lujiazui at 25:70", "I cannot read “25:70” as a time"),
        ("Xinzhuang to Lujiazui avoid line 99", "I know no line called “line 99”"),
        ("Xinzhuang to <b>qq&zz</b", "I know no station or place called “b>qq&zz</b”"),
        ("x" * 4000, "too long"),
        ("/nonsense", "I did not understand"),
    ],
    ids=lambda value: value[:20],
)
async def test_what_cannot_be_answered_is_explained(rider, text, expected):
    assert expected in (await rider.ask(text)).text


async def test_the_map_is_a_picture_that_fits_a_phone(rider):
    picture = await rider.tap(await rider.ask(TRIP), "Map")
    image = Image.open(io.BytesIO(picture.photo))
    assert image.width == 1080
    assert len(image.getcolors(1 << 24)) > 100


async def test_when_finds_a_calmer_time_and_draws_it(rider):
    route = await rider.ask("Chengshan Road to People's Square 8:20 fastest")
    advice = await rider.tap(route, "When to leave")
    less, more = re.search(
        r"Leave at about \d\d:\d\d instead of 08:20: .+, about (\d+) min on crowded trains "
        r"instead of (\d+)",
        advice.text,
    ).groups()
    assert int(less) < int(more)
    assert advice.photo
    assert "arrive about" in (await rider.tap(advice, "Route at")).text


async def test_when_with_arrive_by_lists_only_departures_that_make_it(rider):
    advice = await rider.ask("/when Chengshan Road to People's Square by 8:45")
    rows = re.findall(r"^(\d\d):(\d\d) \S · (\d+) min", advice.text, re.MULTILINE)
    assert len(rows) > 1
    assert all(
        7 * 60 + 30 <= int(h) * 60 + int(m) <= 8 * 60 + 45 - int(took) for h, m, took in rows
    )


async def test_the_first_journey_comes_with_the_direct_train_that_is_not_far_behind(rider):
    answer = await rider.ask("/first Century Avenue PVG")
    assert "no change" in answer.text
    assert "Line 2" in route_of(answer)


async def test_a_direct_green_train_has_no_calmer_route_beside_it(rider):
    answer = await rider.ask("PVG to People's Square 14:00")
    assert route_of(answer) == ["Line 2"]
    assert not [label for label in answer.labels if "Less crowded" in label]


async def test_arriving_by_a_time_from_a_location_leaves_time_for_the_walk(rider):
    await rider.ask("to Xinzhuang by 8:08")
    rider.send_location(31.2265, 121.4805)
    assert "No train gets you there by 08:08" in (await rider.chat.next()).text


async def test_a_search_cut_short_gives_its_best_and_says_so(rider, monkeypatch):
    monkeypatch.setattr(journeys, "MAX_STEPS", 0)
    answer = await rider.ask("Xinzhuang to Disney at 8:00 less crowded")
    assert "arrive about" in answer.text
    assert "A better route may exist" in answer.text
