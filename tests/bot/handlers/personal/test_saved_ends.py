"""Saved places and commutes that are places and locations."""

import json
from dataclasses import replace

import pytest

from core.crowding.loads import FeedLoads
from core.network.place import Place
from core.routing.recommender import Recommender
from core.storage import models
from core.timetable.service_day import ServiceDays
from tests.bot.conftest import rows_of, settled

HOME = 31.158765, 121.352345  # near Qibao
PLACES = [
    Place("qibao", "Lotus Clinic", (31.2400, 121.5030)),  # with a station's id
    Place("east", "Twin Gym", (31.2300, 121.4750)),
    Place("west", "Twin Gym", (31.1950, 121.4370)),
]


@pytest.fixture(scope="module")
def city(shanghai):
    places = {place.id: place for place in PLACES}
    return Recommender(ServiceDays(replace(shanghai.network, places=places), FeedLoads()))


@pytest.fixture
async def bot(running, city):
    async with running(city):
        yield


async def save_home(rider):
    assert "What shall I save" in (await rider.ask("/save home")).text
    rider.send_location(*HOME, venue="Rose <Court>")
    return await rider.chat.next()


async def test_save_takes_the_next_location_name_or_pick_and_only_that(rider):
    assert "home: Rose <Court>" in (await save_home(rider)).text
    await rider.ask("/save gym")
    question = await rider.ask("Twin Gym")
    assert "gym: Twin Gym" in (await rider.tap(question, question.labels[1])).text
    assert "Your places" not in (await rider.ask("Jiuting")).text
    await rider.ask("/save 公司")
    await rider.ask("/cancel")
    assert "Your places" not in (await rider.ask("Jiuting")).text


async def test_save_in_reply_to_a_location(rider):
    shared = rider.send_location(*HOME)
    await rider.chat.next()
    assert "home: near Qibao" in (await rider.ask("/save home", reply_to=shared)).text


async def test_a_saved_location_is_still_home_after_a_button(rider):
    await save_home(rider)
    question = await rider.ask("from home")
    assert "home" not in question.labels
    await rider.ask("/save work Lotus Clinic")
    assert (await rider.ask("回家")).text.startswith("Lotus Clinic → Rose <Court>")
    await rider.ask("Jiuting to Lotus Clinic")
    assert "Jiuting → work" in (await rider.ask("/save")).labels


async def test_a_group_learns_no_more_than_the_station(api, rider):
    await save_home(rider)
    answer = await rider.ask("/route home to Jiuting", api.group(members=[rider]))
    assert answer.text.startswith("Qibao → Jiuting")
    assert "Rose" not in answer.text


async def test_a_commute_is_door_to_door_and_coordinates_stay_in_two_tables(
    api, running, city, clock, database
):
    rider = api.user()
    async with running(city):
        await save_home(rider)
        listed = await rider.ask("/commute home to Lotus Clinic 9:00 weekdays wheelchair")
        assert "Step-free" in listed.text
    clock.set("08:46")
    async with running(city):
        sent = await rider.chat.next()
        assert "Rose <Court> → Lotus Clinic" in sent.text
        assert "Step-free" in sent.text
        assert "Rose <Court>" in (await rider.tap(sent, "Return trip")).text
        await rider.ask("home to Lotus Clinic")
        await rider.ask("from home")
        await settled(api, database)
        holding = {
            table.name
            for table in models.metadata.sorted_tables
            if "31.158" in str(await rows_of(database, table))
        }
        assert holding == {"riders", "commutes"}
        held = json.loads((await rider.ask("/export")).document)
    home = {"latitude": 31.1588, "longitude": 121.3523, "name": "Rose <Court>"}
    assert held["riders"][0]["places"] == {"home": home}
    assert held["commutes"][0]["origin"] == home
    assert held["commutes"][0]["destination"] == {"place": "qibao", "name": "Lotus Clinic"}


async def test_a_place_that_is_gone_is_marked_and_can_be_removed(api, running, city):
    rider = api.user()
    async with running(city):
        await rider.ask("/save work Lotus Clinic")
        await rider.ask("/commute Jiuting to work 9:00")
    async with running():
        for command, label in (("/save", "Remove work"), ("/commute", "Remove 1")):
            listed = await rider.ask(command)
            assert "no longer on this network" in listed.text
            assert "no longer" not in (await rider.tap(listed, label)).text
