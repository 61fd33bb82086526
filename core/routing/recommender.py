"""Answers a query: candidates, replay, ranking, and the exact search where they fall short."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from core.network.calendar import MINUTE_S, service_day
from core.routing.day import Day, Days
from core.routing.exact import exact_routes, soonest_duration_s
from core.routing.htable import Htable
from core.routing.journey import Journey
from core.routing.query import Query, Route
from core.routing.ranking import (
    Preference,
    Winners,
    by_impedance,
    pick_sensible_winners,
    pick_winners,
)
from core.routing.replay import Trial, replay, replay_to_arrive
from core.routing.sensible import is_sensible
from core.routing.shared_track import other_places_to_change

# Candidates are chosen for ordinary waits. A longer one means that service is starting or ending.
_ORDINARY_WAIT_S = 20 * MINUTE_S


class Recommendation(NamedTuple):
    query: Query
    journeys: Sequence[Journey]  # the best, then each other winner; empty if no train runs
    winners: Mapping[Preference, Journey]


class Recommender:
    def __init__(self, days: Days) -> None:
        self.network = days.network
        self.days = days
        self.htable = Htable(days)

    def recommend(self, query: Query, day: Day | None = None) -> Recommendation:
        """`day` stands in for the typical one, as when riders have reported on it."""
        day = day or self.day_of(query)
        if query.origin is query.destination:
            return Recommendation(query, (), {})
        if query.k:
            return self._as_in_the_paper(day, query, query.k)
        routes = self.htable.routes((query.origin, query.destination)) if uses_htable(query) else []
        trials = _replay_all(day, query, routes)
        winners = _choose(day, query, trials)
        if len(trials) < len(routes) or not self._can_trust(day, query, trials, winners):
            trials += _replay_all(day, query, exact_routes(day, query))
            winners = _choose(day, query, trials)
        return _recommendation(day, query, winners.values(), winners)

    def recommend_exactly(
        self,
        query: Query,
        day: Day | None = None,
        preferences: Sequence[Preference] = tuple(Preference),
    ) -> Recommendation:
        """The answer of the exact search alone."""
        day = day or self.day_of(query)
        routes = [] if query.origin is query.destination else exact_routes(day, query, preferences)
        winners = _choose(day, query, _replay_all(day, query, routes))
        return _recommendation(day, query, winners.values(), winners)

    def day_of(self, query: Query) -> Day:
        return self.days.on(service_day(query.time, self.network.timezone))

    def _can_trust(self, day: Day, query: Query, trials: list[Trial], winners: Winners) -> bool:
        if not winners or max([trial.longest_wait_s for trial in trials]) > _ORDINARY_WAIT_S:
            return False
        if self.network.schedule.is_estimate:
            return True
        # A published timetable has one-off trains that no usual day shows.
        return winners[Preference.FASTEST].duration_s == soonest_duration_s(day, query)

    def _as_in_the_paper(self, day: Day, query: Query, k: int) -> Recommendation:
        banned = query.banned_stops(self.network)
        shortest = self.htable.candidates.shortest(query.origin, query.destination, k, banned)
        ranked = by_impedance(
            _replay_all(day, query, [route for _, route in shortest]), query.weights
        )
        return _recommendation(day, query, ranked, pick_winners(ranked) if ranked else {})


def uses_htable(query: Query) -> bool:
    return not (query.k or query.avoid or query.origin is query.destination)


def _replay_all(day: Day, query: Query, routes: Iterable[Route]) -> list[Trial]:
    run = replay_to_arrive if query.arrive_by else replay
    time_s = day.seconds(query.time)
    trials = [trial for route in routes if (trial := run(day.timetable, day.loads, route, time_s))]
    if query.arrive_by and query.not_before:
        return [trial for trial in trials if trial.start_s >= day.seconds(query.not_before)]
    return trials


def _choose(day: Day, query: Query, trials: list[Trial]) -> Winners:
    network, timetable = day.network, day.timetable
    pick = partial(
        pick_sensible_winners,
        weights=query.weights,
        is_sensible=lambda trial: is_sensible(network, timetable, trial.trains, trial.start_s),
    )
    winners = pick(trials)
    variants = [
        route
        for trial in set(winners.values())
        for route in other_places_to_change(network, timetable, trial.trains)
    ]
    if variants and not query.avoid:
        return pick(trials + _replay_all(day, query, variants))
    return winners


def _recommendation(
    day: Day, query: Query, listed: Iterable[Trial], winners: Winners
) -> Recommendation:
    journeys = {trial: Journey.of(day, trial, query.weights) for trial in dict.fromkeys(listed)}
    chosen = {preference: journeys[trial] for preference, trial in winners.items()}
    return Recommendation(query, tuple(journeys.values()), chosen)
