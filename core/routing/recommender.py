"""Answers a query: candidates, replay, ranking, and the exact search where they fall short."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from core.network.calendar import MINUTE_S, service_day
from core.network.timetable import NEVER
from core.routing.day import Day, Days
from core.routing.exact import exact_routes, soonest_duration_s
from core.routing.htable import Entry, Htable
from core.routing.journey import Journey
from core.routing.query import Query, Route
from core.routing.ranking import (
    Preference,
    Winners,
    by_impedance,
    pick_sensible_winners,
    pick_winners,
)
from core.routing.replay import Trial, replay_to_arrive, replay_tree
from core.routing.route_tree import RouteTree, route_count, routes_in, tree_of
from core.routing.sensible import is_sensible
from core.routing.shared_track import other_places_to_change

# Candidates are chosen for ordinary waits. A longer one means that service is starting or ending.
_ORDINARY_WAIT_S = 20 * MINUTE_S
_MOST_UPSET = 0.7  # the share of routes that may meet such a wait, or no train at all
# Steep exponents turn a little luck into much impedance, and a long trip has many chances of it.
# Above each pair of exponent and duration, the long shots are replayed, or the search decides.
_LONG_SHOTS_ABOVE = (1.5, 60 * MINUTE_S)
_SEARCH_ABOVE = (2.5, 80 * MINUTE_S)
_MOSTLY_TIME = 0.9
_NO_ROUTES = Entry((), ())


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
        entry = (
            self.htable.routes((query.origin, query.destination))
            if uses_htable(query)
            else _NO_ROUTES
        )
        trials = _replay_tree(day, query, entry.likely)
        is_ordinary = _is_ordinary(entry.likely, trials)
        if is_ordinary and _needs_long_shots(query, min(trials).duration_s):
            trials += _replay_tree(day, query, entry.long_shots)
        winners = _choose(day, query, trials)
        if not (winners and is_ordinary and self._can_trust(day, query, winners)):
            # The search for the least crowded is the slowest, and a stored route will do for that.
            preferences = [Preference.BALANCED] if winners else list(Preference)
            winners = _choose(day, query, trials + _search(day, query, preferences))
        return _recommendation(day, query, winners.values(), winners)

    def recommend_exactly(
        self,
        query: Query,
        day: Day | None = None,
        preferences: Sequence[Preference] = tuple(Preference),
    ) -> Recommendation:
        """The answer of the exact search alone."""
        day = day or self.day_of(query)
        trials = [] if query.origin is query.destination else _search(day, query, preferences)
        winners = _choose(day, query, trials)
        return _recommendation(day, query, winners.values(), winners)

    def day_of(self, query: Query) -> Day:
        return self.days.on(service_day(query.time, self.network.timezone))

    def _can_trust(self, day: Day, query: Query, winners: Winners) -> bool:
        fastest_s = winners[Preference.FASTEST].duration_s
        if winners[Preference.BALANCED].longest_wait_s > _ORDINARY_WAIT_S:
            return False
        if _is_above(query, fastest_s, *_SEARCH_ABOVE):
            return False
        if self.network.schedule.is_estimate:
            return True
        # A published timetable has one-off trains that no usual day shows.
        return fastest_s == soonest_duration_s(day, query)

    def _as_in_the_paper(self, day: Day, query: Query, k: int) -> Recommendation:
        banned = query.banned_stops(self.network)
        shortest = self.htable.candidates.shortest(query.origin, query.destination, k, banned)
        ranked = by_impedance(
            _replay_all(day, query, [route for _, route in shortest]), query.weights
        )
        return _recommendation(day, query, ranked, pick_winners(ranked) if ranked else {})


def uses_htable(query: Query) -> bool:
    return not (query.k or query.avoid or query.origin is query.destination)


def _is_ordinary(tree: RouteTree, trials: list[Trial]) -> bool:
    untroubled = [trial for trial in trials if trial.longest_wait_s <= _ORDINARY_WAIT_S]
    return len(untroubled) > (1 - _MOST_UPSET) * route_count(tree)


def _needs_long_shots(query: Query, fastest_s: int) -> bool:
    exponent, duration_s = _LONG_SHOTS_ABOVE
    # Where crowding hardly counts, one lucky change decides even a short trip.
    minds_only_changes = query.weights.w1 >= _MOSTLY_TIME and query.weights.alpha > exponent
    return minds_only_changes or _is_above(query, fastest_s, exponent, duration_s)


def _is_above(query: Query, fastest_s: int, exponent: float, duration_s: int) -> bool:
    weights = query.weights
    steepest = max(weights.alpha if weights.w1 else 1, weights.beta if weights.w2 else 1)
    return steepest > exponent and fastest_s > duration_s


def _search(day: Day, query: Query, preferences: Sequence[Preference]) -> list[Trial]:
    return _replay_all(day, query, exact_routes(day, query, preferences))


def _replay_all(day: Day, query: Query, routes: Iterable[Route]) -> list[Trial]:
    return _replay_tree(day, query, tree_of(routes))


def _replay_tree(day: Day, query: Query, tree: RouteTree) -> list[Trial]:
    time_s = day.seconds(query.time)
    if not query.arrive_by:
        return replay_tree(day.timetable, day.loads, tree, time_s)
    trials = (replay_to_arrive(day.timetable, day.loads, each, time_s) for each in routes_in(tree))
    earliest_s = day.seconds(query.not_before) if query.not_before else -NEVER
    return [trial for trial in trials if trial and trial.start_s >= earliest_s]


def _choose(day: Day, query: Query, trials: list[Trial]) -> Winners:
    network, timetable = day.network, day.timetable
    banned = query.banned_stops(network)

    verdicts: dict[Trial, bool] = {}

    def is_allowed(trial: Trial) -> bool:
        if trial not in verdicts:
            verdicts[trial] = is_sensible(network, timetable, trial.trains, trial.start_s, banned)
        return verdicts[trial]

    winners = pick_sensible_winners(trials, query.weights, is_allowed)
    variants = [
        route
        for trial in set(winners.values())
        for route in other_places_to_change(network, timetable, trial.trains)
    ]
    if variants and not banned:
        trials = [*winners.values(), *_replay_all(day, query, variants)]
        return pick_sensible_winners(trials, query.weights, is_allowed)
    return winners


def _recommendation(
    day: Day, query: Query, listed: Iterable[Trial], winners: Winners
) -> Recommendation:
    journeys = {trial: Journey.of(day, trial, query.weights) for trial in dict.fromkeys(listed)}
    chosen = {preference: journeys[trial] for preference, trial in winners.items()}
    return Recommendation(query, tuple(journeys.values()), chosen)
