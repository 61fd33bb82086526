import pytest

from bot.parsing.message import read_message, take_time
from bot.parsing.moments import when
from bot.parsing.request import (
    Fault,
    NotUnderstoodError,
)
from bot.parsing.schedules import take_hours
from tests.bot.parsing.readings import MORNING, reading


@pytest.mark.parametrize(
    "time", ["at 25:00", "8:75", "at 8:5", "30点", "8点99分", "2026-02-30 8:00", "13am"]
)
def test_a_time_that_cannot_be_read_is_said_to_be_so(finder, time):
    with pytest.raises(NotUnderstoodError) as raised:
        read_message(f"Qibao to Jiuting {time}", finder, MORNING)
    assert raised.value.fault == Fault.TIME
    assert raised.value.rest.destination.id == "jiuting"


@pytest.mark.parametrize("words", ["teatime", "9:00", "yesterday", "in a bit"])
def test_a_time_that_is_not_used_is_named(finder, words):
    assert reading(f"Qibao to Jiuting 8:00, {words}", finder).endswith(f"left out {words}")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("明早8点", "Tue 08:00"),
        ("tomorrow", "Tue 08:00"),
        ("today 9am", "Tue 09:00"),
        ("tonight at 1", "Tue 01:00"),
        ("at 1", "Tue 01:00"),
        ("fri", "Fri 08:00"),
    ],
)
def test_a_rider_still_up_after_midnight_has_not_begun_the_new_day(finder, text, meant):
    night = MORNING.replace(hour=0)
    assert f"{when(take_time(text, finder, night)[1], night).time:%a %H:%M}" == meant


def test_an_hour_on_a_day_gone_by_is_read_as_on_any_other(finder):
    moment = when(take_time("2026-05-05 8:00", finder, MORNING)[1], MORNING).time
    assert f"{moment:%F %H:%M}" == "2026-05-05 08:00"


def test_six_after_work_is_in_the_evening(finder):
    assert "Wed23 18:00" in reading("下班 明天6点", finder, MORNING)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("早上7点到9点", (7, 9)),
        ("下午5点到7点", (17, 19)),
        ("晚上5-7点", (17, 19)),
        ("5-7pm", (17, 19)),
        ("上午11点到下午1点", (11, 13)),
    ],
)
def test_hours_may_name_the_part_of_the_day(text, hours):
    rest, found = take_hours(f"1号线 {text}")
    assert (rest.strip(), found) == ("1号线", tuple(3600 * hour for hour in hours))
