"""Which messages are believed, for how long, and that no answer waits for one."""

import asyncio
import gc
import weakref
from threading import Event
from types import SimpleNamespace

import pytest

from core.network.disruption import Disruption, Scope
from core.realtime import overlay
from core.realtime.state import RealtimeState
from core.storage.database import Database
from core.timetable.service_day import Liveness
from tests.core.feeds.gtfs.feeds import city
from tests.core.realtime.messages import message, moment, unix, update

NOTICE = Disruption("notice", (Scope(),), header={"": "Strike"})


@pytest.fixture
def clock():
    return SimpleNamespace(now="08:00")


@pytest.fixture
async def state(clock):
    days = city("R t1: A 08:00, B 08:30\nR t2: A 08:15, B 08:45").days
    async with Database("sqlite://") as database:
        yield RealtimeState(days, database, lambda: unix(clock.now))


async def seen(state, at="08:00"):
    day = await state.day(moment(at))
    live = [trip for trip in day.timetable.trips if trip.live]
    return day.liveness, {trip.id: trip.live.departure_delays_s[0] for trip in live}


def late(trip_id="t1", delay=60, at="08:00"):
    return message(update(trip_id, delay=delay), at=at)


async def test_a_message_replaces_the_last_unless_it_is_older(state):
    await state.take("feed", late())
    await state.take("feed", late(delay=120, at="07:59"))
    assert await seen(state) == (Liveness.FRESH, {"t1": 60})
    await state.take("feed", message(at="08:00:30"))
    assert await seen(state) == (Liveness.FRESH, {})


async def test_a_message_grows_stale_even_if_it_is_fetched_again(state, clock):
    for clock.now, expected in [
        ("08:05", (Liveness.FRESH, {"t1": 60})),
        ("08:05:01", (Liveness.STALE, {})),
    ]:
        await state.take("feed", late())
        assert await seen(state) == expected


async def test_a_silent_source_does_not_spoil_another(state, clock):
    await state.take("one", late())
    clock.now = "08:04:30"
    await state.take("other", late("t2", at=clock.now))
    clock.now = "08:06"
    assert await seen(state) == (Liveness.STALE, {"t2": 60})


async def test_a_timestamp_from_the_future_is_not_believed_and_blocks_nothing(state):
    await state.take("feed", late(at="20:00"))
    assert await seen(state) == (Liveness.STALE, {})
    await state.take("feed", late())
    assert await seen(state) == (Liveness.FRESH, {"t1": 60})


@pytest.mark.parametrize("timestamp", [0, unix("08:00") * 1000, 2**64 - 1])
async def test_a_timestamp_may_be_missing_or_in_milliseconds(state, timestamp):
    said = late()
    said.header.timestamp = timestamp
    await state.take("feed", said)
    assert await seen(state) == (Liveness.FRESH, {"t1": 60})


async def test_a_source_is_stale_until_heard_and_alerts_alone_are_not_live_times(state, clock):
    state.expect("alerts")
    assert await seen(state) == (Liveness.STALE, {})
    await state.take("alerts", message({"alert": {"informed_entity": [{"route_id": "R"}]}}))
    for clock.now in ("08:00", "09:00"):
        assert await seen(state) == (Liveness.NONE, {})


async def test_disruptions_outlast_trips_and_go_after_ten_minutes(state, clock):
    await state.announce("page", [NOTICE])
    for clock.now, expected in [("08:10", [NOTICE]), ("08:10:01", [])]:
        assert list(await state.disruptions()) == expected


async def test_a_recording_is_fresh_on_its_own_day_whatever_the_clock(state, clock):
    clock.now = "500:00"
    await state.take("file", late(), is_recording=True)
    assert await seen(state) == (Liveness.FRESH, {"t1": 60})
    assert await seen(state, "32:00") == (Liveness.NONE, {})


async def test_the_share_matched_is_kept(state):
    await state.take("feed", message(update("t1", delay=0), update("unknown", delay=0)))
    assert state.sources["feed"] == (unix("08:00"), 2, 1)
    assert state.sources["feed"].share_matched == 0.5


async def test_answers_use_the_last_day_while_the_next_is_made(state, clock, monkeypatch):
    await state.take("feed", late())
    apply, started, may_finish = overlay.with_trip_updates, Event(), Event()

    def held_up(*arguments):
        started.set()
        may_finish.wait(10)
        return apply(*arguments)

    monkeypatch.setattr(overlay, "with_trip_updates", held_up)
    taking = asyncio.create_task(state.take("feed", late(delay=120)))
    await asyncio.to_thread(started.wait, 10)
    clock.now = "08:00:10"
    assert await seen(state) == (Liveness.FRESH, {"t1": 60})
    may_finish.set()
    await taking
    assert await seen(state) == (Liveness.FRESH, {"t1": 120})


async def test_a_replaced_day_is_freed_without_the_collector(state):
    await state.take("feed", late())
    timetable = weakref.ref((await state.day(moment("08:00"))).timetable)
    gc.disable()
    try:
        for delay in (120, 180):
            await state.take("feed", late(delay=delay))
        assert timetable() is None
    finally:
        gc.enable()
