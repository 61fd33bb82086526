import asyncio
from pathlib import Path

from tests.bot.conftest import toast
from tests.commands import metrobot
from tests.timetables import recommender_of

TRIP = "Qibao to Hechuan Road"


async def report(api, user, level="Can't board", stretch="Qibao to Xujiahui"):
    return await toast(api, user, await user.ask(f"/report {stretch}"), level)


async def test_riders_who_agree_turn_a_stretch_red_in_one_direction_and_it_fades(api, rider, clock):
    clock.set("13:00")
    for _ in range(3):
        assert "Thank you" in await report(api, api.user())
    reported = (await rider.ask(TRIP)).text
    assert "🔴🔴📣" in reported
    assert "with riders' reports" in reported
    assert "🔴" not in (await rider.ask("Hechuan Road to Qibao")).text
    assert "🔴" not in (await rider.ask(TRIP + " at 15:00")).text
    clock.set("13:31")
    assert not set("🔴📣") & set((await rider.ask(TRIP)).text)


async def test_one_rider_cannot_turn_a_segment_by_repeating(api, rider, clock):
    clock.set("13:00")
    before = (await rider.ask(TRIP)).text
    for _ in range(5):
        await report(api, rider)
    assert (await rider.ask(TRIP)).text == before


async def test_reports_change_which_route_is_best(api, running, clock):
    two_ways = """
        1: A 07:30 20%, B 07:50 | every 5 until 09:00
        2: A 07:30 20%, C 07:40 20%, B 07:53 | every 5 until 09:00
    """
    async with running(recommender_of(two_ways)):
        rider = api.user()
        assert "Line 1" in (await rider.ask("A to B")).text
        for _ in range(3):
            await report(api, api.user(), stretch="line 1 A to B")
        assert "Line 2" in (await rider.ask("A to B")).text


async def test_reports_supply_a_network_that_has_no_loads(api, running):
    async with running(recommender_of("1: A 07:30, B 07:35, C 07:40 | every 5 until 09:00")):
        for _ in range(2):
            await report(api, api.user(), "Packed", "A to B")
        route = await api.user().ask("A to C")
        assert "2 stops, 10 min 🔴📣 · no data for the rest\n" in route.text


async def test_under_a_route_reporting_takes_two_taps(api, rider):
    question = await rider.tap(await rider.ask(TRIP), "Report")
    assert "Line 9 towards Caolu\nQibao → Hechuan Road" in question.text
    assert "Thank you" in await toast(api, rider, question, "Packed")


async def test_only_a_train_that_could_be_running_now_can_be_reported(api, rider, clock):
    assert "Report" not in (await rider.ask(TRIP + " tomorrow 8:00")).labels
    route, question = await rider.ask(TRIP), await rider.ask("/report Qibao to Xujiahui")
    clock.set("11:00")
    assert "running now" in await toast(api, rider, question, "Packed")
    assert "running now" in (await rider.tap(route, "Report")).text
    clock.set("02:30")
    assert "running now" in (await rider.ask("/report Qibao")).text


async def test_a_bad_file_of_fresh_loads_names_its_row():
    await asyncio.to_thread(
        Path("now.csv").write_text,
        "line,from,to,load\n9,七宝,徐家汇,0.9\n9,七宝,莘庄,0.9\n",
        "utf-8",
    )
    result = metrobot("crowding", "live", "now.csv")
    assert result.returncode == 2
    assert "now.csv, row 3: Line 9 has no one stretch" in result.stderr
