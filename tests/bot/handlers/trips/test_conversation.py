"""Follow-ups, questions in words, and what the bot says when it has had to guess."""

import pytest

from tests.timetables import recommender_of


@pytest.mark.parametrize(
    ("follow_up", "expected"),
    [
        ("the way back", "Lujiazui → Qibao"),
        ("起点换九亭", "Jiuting → Lujiazui"),
        ("sorry I'm actually at Jiuting", "Jiuting → Lujiazui"),
        ("half an hour earlier", "\n08:30 "),
        ("what about the day after", "Thu 24 Dec"),
        ("that's when I need to be there", "leave at 08:"),
        ("阿拉屋里厢三口头一共多少钱", "Fare: "),
        ("有没有不那么挤的", "Less crowded"),
        ("which exit", "Lujiazui 陆家嘴 · Exits"),
        ("👍", "All right"),
    ],
)
async def test_a_follow_up_is_about_the_last_trip(rider, follow_up, expected):
    await rider.ask("Qibao to Lujiazui tomorrow 9am")
    assert expected in (await rider.ask(follow_up)).text


async def test_a_wish_can_be_given_up(rider):
    await rider.ask("Xujiahui to Lujiazui with a seat, not line 1")
    assert "a seat" not in (await rider.ask("forget the seat")).text
    answer = await rider.ask("line 1 is fine")
    assert "Avoiding" not in answer.text
    assert "By Line" not in answer.text


async def test_questions_in_words_get_what_the_bot_knows_or_an_honest_no(rider):
    for question, expected in {
        "is there a toilet at Century Avenue": "Toilets",
        "9号线挤吗": "Line 9 · 07:30",
        "/last Xujiahui": "Xujiahui 徐家汇\n",
        "2号线今天咋回事": "no news of delays",
        "明天几度": "I do not know that",
        "/last七宝到徐家汇": "Last journey",
    }.items():
        assert expected in (await rider.ask(question)).text


async def test_a_question_keeps_all_that_was_understood(rider):
    question = await rider.ask("Xujiahui to Nanjing Road by 9 tomorrow, not line 2, scenic")
    answer = await rider.tap(question, "East Nanjing")
    for kept in ("leave at 08:", "Wed 23 Dec", "Avoiding Line 2", "“scenic”"):
        assert kept in answer.text


@pytest.mark.parametrize("fault", ["at 25:00", "avoid line 99"])
async def test_a_part_that_cannot_be_read_does_not_lose_the_rest(rider, fault):
    await rider.ask(f"Qibao to Lujiazui step-free {fault}")
    answer = await rider.ask("9:00")
    assert answer.text.startswith("Qibao → Lujiazui")
    assert "Step-free" in answer.text


async def test_a_guessed_order_is_said_and_can_be_swapped(rider):
    assert "guessed" not in (await rider.ask("Lujiazui Qibao")).text
    answer = await rider.ask("Lujiazui is my goal and Qibao my spot")
    assert "I guessed which end" in answer.text
    assert (await rider.tap(answer, "Swap")).text.startswith("Qibao → Lujiazui")


async def test_the_time_of_something_unknown_can_be_made_the_arrival(rider):
    answer = await rider.ask("Qibao to Lujiazui, orientation 9am")
    assert "I took 09:00 as the time to leave" in answer.text
    assert "leave at 08:" in (await rider.tap(answer, "Arrive by 09:00")).text


async def test_a_bare_hour_is_the_next_one_with_a_button_for_the_other(rider, clock):
    clock.set("18:22")
    answer = await rider.ask("Qibao to Jiuting at 7")
    assert "\n19:00 " in answer.text
    assert "\n07:00 " in (await rider.tap(answer, "I meant 07:00")).text


async def test_a_commute_home_asks_which_half_of_the_day(rider):
    await rider.ask("/save home Qibao")
    await rider.ask("/save work Lujiazui")
    question = await rider.ask("/commute work to home 6:30")
    assert "18:30" in (await rider.tap(question, "18:30")).text


async def test_a_station_may_be_called_a(api, running):
    rider = api.user()
    async with running(recommender_of("1: A 08:00, B 08:05, C 08:10")):
        assert "A → C" in (await rider.ask("/commute A to C 8:00")).text
        assert "A → B" in (await rider.ask("/when A to B 8:00")).text
