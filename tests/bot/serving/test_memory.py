"""What the server keeps in memory. How much that comes to is measured in the benchmarks."""

import gc
import weakref
from argparse import Namespace
from datetime import date, timedelta

import pytest

from bot.serving import jobs
from core.crowding.forecast import CrowdingForecast
from core.timetable.service_day import ServiceDays
from tests.bot.conftest import eventually
from tests.timetables import recommender_of


@pytest.fixture
def no_automatic_collection():
    gc.disable()
    yield
    gc.enable()


@pytest.mark.usefixtures("no_automatic_collection")
async def test_the_running_bot_frees_cycles(running, monkeypatch):
    monkeypatch.setattr(jobs, "_RELEASE_EVERY_S", 0.05)
    monkeypatch.setattr(gc, "freeze", lambda: None)  # it would keep whatever is there at the start
    async with running(recommender_of("1: A 08:00, B 08:10")):
        cycle = Namespace()
        cycle.itself = cycle
        left = weakref.ref(cycle)
        del cycle
        assert left() is not None
        await eventually(lambda: left() is None)


@pytest.mark.usefixtures("no_automatic_collection")
async def test_a_forecast_made_for_one_answer_is_freed_without_a_collection(
    api, running, monkeypatch
):
    monkeypatch.setattr(jobs, "_RELEASE_EVERY_S", 3600)
    made, make = [], CrowdingForecast.__init__

    def watched(forecast, day):
        made.append(weakref.ref(forecast))
        make(forecast, day)

    monkeypatch.setattr(CrowdingForecast, "__init__", watched)
    async with running(recommender_of("1: A 08:00 50%, B 08:10")):
        for _ in range(3):
            await api.user().ask("/crowd line 1")
        await eventually(lambda: sum(forecast() is not None for forecast in made) <= 1)  # today's
    assert len(made) >= 3


def test_the_coming_week_stays_in_memory_even_around_a_holiday(shanghai):
    days = ServiceDays(shanghai.network, shanghai.days.loads)
    week = [date(2026, 12, 24) + timedelta(ahead) for ahead in range(8)]
    timetables = [days.on(day).timetable for day in week]
    assert [days.on(day).timetable for day in week] == timetables
