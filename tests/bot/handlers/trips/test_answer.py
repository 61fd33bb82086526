"""What comes with a route: steps in time, the last journey, wishes, expresses and details."""

import re
from datetime import datetime

import pytest

from bot.buttons.actions import Action
from bot.buttons.trips import pack
from bot.handlers.trips import trip
from bot.handlers.trips.expresses import express_note
from bot.parsing.request import Onward, Request
from bot.views.reply import Reply, lines
from tests.bot.conftest import SHANGHAI


@pytest.fixture
def named(shanghai):
    network = shanghai.network
    return {station.name: station for station in network.stations.values()} | dict(network.lines)


@pytest.fixture
def ask(rider, named):
    async def press(origin, destination, at=None, **fields):
        time = at and datetime.fromisoformat(f"2026-12-22T{at}").replace(tzinfo=SHANGHAI)
        request = Request(named[origin], named[destination], time=time, **fields)
        rider.press_data(await rider.ask("/start"), Action.ASK.data(pack(request)))
        return await rider.chat.next()

    return press


def times(message):
    """Of setting out and of arriving."""
    found = re.findall(r"^(\d\d:\d\d) ", message.text, re.MULTILINE)
    return found[0], found[-1]


@pytest.mark.parametrize("arrive_by", [False, True])
async def test_each_step_leaves_later_or_earlier_in_place(rider, ask, arrive_by):
    answer = await ask("九亭", "陆家嘴", "10:00", arrive_by=arrive_by)
    first_id = answer.id
    for label in ["Later"] * 4 + ["Earlier"] * 6:
        start, end = times(answer)
        answer = await rider.tap(answer, label)
        if label == "Later":
            assert times(answer)[0] > start
        else:
            assert times(answer)[1] < end
        assert answer.id == first_id


async def test_steps_from_a_location_keep_the_walk(rider):
    await rider.ask("to Xinzhuang")
    rider.send_location(31.2265, 121.4805)
    answer = await rider.chat.next()
    starts = []
    for label in ("Later", "Later", "Later", "Earlier"):
        answer = await rider.tap(answer, label)
        assert "Walk about" in answer.text
        starts.append(times(answer)[0])
    assert starts[0] < starts[1] < starts[2] > starts[3]


async def test_an_express_is_called_one_and_the_next_few_are_listed(ask, monkeypatch):
    async def notes(context, request):
        parts = await express_note(context, request), await trip.crowding_of_trip(context, request)
        return Reply(lines(*parts))

    with monkeypatch.context() as patched:
        patched.setattr(trip, "trip_reply", notes)
        assert "No express makes this trip" in (await ask("九亭", "徐家汇", "10:00")).text
        listed = (await ask("龙阳路", "滴水湖", "10:00")).text
    assert "At its fullest" in listed
    first = re.search(r"Line 16 expresses, .+\): (\d\d:\d\d), \d\d:\d\d", listed)[1]
    assert "Line 16 express towards" in (await ask("龙阳路", "滴水湖", first)).text


async def test_steps_cross_the_night_and_say_so(rider, ask, clock):
    clock.set("18:24")
    missed = await ask("陆家嘴", "九亭", "23:00")
    last = await rider.tap(missed, "Last journey, 22:46")
    assert "This is the last journey" in last.text
    first = await rider.tap(last, "Later")
    assert "That was the day's last journey" in first.text
    assert "For tomorrow" in first.text
    assert times(await rider.tap(first, "Earlier"))[0] == "22:46"


@pytest.mark.parametrize(("at", "is_told"), [("18:00", False), ("19:50", True), ("21:00", True)])
async def test_an_evening_answer_says_when_the_last_journey_leaves(ask, at, is_told):
    answer = await ask("陆家嘴", "九亭", at)
    assert ("Tonight's last journey leaves at 22:46" in answer.text) == is_told


async def test_a_margin_is_stated_and_stays_with_its_time(rider, ask):
    answer = await ask(
        "九亭", "上海火车站", "08:45", arrive_by=True, onward=Onward.TRAIN, is_hour_unsure=True
    )
    assert "Your train leaves at 09:15, so this gets you there at least 30 min" in answer.text
    evening = await rider.tap(answer, "I meant 21:15")
    assert "Your train leaves at 21:15" in evening.text
    assert not [label for label in evening.labels if "I meant" in label]
    assert "Your train" not in (await rider.tap(evening, "Later")).text


async def test_the_return_trip_leaves_now_and_keeps_the_wishes(rider, ask):
    answer = await ask("九亭", "陆家嘴", "10:00", walks_little=True, wants_a_seat=True)
    back = await rider.tap(answer, "Return trip")
    assert times(back)[0] == "07:30"
    assert "Fewer and shorter changes · Less crowded, but I cannot promise a seat" in back.text


@pytest.mark.parametrize(
    ("wishes", "cause"),
    [
        ({"avoid": ["9"]}, "Jiuting is on Line 9 only, which you asked to avoid."),
        ({"via": "宜山路", "avoid": ["宜山路"]}, "both to use Yishan Road and to avoid it"),
        ({"by_line": "2", "avoid": ["2"]}, "both to use Line 2 and to avoid it"),
        ({"change_at": "七宝"}, "Qibao is on Line 9 only, so there is no line to change to."),
        ({"change_at": "宜山路", "no_change_at": ["宜山路"]}, "to change and not to change"),
        ({"avoid": ["中春路"]}, "if you give up avoiding Zhongchun Road."),
    ],
)
async def test_a_wish_that_bars_every_route_is_named_and_can_be_given_up(
    rider, ask, named, wishes, cause
):
    fields = {
        kind: tuple(map(named.get, value)) if isinstance(value, list) else named[value]
        for kind, value in wishes.items()
    }
    answer = await ask("九亭", "徐家汇", "10:00", **fields)
    assert cause in answer.text
    assert "arrive about" in (await rider.tap(answer, "Route without")).text


async def test_a_long_detour_says_what_it_costs(rider, ask, named):
    answer = await ask("九亭", "徐家汇", "10:00", by_line=named["2"])
    assert re.search(r"This is \d+ min longer than without taking Line 2", answer.text)
    assert "no change" in (await rider.tap(answer, "Route without")).text


async def test_a_thrifty_rider_pays_no_premium(ask):
    answer = await ask("虹桥2号航站楼", "浦东1号2号航站楼", "10:00", is_thrifty=True)
    assert "Ordinary fare where possible" in answer.text
    assert "  Line 2 towards" in answer.text


async def test_details_give_the_stops_and_the_worst_crowding_before_the_formula(rider, ask):
    details = (await rider.tap(await ask("九亭", "徐家汇", "08:00"), "Details")).text
    parts = "Jiuting › Zhongchun Road › Qibao", "At its fullest", "crowded all the way", "I = "
    assert re.search(".*".join(parts), details, re.DOTALL)
