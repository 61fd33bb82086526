"""Places, fares and step-free travel, as a rider in Shanghai meets them."""

import pytest

from bot.buttons.trips import pack, unpack
from bot.parsing.request import Request
from core import locate


async def test_a_place_is_an_end_with_its_exit_and_its_walk(rider):
    answer = await rider.ask("Qibao to the Bund")
    assert answer.text.startswith("Qibao → The Bund")
    assert "🚶 Take Exit" in answer.text
    assert "to The Bund 外滩." in answer.text
    assert "Walks are estimates." in answer.text
    assert "From The Bund 外滩, walk about" in (await rider.tap(answer, "Return trip")).text


async def test_several_campuses_get_a_question_that_keeps_the_time(rider):
    question = await rider.ask("Qibao to Ruijin Hospital at 9:00")
    assert question.text == "Which “Ruijin Hospital” do you mean?"
    answer = await rider.tap(question, "Main")
    assert "09:00 Qibao" in answer.text
    assert "Dapuqiao" in answer.text


async def test_a_station_wins_over_a_place_of_its_name(rider):
    assert "🚶" not in (await rider.ask("Qibao to Century Park")).text


@pytest.mark.parametrize("name", ["Ruijing Hotel", "St Elmo's Hospital", "某某医院", "锦绣酒店"])
async def test_an_unknown_place_gets_no_look_alike(rider, name):
    question = await rider.ask(f"Qibao to {name}")
    assert "I know no station or place" in question.text
    assert "📎" in question.text
    assert not question.buttons


async def test_a_place_by_itself_gives_its_stations_on_its_own_bank(rider):
    answer = await rider.ask("外滩")
    assert "East Nanjing Road" in answer.text
    assert "Lujiazui" not in answer.text


async def test_a_premium_fare_is_named_and_counts_against_a_route(rider):
    usual = await rider.ask("People's Square to PVG at 9:00")
    assert "Line 2" in usual.text
    assert "Fare: ¥9" in usual.text
    fastest = await rider.tap(usual, "Fastest")
    assert "including ¥50 for the Maglev" in fastest.text
    assert "no crowding data" in fastest.text


async def test_a_step_free_trip_says_once_what_is_in_doubt_and_keeps_the_wish(rider):
    answer = await rider.ask("Lujiazui to Disney with a pram")
    assert answer.text.count("Not known to be step-free") == 1
    assert "Disney Resort. Ask the staff." in answer.text
    assert "♿" in (await rider.tap(answer, "Return trip")).text


def test_a_button_keeps_the_exits_of_a_location_and_not_its_position(shanghai):
    network = shanghai.network
    location = locate(network, (31.2265, 121.4805))
    back = unpack(pack(Request(location)), network).origin
    assert (back.walks_s, back.exits, back.position) == (location.walks_s, location.exits, None)
    assert back.step_free.exits == location.step_free.exits != location.exits


async def test_a_dear_train_does_not_rule_out_the_ordinary_way(rider):
    assert "Line 2 towards" in (await rider.ask("Longyang Road to PVG at 9:00")).text
