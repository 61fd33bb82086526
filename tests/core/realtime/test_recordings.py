"""Real recordings, against what each message says when it is read without the matcher."""

from collections import defaultdict
from datetime import datetime, timedelta
from random import Random

import pytest

from core import Query, load_recommender
from core.feeds.gtfs_realtime import decode
from core.realtime.state import RealtimeState
from core.routing.recommender import Router
from core.storage.database import Database
from tests.core.routing.search.test_optimum import assert_is_optimal, judge_of

# The static feed, the message, and how many of its scheduled trips are known to be in the feed.
MATCHED = {
    "caltrain": ("static-2023-09.zip", "trip-updates-2023-11-07.pb", 19),
    "wmata": ("static-2024-01.zip", "trip-updates-2024-01-03-1315.pb", 145),
    "bart": ("static-2019.zip", "trip-updates-2019-08-07.pb", 65),
    "nyc": ("static-2023-05-cut.zip", "combined-2023-05-09.pb", 236),
}


async def replayed(recommender, *messages):
    async with Database("sqlite://") as database:
        state = RealtimeState(recommender.days, database)
        for number, message in enumerate(messages):
            await state.take(str(number), message, is_recording=True)
        return Router(recommender.htable, await state.snapshot()), state.sources


def said_times(message):
    """By trip id and stop id: the times of arrival and of departure, 0 where one is not given."""
    said = defaultdict(dict)
    for update in (entity.trip_update for entity in message.entity):
        for call in update.stop_time_update:
            said[update.trip.trip_id][call.stop_id] = call.arrival.time, call.departure.time
    return said


def runs_forwards(calls):
    times = [time for pair in calls.values() for time in pair if time]
    return times == sorted(times)


@pytest.mark.parametrize("name", MATCHED)
async def test_a_recording_gives_its_own_times_and_exact_answers(shared_data, name, request):
    static, recording, at_least = MATCHED[name]
    folder = shared_data / "realtime" / name
    recommender = load_recommender(folder / static)
    message, network = decode((folder / recording).read_bytes()), recommender.network
    router, sources = await replayed(recommender, message)
    now = datetime.fromtimestamp(message.header.timestamp, network.timezone)
    day, said = router.snapshot.at(now), said_times(message)
    live = [trip for trip in day.timetable.trips if trip.live and trip.live.departure_delays_s]
    assert sources["0"].matched - sum(trip.live.is_added for trip in live) >= at_least

    random, compared = Random(name), 0
    stations = list(
        dict.fromkeys(network.stops[at].station for t in live for at in t.pattern.stops)
    )
    for number in range(300):
        time = now + timedelta(minutes=random.uniform(0, 20))
        arrive_by = number % 3 == 2
        query = Query(*random.sample(stations, 2), time + timedelta(hours=arrive_by), arrive_by)
        found = router.recommend(query)
        if number < request.config.getoption("trips"):
            assert_is_optimal(day, found)
        for leg in (leg for journey in found.journeys for leg in journey.legs):
            start, end = (network.stops[stop].id for stop in (leg.ride.board, leg.ride.alight))
            ours = leg.departure.timestamp(), leg.arrival.timestamp()
            # New York's ids are not the static feed's, so there any train may bear a leg out.
            trains = said.values() if name == "nyc" else [said.get(leg.trip_id, {})]
            trains = [calls for calls in trains if start in calls and end in calls]
            theirs = [(calls[start][1] or calls[start][0], calls[end][0]) for calls in trains]
            if name == "nyc" and (leg.delay_s is None or leg.departure < now):
                continue
            if trains and (name == "nyc" or (runs_forwards(trains[0]) and all(theirs[0]))):
                assert ours in theirs, (leg.trip_id, start, end)
                compared += 1
    judge_of.cache_clear()
    assert compared > 50


async def test_every_recording_can_be_laid_over_another_citys_trains(shared_data):
    folder = shared_data / "realtime"
    recommender = load_recommender(folder / "bart" / "static-2019.zip")
    for path in sorted([*folder.glob("*/*.pb"), *folder.glob("*/*.json")]):
        router, sources = await replayed(recommender, decode(path.read_bytes()))
        day = router.snapshot.at(datetime.fromtimestamp(sources["0"].timestamp).astimezone())
        if path.name != MATCHED["bart"][1]:
            assert sources["0"].matched == 0, path
            assert not any(trip.live for trip in day.timetable.trips), path
