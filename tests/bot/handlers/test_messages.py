from core.storage import models
from tests.bot.conftest import rows_of, settled
from tests.bot.notifications.test_episodes import PEAK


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


async def test_editing_a_message_updates_its_answer(rider):
    asked = rider.send("Xinzhuang to Lujiazui")
    first = await rider.chat.next()
    rider.edit(asked, "Xinzhuang to Qibao")
    second = await rider.chat.next()
    assert second.id == first.id
    assert second.text.startswith("Xinzhuang → Qibao")


async def test_no_edit_runs_a_command_that_changes_something(api, running, database):
    rider = api.user()
    channel = api.channel(admins=[rider])
    texts = [f"/alerts add {station}" for station in "ABCD"]
    texts += ["/alerts remove 1", "/prefs fastest", "/lang en", "/commute off", "/cancel"]
    async with running(PEAK):
        sent = [rider.send(text) for text in ("/forget confirm", *texts, "A to C")]
        posted = [channel.post(text) for text in texts]
        for text in ("/prefs comfort", "/commute A to C 18:00", "to C"):
            rider.send(text)
        await settled(api, database)
        tables = models.subscriptions, models.riders, models.commutes, models.drafts, models.chats
        before, call_count = [await rows_of(database, table) for table in tables], len(api.calls)
        for message in (*sent, *posted):
            rider.react(message)
        for message in sent:
            rider.edit(message, "/alerts remove 2")
        channel.edit_post(posted[0], "/alerts remove all")
        await settled(api, database)
    assert [await rows_of(database, table) for table in tables] == before
    assert not any(call.method.startswith(("send", "edit")) for call in api.calls[call_count:])


async def test_a_reaction_leaves_an_answer_as_it_is_and_an_edited_post_updates_it(
    api, running, database, clock
):
    rider, channel = api.user(), api.channel()
    async with running(PEAK):
        posted = channel.post("/route A to C")
        answer = await channel.next()
        clock.set("09:30")
        rider.react(posted)
        channel.edit_post(posted, "/route A to B")
        rider.react(posted)
        await settled(api, database)
    assert [(edit.id, edit.text[:5]) for edit in channel.unseen] == [(answer.id, "A → B")]


async def test_a_reply_to_the_bots_question_in_a_channel_is_answered_and_no_other(api, running):
    channel = api.channel()
    async with running(PEAK):
        asked = channel.post("/route C")
        question = await channel.next()
        channel.post("B", reply_to=asked)
        channel.post("D")
        channel.post("A", reply_to=question)
        assert (await channel.next()).text.startswith("A → C")
    assert len(channel.messages) == 2


async def test_a_channels_direct_messages_are_answered_in_the_askers_topic(api, running):
    rider, other = api.user(), api.user()
    direct = api.direct_messages(api.channel())
    async with running(PEAK):
        question = await rider.ask("/route C", direct)
        assert (await other.ask("/route A to B", direct)).direct_topic_id == other.id
        answer = await rider.ask("A", direct, reply_to=question)
        picture = await rider.tap(answer, "Map")
        assert "admins" in (await rider.ask("/alerts add line 1", direct)).text
    assert (answer.direct_topic_id, picture.direct_topic_id) == (rider.id, rider.id)
    assert picture.photo


async def test_a_command_needs_no_space_after_it(api, rider):
    group = api.group(members=[rider])
    group.bot_is_admin = True
    expected = (await rider.ask("/last 七宝到徐家汇")).text
    for chat in (rider.chat, group):
        for command in ("/last", "/last@metro_test_bot"):
            assert (await rider.ask(f"{command}七宝到徐家汇", chat)).text == expected
    assert "Line 9" in (await rider.ask("/alerts9号线")).text
