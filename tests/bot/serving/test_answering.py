"""An update's effect happens once, whatever becomes of its answer."""

import asyncio

import pytest

from bot.handlers.entry import Entry
from bot.serving.dispatcher import Dispatcher
from bot.serving.health import Health
from core.storage import models
from core.storage.database import Database
from core.storage.queues.inbox import Inbox, Lane, Received
from core.storage.queues.replicas import Replicas
from core.storage.riders.privacy import held_on
from tests.bot.conftest import eventually, rows_of, settled
from tests.bot.notifications.conftest import stepped
from tests.bot.notifications.test_episodes import PEAK
from tests.bot.serving.supervisor import Mishap

__all__ = ["stepped"]


async def add_four_alerts(rider):
    for station in "ABCD":
        await rider.ask(f"/alerts add {station}")


def listed(message):
    return [line[3] for line in message.text.splitlines() if line[1:3] == ". "]


@pytest.fixture(params=["502s", "crash before", "crash after", "restart"])
def spoil(request, api):
    """`spoil(bot, method)` makes trouble for the next such call."""

    def arm(bot, method):
        match request.param.split():
            case ["502s"]:
                api.fail_next(method, status=502, times=2)
            case ["crash", moment]:
                bot.once_at(f"{moment} {method}", Mishap.CRASH)
            case _:
                bot.once_at(f"before {method}", Mishap.RESTART)

    return arm


async def test_a_command_or_a_button_removes_one_alert(api, supervised, database, spoil):
    rider = api.user()
    async with supervised(PEAK, database) as bot:
        await add_four_alerts(rider)
        await settled(api, database)
        spoil(bot, "sendMessage")
        rider.send("/alerts remove 1")
        await settled(api, database)
        answer = rider.chat.messages[-1]
        assert listed(answer) == ["B", "C", "D"]
        spoil(bot, "editMessageText")
        rider.press(answer, "Remove")
        await settled(api, database)
    assert listed(answer) == ["C", "D"]
    assert len(await rows_of(database, models.subscriptions)) == 2


async def test_a_report_keeps_its_first_time_and_forget_erases_only_what_came_before(
    api, supervised, database, clock, spoil
):
    rider, reported_at = api.user(), clock()
    async with supervised(PEAK, database) as bot:
        question = await rider.ask("/report line 1 A to C")
        spoil(bot, "answerCallbackQuery")
        mishap_at = bot.mishap_at

        def as_time_passes(step):
            clock.now += 60 * step.endswith("answerCallbackQuery")
            return mishap_at(step)

        bot.mishap_at = as_time_passes
        query_id = rider.press(question, "Packed")
        api.queries[query_id].may_be_answered_again = True
        assert "Thank you" in (await api.callback_answer(query_id))["text"]
        await settled(api, database)
        assert {row.created for row in await rows_of(database, models.reports)} == {reported_at}

        spoil(bot, "sendMessage")
        forgetting = rider.send("/forget confirm")
        rider.send("/lang zh")
        api.redeliver(forgetting.update)
        await settled(api, database)
    held = await held_on(database, rider.id)
    assert {table for table, rows in held.items() if rows} == {"answers", "chats", "riders"}


async def test_an_admin_look_up_that_meets_an_outage_is_tried_again(api, supervised, database):
    admin = api.user()
    group = api.group(admins=[admin])
    async with supervised(PEAK, database):
        api.fail_next("getChatMember", status=502, times=2)
        answer = await admin.ask("/alerts add line 1", group)
        assert "Watching" in answer.text
        api.fail_next("getChatMember", status=400)
        api.fail_next("getChatAdministrators", status=502)
        assert "Watching" not in (await admin.tap(answer, "Remove")).text
    assert await rows_of(database, models.subscriptions) == []


async def test_only_the_update_that_kills_the_bot_is_given_up(
    api, supervised, database, monkeypatch, caplog
):
    rider, other, handle = api.user(), api.user(), Entry.handle

    async def handle_or_die(entry, update):
        if update.message.text == "poison":
            bot.once_at("before commit", Mishap.CRASH)
            await database.change(models.owner.select())
        return await handle(entry, update)

    monkeypatch.setattr("bot.serving.answering._MAX_CLAIMS", 5)
    monkeypatch.setattr(Entry, "handle", handle_or_die)
    rider.send("poison")
    rider.send("/prefs comfort")
    other.send("/prefs comfort")
    async with supervised(PEAK, database) as bot:
        await settled(api, database)
    assert rider.chat.messages[0].text.startswith("Sorry")
    assert len(await rows_of(database, models.riders)) == 2
    assert caplog.text.count("is set aside: fatal") == 1


@pytest.mark.parametrize("has_answered", [False, True])
async def test_a_replica_that_was_overtaken_says_nothing_of_an_effect_that_it_did_not_have(
    api, stepped, database, monkeypatch, has_answered
):
    rider = api.user()

    def dispatcher_of(bot):
        return Dispatcher(bot.app, Health(bot.services.database))

    async with stepped(PEAK) as slow:
        for station in "ABCD":
            await slow.command(rider, f"/alerts add {station}")
        handle, is_handling, overtaken = Entry.handle, asyncio.Event(), asyncio.Event()

        async def handle_late(entry, update):
            monkeypatch.setattr(Entry, "handle", handle)  # only the slow replica's is late
            is_handling.set()
            await overtaken.wait()
            return await handle(entry, update)

        monkeypatch.setattr(Entry, "handle", handle_late)
        dispatcher = dispatcher_of(slow)
        await dispatcher.accept([rider.send("/alerts remove 1").update])
        draining = asyncio.create_task(dispatcher.drain(20))
        await is_handling.wait()
        async with stepped(PEAK) as quick:  # joining drops the other replica
            gate = api.hold("sendMessage")
            taking_over = asyncio.create_task(dispatcher_of(quick).drain(20))
            await eventually(lambda: api.held)
            if has_answered:
                gate.set()
                await taking_over
            overtaken.set()
            await eventually(lambda: draining.done() or api.held == 2)
            gate.set()
            await asyncio.gather(draining, taking_over)
    assert [listed(answer) for answer in rider.chat.unseen] == [["B", "C", "D"]] * (
        2 - has_answered
    )


async def test_a_replica_that_the_others_have_dropped_does_not_claim_an_update_twice(database_url):
    async with Database(database_url) as database:
        inbox = Inbox(database, Replicas(database))
        await inbox.keep([Received.of(1, Lane(5, 5), "{}")], now=0)
        assert [len(await inbox.claim(10, [])) for _ in range(2)] == [1, 0]
