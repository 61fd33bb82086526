import json
from collections import Counter

import pytest

from bot.notifications.check import check
from core.storage import models
from tests.bot.conftest import eventually, rows_of
from tests.bot.notifications.test_episodes import PEAK
from tests.botapi import Page


def alerts_in(chat):
    return [
        message for message in chat.messages if message.text.startswith(("Crowded", "All clear"))
    ]


async def test_a_429_is_waited_out(api, stepped, clock):
    rider = api.user()
    async with stepped(PEAK) as bot:
        await bot.command(rider, "/alerts add line 1")
        clock.set("07:45")
        api.fail_next("sendMessage", retry_after=30)
        for pause_s, expected in ((0, 0), (29, 0), (1, 1)):
            clock.now += pause_s
            await bot.tick()
            assert len(alerts_in(rider.chat)) == expected


async def test_an_alert_that_was_due_at_a_crash_is_sent_after_the_restart(api, stepped, clock):
    rider = api.user()
    async with stepped(PEAK) as bot:
        await bot.command(rider, "/alerts add line 1")
        clock.set("07:45")
        await check(bot.services)
        (message,) = await bot.services.outbox.due(int(clock()), 10)
        assert await bot.services.outbox.claim(message)
    async with stepped(PEAK) as bot:
        await bot.tick()
    assert len(alerts_in(rider.chat)) == 1


async def test_where_telegram_cannot_say_whether_it_arrived_it_is_sent_again(api, stepped):
    rider = api.user()
    async with stepped(PEAK) as bot:
        await bot.command(rider, "/alerts add line 1")
        api.drop_next("sendMessage", delivered=True)
        await bot.run_until("08:00")
    assert len(alerts_in(rider.chat)) == 2


async def test_a_group_that_announces_its_new_id_keeps_its_alerts_and_language(api, running):
    admin = api.user()
    group = api.group(admins=[admin])
    async with running(PEAK):
        await admin.ask("/lang zh", group)
        await admin.ask("/alerts add line 1", group)
        moved = api.migrate(group)
        assert "1. 1号线" in (await admin.ask("/alerts", moved)).text


async def test_a_whole_service_day_with_faults_tells_each_chat_once_of_each_episode(api, stepped):
    admin = api.user()
    steady, flaky, blocker = api.user(), api.user(), api.user()
    group, forum = api.group(admins=[admin]), api.group(admins=[admin], forum=True)
    channel = api.channel(admins=[admin])
    async with stepped() as bot:
        for user in (steady, flaky, blocker):
            await bot.command(user, "/alerts add line 8")
        await bot.command(admin, "/alerts add line 8", group)
        for topic in (5, 6):
            await bot.command(admin, "/alerts add line 8", forum, thread_id=topic)
        channel.post("/alerts add line 8")
        await bot.handle()
        api.block(blocker.chat)
        api.close_topic(forum, 6)
        moved = api.migrate(group, announce=False)
        api.fail_next("sendMessage", chat_id=flaky.id, times=2)
        api.fail_next("sendMessage", chat_id=channel.id, retry_after=200)
        api.fail_next("editMessageText", status=502, times=3)
        api.drop_next("sendMessage", delivered=False)
        await bot.run_until("07:30")
    async with stepped() as bot:
        await bot.run_until("08:00")
        api.outage = True
        await bot.run_until("08:30")
        api.outage = False
        await bot.run_until("23:59")
        remaining = Counter(
            active.subscription.audience
            for active in await bot.services.store.subscriptions.active(int(bot.clock()))
        )

    episodes = len(alerts_in(steady.chat))
    assert episodes >= 2  # the morning's and the evening's
    for chat in (steady.chat, flaky.chat, moved, forum, channel):
        assert [message.text[:9] for message in alerts_in(chat)] == ["All clear"] * episodes
    assert {message.thread_id for message in alerts_in(forum)} == {5}
    assert remaining.keys() == {
        (steady.id, 0),
        (flaky.id, 0),
        (moved.id, 0),
        (forum.id, 5),
        (forum.id, 6),  # a closed topic is tried again after an hour
        (channel.id, 0),
    }


async def test_a_reply_that_is_not_telegrams_delays_alerts_and_commutes_and_pauses_nothing(
    api, stepped, clock, database
):
    rider = api.user()
    async with stepped(PEAK) as bot:
        await bot.command(rider, "/alerts add line 1")
        await bot.command(rider, "/commute A to C 8:00")
        clock.set("07:45")
        for page in (Page(403), Page(200), Page(404), Page(400), Page(200, "{}")):
            api.page = page
            await bot.tick()
            clock.now += 10
        assert bot.count("failed_calls", method="sendMessage", cause="outage") == 10
        assert await rows_of(database, models.pauses) == []
        api.page = None
        await bot.tick()
    assert len(rider.chat.unseen) == 2


async def test_a_digest_goes_without_its_picture_where_photos_are_not_allowed(api, stepped):
    admin = api.user()
    group = api.group(admins=[admin])
    async with stepped(PEAK) as bot:
        await bot.command(admin, "/alerts add line 1", group)
        await bot.command(admin, "/alerts digest 6:00", group)
        admin.forbid_photos(group)
        await bot.handle()
        await bot.run_until("06:00", every_min=60)
        assert bot.count("paused_chats", reason="muted") == 0
    (digest,) = group.unseen
    assert "Line 1" in digest.text
    assert not digest.photo


async def test_messages_that_expire_unsent_are_counted_and_logged_once(api, stepped, clock, caplog):
    riders = [api.user() for _ in range(3)]
    async with stepped(PEAK) as bot:
        for rider in riders:
            await bot.command(rider, "/commute A to C 8:00")
        await bot.command(riders[0], "/alerts add line 1")
        clock.set("07:45")
        api.outage = True
        await bot.run_until("09:30", every_min=10)
        api.outage = False
        await bot.run_until("10:00", every_min=10)
        assert bot.count("dropped_messages", kind="commute", cause="expired") == 3
        assert bot.count("dropped_messages", kind="alert", cause="expired") == 1
    assert caplog.text.count("3 commute message(s) expired") == 1
    assert not any(rider.chat.unseen for rider in riders)


@pytest.mark.usefixtures("hurried")
async def test_what_expired_during_a_stop_of_days_is_logged_before_it_is_deleted(
    api, stepped, running, clock, caplog, monkeypatch
):
    async with stepped(PEAK) as bot:
        await bot.command(api.user(), "/commute A to C 8:00")
        clock.set("07:45")
        await check(bot.services)
    clock.set("12:00", "2026-12-25")
    monkeypatch.setattr("core.storage.queues.replicas.Replicas.is_leader", False)
    async with running(PEAK):
        await eventually(lambda: "1 commute message(s) expired" in caplog.text)


@pytest.mark.parametrize(
    ("back_at", "commutes", "digests", "sent"),
    [
        (("07:59", "2026-12-22"), 0, 1, 1),
        (("08:00", "2026-12-22"), 2, 1, 0),
        (("07:50", "2026-12-28"), 4 + 6, 7, 1),  # four working days, and a weekend
    ],
)
async def test_what_was_missed_while_the_bot_was_down_is_counted_and_logged_once(
    api, stepped, clock, caplog, back_at, commutes, digests, sent
):
    worker, daily, reader = api.user(), api.user(), api.user()
    async with stepped(PEAK) as bot:
        await bot.command(worker, "/commute A to C 8:00 weekdays")
        await bot.command(daily, "/commute A to C 8:00 daily")
        for text in ("/alerts add line 1 daily", "/alerts add A daily", "/alerts digest 6:30"):
            await bot.command(reader, text)
        await bot.tick()
    clock.set(*back_at)
    async with stepped(PEAK) as bot:
        await bot.tick()
        await bot.tick()
        assert bot.count("dropped_messages", kind="commute", cause="missed") == commutes
        assert bot.count("dropped_messages", kind="digest", cause="missed") == digests
    assert caplog.text.count(f"{commutes} commute message(s) were missed") == bool(commutes)
    assert len(worker.chat.unseen) == sent


async def test_records_are_stored_with_keys_and_exported_as_lists(api, stepped, clock, database):
    rider = api.user()
    async with stepped(PEAK) as bot:
        await bot.command(rider, "/alerts add line 1")
        await bot.command(rider, "/route Xyzzy to C")
        (draft,) = await rows_of(database, models.drafts)
        clock.set("07:45")
        await bot.tick()
        await rider.chat.next()
        exported = json.loads((await bot.command(rider, "/export")).document)
    (subscription,) = await rows_of(database, models.subscriptions)
    (episode,) = await rows_of(database, models.episodes)
    scope, (record,) = json.loads(subscription.watch), json.loads(episode.crowds)
    assert scope["line_id"] == record["line_id"] == "1"
    assert draft.request["ends"] == {"origin": "Xyzzy"}
    assert json.loads(exported["subscriptions"][0]["watch"]) == list(scope.values())
    assert json.loads(exported["episodes"][0]["crowds"]) == [list(record.values())]


async def test_an_alert_sets_the_language_of_a_groups_alerts_and_not_of_its_answers(api, stepped):
    admin, member = api.user("zh-hans"), api.user()
    group, chosen = api.group(admins=[admin], members=[member]), api.group(admins=[admin])
    async with stepped(PEAK) as bot:
        for chat in (group, chosen):
            await bot.command(admin, "/alerts add line 1", chat)
        await bot.command(admin, "/lang en", chosen)
        await bot.command(member, "/route A to C", group)
        assert "arrive about" in group.messages[-1].text
        await bot.run_until("08:00")
    assert "满载率" in group.messages[-1].text
    assert "full until" in chosen.messages[-1].text
