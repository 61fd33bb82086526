import pytest

from tests.bot.conftest import eventually
from tests.timetables import recommender_of

PEOPLES_SQUARE = 31.2345, 121.4705


async def test_two_unclear_names_are_asked_about_in_turn_and_the_time_is_kept(rider):
    first = await rider.ask("虹桥机场 to Nanjing Road at 9:00")
    second = await rider.tap(first, "Terminal 1")
    answer = await rider.tap(second, "West Nanjing")
    assert answer.text.startswith("Hongqiao Airport Terminal 1 → West Nanjing Road")
    assert "\n09:00 " in answer.text


async def test_an_unknown_station_gets_suggestions_that_carry_on(rider):
    asked = await rider.ask("莘庄到大海路")
    assert "Did you mean" in asked.text
    assert (await rider.tap(asked, "大连路")).text.startswith("Xinzhuang → Dalian Road")


async def test_a_half_finished_query_and_sent_buttons_outlive_a_restart(api, running):
    rider = api.user()
    async with running():
        route = await rider.ask("Xinzhuang to Qibao")
        assert "Where from?" in (await rider.ask("to Lujiazui at 9:00")).text
    async with running():
        answer = await rider.ask("Xinzhuang")
        assert answer.text.startswith("Xinzhuang → Lujiazui")
        assert "\n09:00 " in answer.text
        assert "I = " in (await rider.tap(route, "Details")).text


async def test_a_lone_name_gives_lines_next_trains_and_first_and_last(rider):
    board = await rider.ask("人民广场")
    assert "Line 1, Line 2, Line 8" in board.text
    assert board.text.count("Next: 07:3") == 6
    assert "First 05:35 · last 23:05" in board.text
    assert (await rider.ask("/station peoples square")).text == board.text
    await rider.tap(board, "From here")
    assert (await rider.ask("Qibao")).text.startswith("People's Square → Qibao")


async def test_a_station_with_very_many_departures_fits_one_message(api, running):
    lines = "\n".join(
        f"L{n}: Hub 07:40, {'Faraway' * 5}{n} 07:50 | every 2 until 09:00" for n in range(100)
    )
    async with running(recommender_of(lines)):
        board = await api.user().ask("Hub")
    assert 3500 < len(board.text) <= 4096


async def test_names_from_a_network_stay_text(api, running):
    async with running(recommender_of("<i>&: <b>A 07:40, B&amp; 07:50")):
        answer = await api.user().ask("<b>A to B&amp;")
    assert answer.text.startswith("<b>A → B&amp;\n")
    assert "No crowding data for this network" in answer.text
    assert "🟢" not in answer.text


async def test_a_location_is_an_origin_with_its_walk(rider):
    rider.send_location(*PEOPLES_SQUARE)
    assert "Where to?" in (await rider.chat.next()).text
    answer = await rider.ask("Xinzhuang")
    assert answer.text.startswith("People's Square → Xinzhuang")
    assert "Walk about" in answer.text


async def test_a_venue_can_be_the_destination(rider):
    rider.send_location(*PEOPLES_SQUARE, venue="Shanghai Museum")
    await rider.tap(await rider.chat.next(), "Go there instead")
    assert "Then walk about" in (await rider.ask("Xinzhuang")).text


async def test_a_further_station_wins_where_it_saves_a_change(rider):
    await rider.ask("to Guiqiao Road")
    rider.send_location(31.2315, 121.4715)  # People's Square is nearest; Dashijie is on line 14
    assert "no change" in (await rider.chat.next()).text


async def test_far_from_the_network_the_bot_says_so(rider):
    rider.send_location(39.9, 116.4)
    assert "too far from Shanghai Metro" in (await rider.chat.next()).text


async def test_inline_answers_are_personal_and_use_the_askers_weights(api, rider):
    trip = "Chengshan Road to Dalian Road at 8:00"
    texts = []
    for preset in ("fastest", "comfort"):
        await rider.ask(f"/prefs {preset}")
        answer = await api.inline_answer(rider.inline(trip))
        assert (answer["is_personal"], answer["cache_time"]) == (True, 0)
        texts.append(answer["results"][0]["input_message_content"]["message_text"])
    assert texts[0] != texts[1]
    group = api.group(members=[rider])
    rider.press(rider.choose(answer["results"][0], group), "Details")
    assert "I = " in (await group.next()).text


async def test_inline_mode_offers_each_station_that_fits_and_nothing_for_half_a_trip(api, rider):
    assert len((await api.inline_answer(rider.inline("虹桥机场到陆家嘴")))["results"]) == 2
    assert (await api.inline_answer(rider.inline("Lujiazui to")))["results"] == []


async def test_in_a_group_the_bot_answers_commands_and_replies_and_nothing_else(api, rider):
    group = api.group(members=[rider])
    group.bot_is_admin = True  # so that it is sent everything
    rider.send("Xinzhuang to Lujiazui", group)
    rider.send("/route@another_bot Xinzhuang to Lujiazui", group)
    question = await rider.ask("/route Lujiazui", group)
    assert "Where from?" in question.text
    assert (await rider.ask("Qibao", group, reply_to=question)).text.startswith("Qibao → Lujiazui")
    assert len(group.messages) == 2


async def test_a_topic_is_answered_in_that_topic_and_a_channel_in_the_channel(api, rider):
    forum, channel = api.group(members=[rider], forum=True), api.channel(admins=[rider])
    assert (await rider.ask("/route Qibao Lujiazui", forum, thread_id=7)).thread_id == 7
    channel.post("/route Qibao Lujiazui")
    assert "arrive about" in (await channel.next()).text


async def test_stale_and_forged_buttons_get_a_polite_answer(api, rider):
    message = await rider.ask("Xinzhuang to Lujiazui")
    forged = [
        "",
        "zz",
        "r",
        "r:a.b.c.d",
        "r:...rb",
        "m:" + "9" * 60,
        "w:1:nan:1:1",
        "s:'--",
        "a:test:999:",
        "k:x",
        "q:1:9:1:1",
        "v:a:b:c:d:e:f",
        "l:xx",
    ]
    for data in forged:
        answer = await api.callback_answer(rider.press_data(message, data))
        assert "no longer works" in answer["text"], data
    assert len(rider.chat.messages) == 1


@pytest.mark.usefixtures("bot")
async def test_each_kind_of_chat_has_its_menu_in_each_language(api):
    await eventually(lambda: len(api.commands) == 8)
    assert {"alerts", "forget", "route"} <= api.commands["all_private_chats", ""].keys()
    assert "alerts" not in api.commands["all_group_chats", ""]
    assert api.commands["all_chat_administrators", "zh"]["alerts"] == "本聊天的拥挤提醒"


async def test_a_trip_can_start_or_end_with_a_walk_to_a_linked_station(api, running):
    linked = "1: A 07:40, P 07:50\n2: Q 07:40, B 07:50\nwalk P Q 4"
    async with running(recommender_of(linked)):
        rider = api.user()
        assert "Walk about 4 min to the station.\n07:34 Q" in (await rider.ask("P to B")).text
        assert "07:50 P\n🚶 Then walk about 4 min" in (await rider.ask("A to Q")).text
        assert (await rider.ask("P to Q")).text == "You can walk there in about 4 min."


async def test_everyday_words_are_not_stations_and_cancel_drops_the_question(rider):
    assert "Send me a trip" in (await rider.ask("Hi!")).text
    assert "/alerts" in (await rider.ask("帮助")).text
    await rider.ask("to Qibao")
    assert "All right" in (await rider.ask("/cancel")).text
    assert "First" in (await rider.ask("Jiuting")).text


async def test_a_question_that_is_passed_over_is_not_asked_again(rider):
    await rider.ask("Xyzzyplugh to Qibao")
    assert "Where from?" in (await rider.ask("to Jiuting")).text


async def test_a_train_in_the_past_is_said_to_have_left(rider):
    assert "already left" in (await rider.ask("Qibao to Jiuting today 6:30")).text
    assert "already left" not in (await rider.ask("Qibao to Jiuting today 7:30")).text


async def test_a_last_train_after_midnight_has_its_own_date(rider):
    assert "(Sat 26 Dec, just after midnight)" in (await rider.ask("/last 徐家汇 莘庄 fri")).text


async def test_the_network_has_its_name_in_the_riders_language(api, bot):
    assert (await api.user("zh").ask("/crowd")).text.startswith("上海地铁")
