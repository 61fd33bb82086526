"""A flood of web requests, and the bot. These hold the order of events, and time nothing."""

import asyncio

import pytest

from bot import precedence
from bot.precedence import Precedence
from bot.web.api.errors import ApiError
from bot.web.guards import application, turns
from bot.web.guards.turns import Backoff, Turns
from core.planner import Planner
from tests.bot.conftest import eventually

ROUTE = "/api/route?from=qibao&to=lujiazui"


class Plans:
    """Notes the origin of each search, and holds those from one station until `gate` is set."""

    def __init__(self, monkeypatch, held_from):
        self.started, self.gate = [], asyncio.Event()
        plan = Planner.plan

        async def held(planner, query, shown=None, **options):
            self.started.append(query.origin.id)
            if query.origin.id == held_from:
                await self.gate.wait()
            return await plan(planner, query, shown, **options)

        monkeypatch.setattr(Planner, "plan", held)


async def test_the_bot_answers_while_a_flood_fills_the_queue(api, bot_with_page, monkeypatch):
    monkeypatch.setattr(application, "PLACES", 10)
    plans = Plans(monkeypatch, held_from="qibao")
    async with bot_with_page() as http:
        flood = [asyncio.ensure_future(http.get(ROUTE)) for _ in range(20)]
        await eventually(lambda: sum(asked.done() for asked in flood) == 15)
        assert (await api.user().ask("Xinzhuang to Lujiazui")).text.startswith("Xinzhuang →")
        assert plans.started.count("qibao") == application.AT_ONCE
        plans.gate.set()
        responses = await asyncio.gather(*flood)
    assert sorted(response.status for response in responses) == [200] * 5 + [503] * 15
    assert all(response.ok or response.headers["Retry-After"] for response in responses)


async def test_no_web_request_starts_while_the_bot_handles_an_update(
    api, bot_with_page, monkeypatch
):
    monkeypatch.setattr(precedence, "LONGEST_WAIT_S", 60)
    plans, rider = Plans(monkeypatch, held_from="xinzhuang"), api.user()
    async with bot_with_page() as http:
        rider.send("Xinzhuang to Lujiazui")
        await eventually(lambda: plans.started)
        asked = asyncio.ensure_future(http.get(ROUTE))
        await asyncio.wait([asked], timeout=0.2)
        assert plans.started == ["xinzhuang"]
        sending = api.hold("sendMessage")  # a slow Telegram does not hold up the page
        plans.gate.set()
        assert (await asked).status == 200
        sending.set()


async def test_a_bot_that_is_never_idle_does_not_stop_the_page(monkeypatch):
    monkeypatch.setattr(precedence, "LONGEST_WAIT_S", 0.001)
    busy = Precedence()
    with busy.taken():
        waiting = asyncio.create_task(busy.give_way())
        assert await eventually(waiting.done)


async def test_a_turn_is_followed_by_a_rest_only_while_the_bot_is_in_use(monkeypatch):
    monkeypatch.setattr(precedence, "_REST_PER_WORK", 1e9)
    monkeypatch.setattr(precedence, "_LONGEST_REST_S", 60)
    bot = Precedence()
    queue = Turns(bot, at_once=1, places=10)

    async def ask():
        async with queue.turn("one"):
            await asyncio.sleep(0.001)

    await ask()
    with bot.taken():
        pass
    await asyncio.wait_for(ask(), 20)
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(ask(), 0.05)


async def test_one_client_leaves_half_of_the_queue_to_others():
    queue = Turns(Precedence(), at_once=9, places=2)

    async def ask(client):
        async with queue.turn(client):
            pass

    async with queue.turn("one"):
        with pytest.raises(ApiError):
            await ask("one")
        async with queue.turn("two"):
            with pytest.raises(ApiError):
                await ask("three")
    await ask("one")


async def test_refusals_wait_for_the_bot_too_but_only_so_many(monkeypatch):
    monkeypatch.setattr(precedence, "LONGEST_WAIT_S", 60)
    monkeypatch.setattr(turns, "_MOST_REFUSALS_HELD", 2)
    busy = Precedence()
    backoff = Backoff(busy)
    with busy.taken():
        holds = [asyncio.create_task(backoff.hold()) for _ in range(3)]
        await asyncio.wait(holds, timeout=0.05)
        assert [hold.done() for hold in holds] == [False, False, True]
    assert await asyncio.gather(*holds) == [True, True, False]
