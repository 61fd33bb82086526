"""Answers a query: the Htable's routes give a first answer, and the exact search the last."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter

from core.network.calendar import MINUTE_S
from core.routing.journey import Journey
from core.routing.key_graph.htable import Htable, pair_of
from core.routing.limits import MAX_JOURNEY_S, Leeway
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.route import Route
from core.routing.search.journeys import Winners, fastest_with, has_trains, replay, search
from core.timetable.service_day import ServiceDay, ServiceDays
from core.timetable.snapshot import Snapshot

_MEASURES = {
    Preference.BALANCED: attrgetter("impedance"),
    Preference.FASTEST: attrgetter("allowed_s"),
    Preference.LEAST_CROWDED: attrgetter("exposure"),
    Preference.FEWEST_TRANSFERS: attrgetter("transfers"),
}


@dataclass(frozen=True)
class Recommendation:
    """The answer to a query."""

    query: Query
    journeys: Sequence[Journey]  # the best, then each other winner; empty if no train runs or helps
    winners: Mapping[Preference, Journey]
    walk_s: int | None = None  # set if walking all the way is no slower than any journey
    is_exact: bool = True  # False if the search stopped at its limit, with the best that it found


class Router:
    """Routes on one snapshot. It is the only caller of the search, so live data is never missed."""

    def __init__(self, htable: Htable, snapshot: Snapshot, *, fills_htable: bool = True) -> None:
        self.snapshot = snapshot
        self.searches_cut_short = 0
        self._htable = htable
        self._entry = htable.routes if fills_htable else htable.in_memory

    def recommend(self, query: Query) -> Recommendation:
        """The best admissible journey, and the winner of each other preference."""
        if query.k:
            return self._as_in_the_paper(query, query.k)
        pair = pair_of(query)
        return self.improve_on((pair and self._entry(pair)) or (), query)

    def improve_on(self, routes: Sequence[Route], query: Query) -> Recommendation:
        """The same, starting from these routes. The result does not depend on them."""
        day = self.snapshot.at(query.time)
        if query.goes_nowhere:
            return Recommendation(query, (), {})
        winners, is_exact = search(day, query, routes)
        self.searches_cut_short += not is_exact
        if not winners and (doubling := _doubling_back(day, query)):
            winners, is_exact = doubling.journeys, is_exact and doubling.is_exact
        walk_s = None if query.has_wishes else _walk_s(day, query, winners)
        if walk_s is not None:
            return Recommendation(query, (), {}, walk_s)
        return Recommendation(
            query, tuple(dict.fromkeys(winners.values())), winners, None, is_exact
        )

    def with_long_waits(self, query: Query, within_s: int) -> Journey | None:
        """The fastest journey that takes at most that long, however long its waits are."""
        leeway = Leeway(max_wait_s=within_s, max_journey_s=within_s)
        return fastest_with(self.snapshot.at(query.time), query, leeway)

    def replay(self, routes: Sequence[Route], query: Query) -> list[Journey]:
        """Those of the routes that have trains at the query's time, admissible or not."""
        return replay(self.snapshot.at(query.time), query, routes)

    def has_trains(self, route: Route, query: Query) -> bool:
        """Whether the route can be ridden at the query's time."""
        return has_trains(self.snapshot.at(query.time), query, route)

    def _as_in_the_paper(self, query: Query, k: int) -> Recommendation:
        """Yen's k shortest routes, ranked by the formula of Dai and Song: its four weights."""
        query = replace(query, weights=replace(query.weights, gamma=0, delta=0))
        network = self.snapshot.typical.network
        access_s, egress_s = query.end_walks_s(network)
        avoided = query.avoided_stops(network)
        shortest = sorted(
            (cost_min + (access_s[start] + egress_s[end]) / MINUTE_S, route)
            for start in access_s
            for end in egress_s
            if start is not end
            for cost_min, route in self._htable.shortest_routes.between(start, end, k, avoided)
        )
        ranked = sorted(
            self.replay([route for _, route in shortest[:k]], query),
            # Rounded, so that floating-point noise does not break a tie.
            key=lambda journey: (round(journey.impedance, 6), journey.allowed_s, journey.transfers),
        )
        winners = {name: min(ranked, key=measure) for name, measure in _MEASURES.items() if ranked}
        return Recommendation(query, tuple(ranked), winners)


class Recommender:
    """A city's router for the library: on typical days, with the Htable in memory."""

    def __init__(self, days: ServiceDays) -> None:
        self.network = days.network
        self.days = days
        self.htable = Htable(days)

    def router(self) -> Router:
        """A new one, on typical days."""
        return Router(self.htable, Snapshot(self.days))

    def prepare(self, moment: datetime) -> None:
        """Compiles the search and makes that day's tables, so that no query waits for either."""
        day = Snapshot(self.days).at(moment)
        station = next(iter(self.network.stations.values()))
        search(day, Query(station, station, moment), ())
        replay(day, Query(station, station, moment), ())

    def recommend(self, query: Query) -> Recommendation:
        """The best admissible journey, and the winner of each other preference."""
        return self.router().recommend(query)

    def recommend_exactly(self, query: Query) -> Recommendation:
        """The same answer from the exact search alone, without the Htable."""
        return self.router().improve_on((), query)


def _doubling_back(day: ServiceDay, query: Query) -> Winners | None:
    """For a query with no admissible journey: those that ride past a station and come back."""
    if query.by_line or query.change_at:  # going out and back would meet these in name only
        return None
    if not query.via and query.walk_s(day.network) is not None:
        return None
    found = search(day, query, (), Leeway(may_double_back=True))
    if not (fastest := found.journeys.get(Preference.FASTEST)):
        return None
    # Riding to and fro must not be a mere way to sit out a wait that is over the limit.
    patient = Leeway(max_wait_s=MAX_JOURNEY_S, max_journey_s=fastest.allowed_s)
    return None if fastest.doubles_back_at and fastest_with(day, query, patient) else found


def _walk_s(day: ServiceDay, query: Query, winners: Mapping[Preference, Journey]) -> int | None:
    walk_s = query.walk_s(day.network)
    fastest = winners.get(Preference.FASTEST)
    return None if walk_s is None or (fastest and fastest.duration_s < walk_s) else walk_s
