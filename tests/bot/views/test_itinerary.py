from datetime import datetime

import pytest

from bot.locales import translator
from bot.views.pictures.route_map import station_times
from bot.views.reply import plain
from bot.views.trips.itinerary import itinerary
from core import load_recommender
from core.places.walks import locate_place
from core.routing.query import Query
from tests.core.feeds.gtfs.feeds import write_feed
from tests.core.feeds.gtfs.test_transfers import TWO_HALVES, apart


def told(recommender, origin, destination):
    network = recommender.network
    query = Query(origin, destination, datetime(2026, 12, 22, 8, tzinfo=network.timezone))
    journey = recommender.recommend(query).journeys[0]
    return journey, plain(itinerary(translator("en"), network, query, journey))


def test_the_far_station_of_a_walk_has_the_time_at_which_the_walk_ends():
    town = load_recommender(write_feed(TWO_HALVES, stops=apart(300)))
    journey, text = told(town, town.network.stations["Ash"], town.network.stations["Oak"])
    assert "08:10 Elm · exit and walk 6 min\n08:16 Yew · wait 14 min\n" in text
    times = {station.name: time for station, time in station_times(journey).items()}
    assert times == {"Ash": "08:00", "Elm": "08:10", "Yew": "08:16", "Oak": "08:40"}


@pytest.mark.parametrize(
    ("place_id", "is_said"), [("fengxian-district", True), ("the-bund", False)]
)
def test_a_district_is_said_to_be_taken_as_one_point(shanghai, place_id, is_said):
    network = shanghai.network
    place = locate_place(network, network.places[place_id])
    _, text = told(shanghai, network.stations["xinzhuang"], place)
    assert ("taken as one point" in text) == is_said
