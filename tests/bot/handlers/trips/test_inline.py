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
    assert (await api.inline_answer(rider.inline("Qibao to Lujiazui via Narnia")))["results"] == []


async def titles(api, rider, text):
    return [result["title"] for result in (await api.inline_answer(rider.inline(text)))["results"]]


async def test_an_unfinished_last_name_is_completed(api, rider):
    for text, expected in [
        ("Xujiahui to Luj", "Xujiahui → Lujiazui"),
        ("Xujiahui Luj", "Xujiahui → Lujiabang Road"),
        ("徐家汇到陆", "Xujiahui → Lujiazui"),
        ("徐家汇到renmingu", "Xujiahui → People's Square"),
        ("to Xujiahui from Century A", "Century Avenue → Xujiahui"),
        ("Xujiahui to the Bun", "Xujiahui → The Bund"),
        ("Luj", "Lujiazui"),
    ]:
        assert any(title.startswith(expected) for title in await titles(api, rider, text)), text


async def test_a_word_after_a_whole_trip_is_not_taken_for_the_start_of_a_name(api, rider):
    for text in ("徐家汇到陆家嘴明天", "Xujiahui to Lujiazui sun", "Xujiahui Lujiazui sun"):
        (title,) = await titles(api, rider, text)
        assert title.startswith("Xujiahui → Lujiazui"), text
