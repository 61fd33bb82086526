import re

import pytest

from tests.bot.conftest import eventually, settled


@pytest.mark.usefixtures("bot")
async def test_each_kind_of_chat_has_its_menu_in_each_language(api):
    await eventually(lambda: len(api.commands) == 8)
    assert {"alerts", "forget", "route"} <= api.commands["all_private_chats", ""].keys()
    assert "alerts" not in api.commands["all_group_chats", ""]
    assert api.commands["all_chat_administrators", "zh"]["alerts"] == "本聊天的拥挤和运营异常提醒"


async def test_start_leads_a_newcomer_to_a_route_in_one_tap(rider):
    answer = await rider.tap(await rider.ask("/start"), "Try it")
    assert "arrive about" in answer.text


async def test_a_chinese_rider_is_answered_in_chinese_until_they_choose_otherwise(api, bot):
    rider = api.user("zh-hans")
    answer = await rider.ask("成山路 到 大连路")
    assert "工作日常态拥挤度" in answer.text
    assert not re.search("[A-Za-z]", answer.text + "".join(answer.labels))
    await rider.tap(await rider.ask("/lang"), "English")
    assert "arrive about" in (await rider.ask("成山路 到 大连路")).text


async def test_a_group_is_told_once_how_to_ask_and_no_other_chat_is(api, bot, database):
    admin = api.user()
    group, muted, channel = api.group(admins=[admin]), api.group(), api.channel()
    muted.bot_can_post = False
    silenced = api.group()
    silenced.check_writable = muted.check_writable  # its members may not write, the bot included
    for chat in (group, muted, silenced, channel, admin.chat):
        admin.add_bot(chat)
    admin.mute_bot(group)
    admin.unmute_bot(group)
    await settled(api, database)
    (greeting,) = group.messages
    assert not any(chat.messages for chat in (muted, silenced, channel, admin.chat))
    example = greeting.text[greeting.text.index("/route@metro_test_bot ") :]
    await group.next()
    assert "arrive about" in (await admin.ask(example, group)).text
