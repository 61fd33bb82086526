import json
import re

from bot.buttons.fields import pack_terms, pack_weights, unpack_terms, unpack_weights
from core.riders.weights import PRESETS, Terms
from tests.bot.conftest import toast

PEAK_TRIP = "Chengshan Road to Dalian Road at 8:00"
BALANCED, COMFORT = (0.5, 0.5, 1.1, 1.1, 12), (0.4, 0.6, 2, 2, 15)


def weights_in(message):
    return tuple(
        float(re.search(rf"{name} = ([\d.]+)", message.text)[1])
        for name in ("w1", "w2", "α", "β", "γ")
    )


async def test_weights_are_set_by_preset_by_number_by_name_and_reset(rider):
    for text, expected in [
        ("", BALANCED),
        ("comfort", COMFORT),
        ("0.3 0.7 1.5 2.5", (0.3, 0.7, 1.5, 2.5, 15)),
        ("0.3 0.7 1.5 2.5 4", (0.3, 0.7, 1.5, 2.5, 4)),
        ("w1=0.7 beta=1.8", (0.7, 0.3, 1.5, 1.8, 4)),
        ("w2=0.1", (0.9, 0.1, 1.5, 1.8, 4)),
        ("γ=0", (0.9, 0.1, 1.5, 1.8, 0)),
        ("reset", BALANCED),
    ]:
        assert weights_in(await rider.ask(f"/prefs {text}")) == expected


async def test_bad_weights_are_refused_with_the_range_and_the_old_ones_stay(rider):
    await rider.ask("/prefs comfort")
    for text in (
        "0.5 0.6 2 2",
        "w1=nan",
        "alpha=1e9",
        "beta=1",
        "alpha=0.5",
        "w1=-1",
        "beta=inf",
        "gamma=-1",
        "gamma=1e9",
        "1 2",
        "cosy",
        "w1=0.2 w1=0.3",
    ):
        assert "α is from 1 to 5" in (await rider.ask(f"/prefs {text}")).text, text
    assert weights_in(await rider.ask("/prefs")) == COMFORT


async def test_a_step_button_pressed_twice_over_has_its_effect_once(api, rider):
    shown = await rider.ask("/prefs")
    data = next(button.data for row in shown.buttons for button in row if button.label == "α +")
    for _ in range(2):
        await api.callback_answer(rider.press_data(shown, data))
    await rider.chat.next()
    assert weights_in(await rider.ask("/prefs")) == (0.5, 0.5, 1.2, 1.1, 12)


async def test_weights_are_each_riders_own_and_outlive_a_restart(api, running):
    hurried, calm = api.user(), api.user()
    async with running():
        await hurried.ask("/prefs fastest")
        await calm.ask("/prefs comfort")
    async with running():
        assert "slower than the fastest" not in (await hurried.ask(PEAK_TRIP)).text
        assert "slower than the fastest" in (await calm.ask(PEAK_TRIP)).text


async def test_one_members_buttons_never_change_anothers_weights(api, rider):
    other = api.user()
    group = api.group(members=[rider, other])
    shown = await rider.ask("/prefs", group)
    assert "someone else's" in await toast(api, other, shown, "Comfort")
    for user in (rider, other):
        assert weights_in(await user.ask("/prefs")) == BALANCED


async def test_an_anonymous_admin_has_no_weights(api, rider):
    group = api.group(admins=[rider], supergroup=True)
    assert "personal" in (await rider.ask("/prefs comfort", group, anonymous=True)).text


async def take_the_fastest(api, rider, hour):
    route = await rider.ask(f"Chengshan Road to Dalian Road {hour} fastest")
    assert "Noted" in await toast(api, rider, route, "I'll take this")


async def test_auto_learns_from_marked_routes_and_not_from_looking(api, rider):
    await rider.tap(await rider.ask(PEAK_TRIP + " fastest"), "Details")
    start = await rider.ask("/prefs auto")
    assert "learnt from 0 choices" in start.text
    assert weights_in(start) == BALANCED
    for hour in ("8:00", "8:00", "wed 8:10", "thu 8:20"):
        await take_the_fastest(api, rider, hour)
    learnt = await rider.ask("/prefs")
    assert "learnt from 3 choices" in learnt.text
    assert weights_in(learnt)[0] > BALANCED[0]


async def test_weights_set_by_hand_are_never_overridden(api, rider):
    await rider.ask("/prefs auto")
    await rider.ask("/prefs comfort")
    await take_the_fastest(api, rider, "8:00")
    message = await rider.ask("/prefs quiz")
    for _ in range(6):
        message = await rider.tap(message, "A")
    assert weights_in(await rider.ask("/prefs")) == COMFORT
    assert "learnt from 7 choices" in (await rider.tap(message, "Use these")).text


async def test_the_quiz_asks_of_six_different_trips_and_finds_a_rider_in_a_hurry(rider):
    message, asked = await rider.ask("/prefs quiz"), set()
    for _ in range(6):
        asked.add(message.text.splitlines()[1])
        minutes = dict(re.findall(r"^([AB]) · (\d+) min", message.text, re.MULTILINE))
        message = await rider.tap(message, min(minutes, key=lambda label: int(minutes[label])))
    assert len(asked) == 6
    assert "learnt from 6 choices" in message.text
    assert weights_in(message)[0] > 0.7


async def test_a_skip_teaches_nothing_and_no_trip_comes_twice(rider):
    message, trips = await rider.ask("/prefs quiz"), []
    while "Skip" in message.labels:
        assert message.text.startswith("Question 1 of")
        trips.append(message.text.splitlines()[1])
        message = await rider.tap(message, "Skip")
    assert len(set(trips)) == len(trips) > 6
    assert "unchanged" in message.text
    assert not json.loads((await rider.ask("/export")).document)["choices"]


async def test_plain_words_come_before_the_numbers(rider):
    words, numbers = (await rider.ask("/prefs")).text.split("In numbers")
    assert "Time and crowding count alike." in words
    assert "=" not in words
    assert "α = 1.1" in numbers


async def test_step_free_is_set_by_word_or_button_and_outlasts_the_weights(rider):
    for text, is_on in [
        ("step-free", True),
        ("reset", True),
        ("step-free off", False),
        ("无障碍", True),
        ("关闭无障碍", False),
        ("Wheelchair", True),
        ("comfort", True),
    ]:
        shown = await rider.ask(f"/prefs {text}")
        assert ("Step-free routes: on" in shown.text) == is_on, text
    assert "Step-free" in (await rider.ask("Qibao to Jiuting")).text
    await rider.tap(shown, "step-free off")
    assert "Step-free" not in (await rider.ask("Qibao to Jiuting")).text


async def test_delta_is_stored_and_a_step_keeps_it(rider):
    await rider.tap(await rider.ask("/prefs delta=4"), "α +")
    (held,) = json.loads((await rider.ask("/export")).document)["riders"]
    assert (held["alpha"], held["delta"]) == (1.2, 4)


def test_buttons_from_before_delta_still_mean_their_presets():
    for weights in PRESETS.values():
        packed = pack_weights(weights)
        assert unpack_weights(packed) == unpack_weights(packed[:4]) == weights
    assert unpack_terms("100,20,30,1") == Terms(10, 2, 3, 1)
    assert unpack_terms(pack_terms(Terms(10, 2, 3, 1, 19.5))).premium == 19.5
