"""The exact search against brute force, on small synthetic networks."""

from dataclasses import replace
from random import Random

import pytest

from core import Preference, Query, Weights
from tests.core.routing.brute_force import sensible_journeys
from tests.core.routing.random_networks import OPENS_S, random_network
from tests.timetables import TUESDAY, recommender_of

SEEDS = range(25)


def random_queries(recommender, seed, count, within_s):
    random = Random(seed)
    stations = list(recommender.network.stations.values())
    for _ in range(count):
        w1 = random.choice([0, 1, random.random(), random.random()])
        weights = Weights(w1, 1 - w1, random.uniform(1, 3), random.uniform(1.1, 3))
        time = recommender.days.on(TUESDAY).moment(OPENS_S + random.randrange(within_s))
        yield Query(*random.sample(stations, 2), time, weights=weights)


def brute_force(recommender, query, start_s=None):
    start_s = start_s or recommender.days.on(TUESDAY).seconds(query.time)
    network = recommender.network
    banned = query.banned_stops(network)
    return sensible_journeys(network, TUESDAY, query.origin, query.destination, start_s, banned)


def assert_is_optimal(found, outcomes):
    assert bool(found.journeys) == bool(outcomes)
    if not outcomes:
        return
    winners = found.winners
    least_impedance = min(each.impedance(found.query.weights) for each in outcomes)
    assert found.journeys[0].impedance == pytest.approx(least_impedance)
    assert winners[Preference.FASTEST].duration_s == min(each.duration_s for each in outcomes)
    assert winners[Preference.FEWEST_TRANSFERS].transfers == min(e.transfers for e in outcomes)
    load_minutes = winners[Preference.LEAST_CROWDED].trial.terms()[2]
    assert load_minutes == pytest.approx(min(each.load_minutes for each in outcomes))


@pytest.mark.parametrize("seed", SEEDS)
def test_each_preference_gets_the_optimum_of_all_sensible_journeys(seed):
    recommender = recommender_of(random_network(seed, is_irregular=True))
    for query in random_queries(recommender, seed, 8, within_s=4200):
        assert_is_optimal(recommender.recommend_exactly(query), brute_force(recommender, query))


@pytest.mark.parametrize("seed", SEEDS)
def test_avoiding_a_station_gives_the_optimum_of_what_is_left(seed):
    recommender = recommender_of(random_network(seed, is_irregular=True))
    stations = list(recommender.network.stations.values())
    for number, query in enumerate(random_queries(recommender, seed, 4, within_s=1800)):
        query = replace(query, avoid=frozenset([stations[number]]))
        assert_is_optimal(recommender.recommend(query), brute_force(recommender, query))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_recommender_finds_a_connection_just_when_one_exists(seed):
    recommender = recommender_of(random_network(seed, is_irregular=True))
    for query in random_queries(recommender, seed, 8, within_s=5400):
        soonest_s = min((each.duration_s for each in brute_force(recommender, query)), default=None)
        fastest = recommender.recommend(query).winners.get(Preference.FASTEST)
        assert (fastest and fastest.duration_s) == soonest_s


@pytest.mark.parametrize("seed", SEEDS)
def test_arrive_by_finds_the_latest_departure_that_is_in_time(seed):
    recommender = recommender_of(random_network(seed, is_irregular=True))
    day = recommender.days.on(TUESDAY)
    for query in random_queries(recommender, seed, 2, within_s=4800):
        deadline_s = day.seconds(query.time)
        departures_s = {
            trip.start_s + int(trip.timing.departures_s[position])
            for trip in recommender.network.schedule.trips(TUESDAY)
            for position, stop in enumerate(trip.pattern.stops)
            if stop in recommender.network.stops_at[query.origin]
        }
        in_time_s = (
            start_s
            for start_s in sorted(filter(deadline_s.__gt__, departures_s), reverse=True)
            if any(
                start_s + each.duration_s <= deadline_s
                for each in brute_force(recommender, query, start_s)
            )
        )
        found = recommender.recommend_exactly(replace(query, arrive_by=True))
        latest = found.winners.get(Preference.FASTEST)
        assert (latest and day.seconds(latest.departure)) == next(in_time_s, None)
        assert all(journey.arrival <= query.time for journey in found.journeys)
