import pytest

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
    assert "min to Shanghai Museum" in (await rider.ask("Xinzhuang")).text


async def test_a_further_station_wins_where_it_saves_a_change(rider):
    await rider.ask("to Guiqiao Road")
    rider.send_location(31.2315, 121.4715)  # People's Square is nearest; Dashijie is on line 14
    assert "no change" in (await rider.chat.next()).text


@pytest.mark.parametrize(
    ("trip", "title"),
    [
        ("世纪大道 to 辰山植物园", "Century Avenue → Dongjing"),
        ("辰山植物园 to 七宝", "Dongjing → Qibao"),
    ],
)
async def test_a_place_beyond_a_walk_offers_its_nearest_station(rider, trip, title):
    answer = await rider.tap(await rider.ask(f"{trip} tomorrow 9:00"), "Use Dongjing")
    assert title in answer.text
    assert "tomorrow" in answer.text


async def test_far_from_the_network_the_bot_says_so(rider):
    rider.send_location(39.9, 116.4)
    assert "too far from Shanghai Metro" in (await rider.chat.next()).text


async def test_a_trip_can_start_or_end_with_a_walk_to_a_linked_station(api, running):
    linked = "1: A 07:40, P 07:50\n2: Q 07:40, B 07:50\nwalk P Q 4"
    async with running(recommender_of(linked)):
        rider = api.user()
        assert (
            "From P, walk about 4 min to the station.\n07:34 Q" in (await rider.ask("P to B")).text
        )
        assert "07:50 P\n🚶 Then walk about 4 min" in (await rider.ask("A to Q")).text
        assert (await rider.ask("P to Q")).text == "P → Q\nYou can walk there in about 4 min."


async def test_everyday_words_are_not_stations_and_cancel_drops_the_question(rider):
    assert "Tell me where you are going" in (await rider.ask("Hi!")).text
    assert "/alerts" in (await rider.ask("帮助")).text
    await rider.ask("to Qibao")
    assert "All right" in (await rider.ask("/cancel")).text
    assert "First" in (await rider.ask("Jiuting")).text


async def test_a_question_that_is_passed_over_is_not_asked_again(rider):
    await rider.ask("Xyzzyplugh to Qibao")
    assert "Where from?" in (await rider.ask("to Jiuting")).text


async def test_a_train_in_the_past_is_said_to_have_left(rider):
    assert "already left" in (await rider.ask("Qibao to Jiuting today 6:30am")).text
    assert "already left" not in (await rider.ask("Qibao to Jiuting today 7:30")).text


async def test_a_last_train_after_midnight_has_its_own_date(rider):
    assert "(Sat 26 Dec, just after midnight)" in (await rider.ask("/last 徐家汇 莘庄 fri")).text
