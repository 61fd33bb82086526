import io
from datetime import date, datetime

import pytest
from PIL import Image
from telegram.error import BadRequest

from bot.locales import translator
from bot.telegram.client import Client
from bot.views.lines import line_hours_text, line_stations_text, network_hours_text
from bot.views.reply import MAX_TEXT_CHARS, plain
from core.advice.line_hours import line_hours, network_hours
from core.crowding.tracks import line_paths

EN = translator("en")


@pytest.fixture
def day(shanghai):
    return shanghai.days.on(date(2026, 12, 22))


def at(day, hour):
    return datetime(2026, 12, 22, hour, tzinfo=day.network.timezone)


def hours_of(day, line_id):
    line = day.network.lines[line_id]
    termini = line_hours(day, line, line_paths(day, line))
    return plain(line_hours_text(EN, day, line, termini, at(day, 9)))


async def test_the_network_map_is_a_file_and_a_line_is_a_photo_that_is_not_shrunk(rider):
    whole, line = await rider.ask("/map line 99"), await rider.ask("/map line 9")
    assert "no line called “line 99”" in whole.text
    assert Image.open(io.BytesIO(whole.document)).width > 2560
    assert max(Image.open(io.BytesIO(line.photo)).size) <= 2560


def test_a_lines_hours_cover_each_terminus_short_workings_and_rings(day):
    assert hours_of(day, "11").count("From ") == 3
    assert "only as far as Guanglan Road" in hours_of(day, "2")
    assert hours_of(day, "4").count("full circle") == 2


@pytest.mark.parametrize(("hour", "state"), [(4, "No trains are running"), (9, "Trains are run")])
def test_the_network_says_whether_it_is_running(day, hour, state):
    assert state in network_hours_text(EN, day, network_hours(day), at(day, hour))


def test_every_line_lists_each_of_its_stations_once_within_a_message(day):
    network = day.network
    for line, stops in network.stops_of.items():
        text = plain(line_stations_text(translator("zh"), day, line))
        listed = [row.partition(" ⇄")[0] for row in text.splitlines()]
        assert all(listed.count(network.stops[stop].station.name) == 1 for stop in stops)
        assert len(text) < MAX_TEXT_CHARS


def test_a_branch_is_listed_outwards_from_its_junction(day):
    text = plain(line_stations_text(EN, day, day.network.lines["10"]))
    assert "Branch from Longxi Road\nLongbai" in text


async def test_a_group_that_allows_no_files_gets_the_text_alone(api, bot, monkeypatch):
    async def refuse(*_, **__):
        raise BadRequest("Not enough rights to send documents to the chat")

    monkeypatch.setattr(Client, "send_document", refuse)
    rider = api.user()
    answer = await rider.ask("/map", api.group(members=[rider]))
    assert answer.text.startswith("Shanghai Metro")
    assert not answer.document
