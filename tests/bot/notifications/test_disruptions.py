import json

import pytest

from core.network.disruption import Disruption, Period, Scope
from core.storage.closures import Closure, add_closure, remove_closures
from core.storage.riders.privacy import expire, held_on
from tests.core.realtime.alerts import alert as feed_alert
from tests.core.realtime.alerts import vehicle
from tests.core.realtime.messages import call, message, unix, update
from tests.timetables import recommender_of

# Line 2 is a slower way round.
TOWN = recommender_of("""
    1: A 06:00, B 06:03, C 06:06 | every 15 until 22:00
    2: A 06:00, D 06:10, C 06:20 | every 10 until 22:00
""")
AT_EIGHT = "1-9"


async def close(bot, start="05:00", end=None, **scope):
    period = Period(unix(start), end and unix(end))
    closure = Closure([Scope(**scope)], [period], {"": "Flooding <1 m>", "zh": "积水"})
    return await add_closure(bot.services.database, closure)


def alert(text, name="x"):
    return Disruption(f"feed:{name}", (Scope("1"),), header={"": text})


async def test_only_those_who_asked_are_told_once_and_see_the_end(api, stepped):
    told = ["line 1 disruptions", "B 故障", "A to C crowding and delays", "disruptions"]
    not_told = ["line 1", "line 2 closures", "D 运营", "line 1 delays weekends", "B delays 17-19"]
    riders = {text: api.user() for text in (*told, *not_told)}
    async with stepped(TOWN) as bot:
        for text, rider in riders.items():
            await bot.command(rider, f"/alerts add {text}")
        await close(bot, "08:00", "09:00", station_id="B")
        await bot.run_until("06:55", 60)
        assert not any(rider.chat.unseen for rider in riders.values())
        await bot.run_until("07:30", 15)
    assert [text for text, rider in riders.items() if rider.chat.unseen] == told
    notice = await riders[told[0]].chat.next()
    assert notice.text == "⛔ B is closed, from 08:00 to 09:00: Flooding <1 m>"
    async with stepped(TOWN) as bot:
        await bot.run_until("10:00", 30)
    assert notice.current.text.startswith("✅ Ended at 09:00")
    assert len(riders[told[0]].chat.messages) == 2


async def test_the_button_adds_disruptions_and_a_lifted_closure_is_marked(api, stepped):
    rider = api.user()
    async with stepped(TOWN) as bot:
        rider.press(await bot.command(rider, "/alerts add line 1"), "Disruptions")
        await bot.handle()
        closure = await close(bot, line_id="1")
        await bot.run_until("05:05")
        await remove_closures(bot.services.database, [closure.id])
        await bot.run_until("05:10")
    assert rider.chat.messages[-1].text.startswith("✅ Ended at 05:10\nLine 1 is closed")


async def test_a_silent_source_or_a_restart_is_no_all_clear(api, stepped):
    rider = api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, "/alerts add line 1 disruptions")
        await bot.services.realtime.announce("feed", [alert("Signal fault")])
        await bot.run_until("06:00")
    notice = await rider.chat.next()
    async with stepped(TOWN) as bot:
        await bot.run_until("06:10")
        assert notice.current.text == "⚠️ Line 1 · Signal fault"
        await bot.services.realtime.announce("feed", [alert("Nearly mended")])
        await bot.tick()
        assert notice.current.text == "⚠️ Line 1 · Nearly mended"
        await bot.services.realtime.announce("feed", [])
        await bot.run_until("07:00")
        assert notice.current.text.startswith("✅")
        assert len(rider.chat.messages) == 2

        await bot.services.realtime.announce("feed", [alert("Another fault")])
        await bot.tick()
    assert rider.chat.messages[2].text.endswith("Another fault")


async def test_a_closure_of_weeks_is_told_once(api, stepped, clock):
    rider = api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, "/alerts add line 1 disruptions")
        await close(bot, line_id="1")
        for _ in range(6):
            clock.now += 3 * 86400
            await expire(bot.services.database, int(clock.now))
            await bot.tick()
    assert len(rider.chat.messages) == 2


async def test_a_flood_is_counted_and_does_not_hide_a_closure(api, stepped):
    rider = api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, "/alerts add line 1 disruptions")
        for time in ("05:05", "06:30", "06:35"):
            await bot.services.realtime.announce("feed", [alert("Fault", n) for n in range(100)])
            await bot.tick()
            await bot.run_until(time, 90)
        await close(bot, station_id="B")
        await bot.run_until("06:40")
    texts = [sent.text for sent in rider.chat.messages[1:]]
    assert len(texts) == 5 + 1 + 1
    assert "⚠️ There are 95 more disruptions. See /status." in texts


@pytest.mark.parametrize("when", ["08:00", "by 08:06"])
async def test_a_commute_is_warned_once_an_hour_ahead(api, stepped, when):
    rider, unaffected = api.user(), api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, f"/commute A to C {when} weekdays")
        await bot.command(unaffected, "/commute A to D 08:00 weekdays")
        await close(bot, line_id="1", stretch=("B", "C"))
        await bot.run_until("06:50", 60)
        assert not rider.chat.unseen
        await bot.run_until("07:30")
    warning = await rider.chat.next()
    assert "Line 1 between B and C is closed" in warning.text
    assert "To be there by 08:06 as usual, leave by 07:40: Line 2." in warning.text
    assert not rider.chat.unseen
    assert not unaffected.chat.unseen


@pytest.mark.parametrize(
    ("news", "expected"),
    [
        (update(AT_EIGHT, kind="CANCELED"), "The 08:00 from A (Line 1) will not take you there."),
        (update(AT_EIGHT, call("A_1", 720)), "about 12 min late"),
        (update(AT_EIGHT, call("A_1", 120)), None),
    ],
)
async def test_a_commute_is_warned_of_a_lost_or_very_late_train(
    api, stepped, clock, news, expected
):
    rider = api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, "/commute A to C 08:00 weekdays")
        clock.set("07:30")
        await bot.services.realtime.take("feed", message(news, at="07:30"))
        await bot.tick()
    assert expected in (await rider.chat.next()).text if expected else not rider.chat.unseen


async def test_status_says_what_is_known_and_no_more(api, stepped, clock):
    rider = api.user()
    async with stepped(TOWN) as bot:

        async def ask(text):
            return (await bot.command(rider, text)).text

        assert "I have no news" in await ask("/status")
        await close(bot, station_id="B")
        await close(bot, "22:00", "23:00", line_id="2")
        clock.set("07:55")
        assert "B is closed" in await ask("is line 1 running?")
        assert "B is closed" in await ask("A to C, any delays?")
        assert "Coming up\n⛔ Line 2 is closed, from 22:00" in await ask("/status D")
        assert "B is" not in await ask("/status line 2")

        news = update(AT_EIGHT, call("A_1", 300)), update("1-10", kind="CANCELED")
        await bot.services.realtime.take("feed", message(*news, at="07:55"))
        answer = await ask("/status line 1")
        assert "1 of 1 tracked trains late, typically by 5 min" in answer
        assert "1 cancelled" in answer
        assert "no live times" in await ask("/status line 2")
        clock.set("08:15")
        assert "out of date" in await ask("/status line 1")


async def test_two_bots_on_one_database_both_heed_a_closure_and_tell_of_it_once(
    api, stepped, clock
):
    rider, subscriber = api.user(), api.user()
    async with stepped(TOWN) as first, stepped(TOWN) as second:
        await first.command(subscriber, "/alerts add line 1 disruptions")
        assert "Line 2" not in (await second.command(rider, "A to C 8:00")).text
        await close(first, line_id="1")
        clock.now += 3
        for bot in (first, second):
            assert "Line 2" in (await bot.command(rider, "A to C 8:00")).text
            await bot.tick()
    assert len(subscriber.chat.messages) == 2


async def test_status_says_when_a_source_of_alerts_alone_has_gone_silent(api, stepped, clock):
    rider = api.user()
    async with stepped(TOWN) as bot:
        await bot.services.realtime.announce("feed", [])
        assert "I know of no closure" in (await bot.command(rider, "/status")).text
        clock.set("05:11")
        assert "out of date" in (await bot.command(rider, "/status")).text


async def test_status_gives_an_alert_once_however_often_feeds_repeat_it(api, stepped):
    rider = api.user()
    repeats = [feed_alert({"route_id": line}, header="Strike") for line in "12"]
    lifts = [feed_alert({"stop_id": stop}, header="Lift out") for stop in ("B_1", "D_2")]
    later = feed_alert({"route_id": "1"}, header="Strike", active_period=[{"start": unix("12:00")}])
    async with stepped(TOWN) as bot:
        for source in ("one", "other"):
            await bot.services.realtime.take(source, message(*repeats, *lifts, later, at="05:00"))
        text = (await bot.command(rider, "/status")).text
    assert "Line 1, Line 2 · Strike" in text
    assert (text.count("Strike"), text.count("Lift out")) == (1, 2)


async def test_export_and_forget_cover_disruptions_and_what_was_told_of_them(api, stepped):
    rider = api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, "/alerts add line 1 disruptions")
        await close(bot, line_id="1")
        await bot.run_until("05:05")
        await rider.chat.next()
        held = json.loads((await bot.command(rider, "/export")).document)
        assert [row["takes_disruptions"] for row in held["subscriptions"]] == [True]
        assert ["Flooding" in row["content"] for row in held["outbox"]] == [True]

        await bot.command(rider, "/forget confirm")
        await close(bot, station_id="B")
        await bot.run_until("05:15")
        assert not any((await held_on(bot.services.database, rider.id)).values())
    assert not rider.chat.unseen


async def test_occupancy_raises_a_crowding_alert_in_a_city_with_no_typical_loads(
    api, stepped, clock
):
    rider, other = api.user(), api.user()
    async with stepped(TOWN) as bot:
        await bot.command(rider, "/alerts add line 1")
        await bot.command(other, "/alerts add line 2")
        clock.set("08:00")
        full = vehicle(AT_EIGHT, occupancy_percentage=120)
        await bot.services.realtime.take("feed", message(full))
        await bot.tick()
        notice = await rider.chat.next()
        assert "120% full" in notice.text
        assert "counted live on the trains" in notice.text
        await bot.run_until("08:10")
    assert notice.current.text.endswith("Going by live counts on the trains.")
    assert not other.chat.unseen
