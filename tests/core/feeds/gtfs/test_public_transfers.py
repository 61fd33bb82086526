"""Changes in real feeds, which a local would know."""

from datetime import datetime

import pytest

from core import Query, load_recommender
from core.riders.weights import PRESETS
from tests.public_data import PUBLIC_DATA

pytestmark = pytest.mark.skipif(PUBLIC_DATA is None, reason="PUBLIC_DATA is not set")


@pytest.mark.parametrize(
    ("feed", "origin", "destination", "time", "arrival"),
    [
        ("bart-2023", "Downtown Berkeley", "San Francisco Int", "2023-04-03T21:30", "22:27"),
        ("sao-paulo-2020", "Trianon", "Pinheiros", "2020-03-03T10:00", "10:22"),
    ],
)
def test_the_fastest_journey_takes_the_known_change(feed, origin, destination, time, arrival):
    metro = load_recommender(PUBLIC_DATA / "gtfs" / f"{feed}.zip")
    start, end = (
        next(one for one in metro.network.stations.values() if one.name.startswith(name))
        for name in (origin, destination)
    )
    moment = datetime.fromisoformat(time).replace(tzinfo=metro.network.timezone)
    best = metro.recommend(Query(start, end, moment, weights=PRESETS["fastest"])).journeys[0]
    assert (f"{best.arrival:%H:%M}", best.transfers) == (arrival, 1)
