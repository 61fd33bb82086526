import io
from datetime import date, datetime
from itertools import combinations

import pytest
from PIL import Image

from bot.locales import translator
from bot.parsing.request import Request
from bot.views import words
from bot.views.pictures.crowding import line_picture
from bot.views.pictures.labels import LabelSpace
from bot.views.pictures.line_tags import short_line_name
from bot.views.pictures.network_map import fit
from bot.views.pictures.route_map import station_times
from bot.views.pictures.system_map import place_names
from bot.views.reply import plain
from bot.views.trips.departures import departures_reply
from bot.views.trips.itinerary import itinerary
from core.advice.departures import compare_departures
from core.crowding.profile import LoadProfile, step_of
from core.routing.query import Query

EN, ZH = translator("en"), translator("zh")


@pytest.fixture
def day(shanghai):
    return shanghai.days.on(date(2026, 12, 22))


def query(day, origin, destination, hour, minute):
    named = {station.name: station for station in day.network.stations.values()}
    time = datetime(2026, 12, 22, hour, minute, tzinfo=day.network.timezone)
    return Query(named[origin], named[destination], time)


def test_every_station_is_named_and_no_two_names_overlap(day):
    stations, frame = list(day.network.stations.values()), (0, 0, 5000, 4000)
    pixels = fit(day.network, stations, (200, 200, 4800, 3800))
    boxes = [name.box for name in place_names(EN, stations, pixels, LabelSpace(frame))]
    assert len(boxes) == len(stations)
    assert not any(
        a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
        for a, b in combinations(boxes, 2)
    )


def test_tags_are_in_the_readers_language(day):
    lines = [day.network.lines[id_] for id_ in ("9", "Pujiang", "maglev")]
    assert [short_line_name(ZH, line) for line in lines] == ["9", "浦江线", "磁浮线"]
    assert [short_line_name(EN, line) for line in lines] == ["9", "Pujiang", "Maglev"]


def test_the_chart_of_a_long_line_with_a_branch_fits_a_phone(day):
    image = Image.open(io.BytesIO(line_picture(EN, day, day.network.lines["11"])))
    assert image.height <= 2 * image.width


def test_the_route_map_has_the_times_of_the_text(shanghai, day):
    asked = query(day, "七宝", "五角场", 8, 0)
    journey = shanghai.recommend(asked).journeys[0]
    text = plain(itinerary(EN, day.network, asked, journey))
    assert journey.transfers
    for station, time in station_times(journey).items():
        assert f"{time} {words.station_name(EN, station)}" in text


def test_a_route_and_the_crowding_profile_agree_on_a_red_stretch(shanghai, day):
    asked = query(day, "漕河泾开发区", "九亭", 18, 15)
    leg = shanghai.recommend(asked).journeys[0].legs[0]
    board = leg.pattern.stops.index(leg.ride.board)
    profile = LoadProfile(day)
    row = profile.rows[leg.pattern.stops[board : board + 2]]
    typical = profile.loads[row, step_of(day.seconds(asked.time))]
    assert typical == pytest.approx(leg.hops[0].load, abs=30)


def test_advice_on_an_estimated_timetable_claims_no_single_minutes(shanghai, day):
    asked = query(day, "九亭", "徐家汇", 7, 30)
    now = asked.time.replace(hour=6)
    found = compare_departures(shanghai.router(), asked, now)
    text = plain(
        departures_reply(
            EN, day.network, Request(asked.origin, asked.destination), asked, found, now
        ).text
    )
    assert "instead of 07:30: about as quick, and you should miss the worst crowds." in text
