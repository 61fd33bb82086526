"""Planning a trip. The bot, commutes, the command line and batches all come here.

It brings the Htable's entries from the database and takes a snapshot of the day. Searches run in
threads, off the event loop.
"""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from datetime import date, datetime, timedelta
from functools import cache
from typing import NamedTuple, TypeVar

from core.advice.dead_ends import OtherMode, ways_out
from core.advice.departures import Departures, compare_departures
from core.advice.emptier_train import emptier_train
from core.advice.hindrances import Hindrance, hindrance, in_time_for_reopening
from core.advice.last_departure import LastDeparture, LastDepartures
from core.advice.neighbours import earlier_start, later_start
from core.advice.service_hours import EdgeOfService, first_journey, last_journey
from core.advice.wishes import Detour, Wish, detour
from core.crowding.loads import TypicalLoads
from core.network.infrastructure import Station
from core.realtime.state import Clock, RealtimeState
from core.riders.quiz import ChoicePair, choice_pairs
from core.routing.journey import Journey
from core.routing.key_graph.htable import pair_of
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Recommendation, Recommender, Router
from core.routing.route import Route
from core.storage.database import Database
from core.storage.stored_htable import StoredHtable

log = logging.getLogger(__name__)

Result = TypeVar("Result")


class Plan(NamedTuple):
    """All that there is to say about a trip."""

    found: Recommendation
    nearest: Journey | None = None  # where no train makes the trip: the journey nearest in time
    emptier: Journey | None = None  # the journey shown, on a later train that is worth the wait
    last: LastDeparture | None = None  # the day's last, if it is near or was just missed
    detour: Detour | None = None  # what the rider's wishes add to the journey shown, if much
    obstacles: tuple[Wish, ...] = ()  # where there is no journey: the wishes to give up for one
    long_wait: Journey | None = None  # or one that only a long wait or its length rules out
    other_mode: OtherMode | None = None  # or a bus, say, that the settings leave out
    hindrance: Hindrance | None = None  # what is in the way of the timetable's own answer


class Planner:
    """The recommender for async callers, on the day as it now stands."""

    def __init__(
        self,
        recommender: Recommender,
        database: Database,
        clock: Clock = time.time,
        *,
        heeds_reports: bool = True,
    ) -> None:
        self._recommender = recommender
        self.realtime = RealtimeState(
            recommender.days, database, clock, heeds_reports=heeds_reports
        )
        self._htable = recommender.htable
        self._stored = StoredHtable(database, recommender.htable)
        self._long_work = ThreadPoolExecutor(1)  # so that it never holds up a plain trip
        self._choice_pairs = cache(lambda: choice_pairs(recommender))
        self._last_departures = LastDepartures()
        self.htable_lookups = self._stored.lookups
        self.searches_cut_short = 0
        loads = recommender.days.loads
        self.loads_provenance = loads.provenance if isinstance(loads, TypicalLoads) else None

    async def plan(
        self, query: Query, shown: Preference | None = None, *, fills_htable: bool = True
    ) -> Plan:
        """With `shown`, it also gives advice on that preference's winner.

        Without `fills_htable`, a pair that is not in memory goes straight to the exact search.
        That costs less than one trip to the database, and gives the same answer.
        """
        return await self._route(
            [query], lambda router: self._advised(router, query, shown), fills_htable=fills_htable
        )

    async def plan_all(self, queries: Sequence[Query]) -> list[Plan]:
        """The same for many, with one visit to the database."""
        return await self._route(
            queries, lambda router: [self._plan(router, query) for query in queries]
        )

    async def neighbour(self, query: Query, shown: Preference, *, later: bool) -> datetime | None:
        """When to set out for the journey after that preference's winner, or the one before."""
        step = later_start if later else earlier_start

        def start(router: Router) -> datetime | None:
            journey = router.recommend(query).winners.get(shown)
            return step(router, query, shown, journey) if journey else None

        return await self._route([query], start)

    async def departures(self, query: Query, now: datetime) -> Departures | None:
        """The trip at the times around the query's."""
        return await self._route(
            [query], lambda router: compare_departures(router, query, now), self._long_work
        )

    async def first_journey(self, query: Query, day: date) -> EdgeOfService | None:
        """Of that service day."""
        return await self._route(
            [query], lambda router: first_journey(router, query, day), self._long_work
        )

    async def last_journey(self, query: Query, day: date) -> EdgeOfService | None:
        """Of that service day."""
        return await self._route(
            [query], lambda router: last_journey(router, query, day), self._long_work
        )

    async def usual_route(self, origin: Station, destination: Station) -> Route | None:
        """The shortest, whatever the time."""
        await self._stored.warm([(origin, destination)])
        return next(iter(self._htable.routes((origin, destination))), None)

    async def usual_journey(self, query: Query) -> Journey | None:
        """The recommended one on the typical day, with nothing that is live."""
        found = await self._route([query], lambda _: self._recommender.recommend(query))
        return found.winners.get(Preference.BALANCED)

    async def choice_pairs(self) -> list[ChoicePair]:
        """The quiz's questions. They are of a typical day, so that they stay the same."""
        return await asyncio.get_running_loop().run_in_executor(self._long_work, self._choice_pairs)

    async def prepare(self, now: datetime) -> None:
        """Makes what the first riders of today and tomorrow would otherwise wait for."""
        for ahead in (0, 1):
            await asyncio.to_thread(self._recommender.prepare, now + timedelta(ahead))
        await asyncio.to_thread(lambda: self._htable.shortest_routes)

    def _plan(self, router: Router, query: Query, shown: Preference = Preference.BALANCED) -> Plan:
        found = router.recommend(query)
        if found.walk_s is not None or query.goes_nowhere:
            return Plan(found)
        in_the_way = hindrance(router, self._recommender.router(), found, shown)
        if not found.journeys:
            is_hindered = in_the_way is not None
            ways = ways_out(router, query, is_exact=found.is_exact, is_hindered=is_hindered)
            return Plan(found, **ways._asdict(), hindrance=in_the_way)
        if in_the_way and (later := in_time_for_reopening(router, found)):
            return Plan(Recommendation(found.query, (), {}), later, hindrance=in_the_way)
        return Plan(found, hindrance=in_the_way)

    def _advised(self, router: Router, query: Query, shown: Preference | None) -> Plan:
        plan = self._plan(router, query, shown or Preference.BALANCED)
        if shown and (journey := plan.found.winners.get(shown)):
            query = plan.found.query
            return plan._replace(
                emptier=emptier_train(router, query, journey),
                last=None if query.k else self._last_departures.after(router, query, journey),
                detour=detour(router, query, shown, journey),
            )
        if shown and plan.nearest and not query.arrive_by:
            last = self._last_departures.on(router, query, router.snapshot.at(query.time))
            return plan._replace(last=last if last and last.start < query.time else None)
        return plan

    async def _route(
        self,
        queries: Sequence[Query],
        work: Callable[[Router], Result],
        threads: Executor | None = None,
        *,
        fills_htable: bool = True,
    ) -> Result:
        if fills_htable:
            await self._stored.warm(filter(None, map(pair_of, queries)))
        router = Router(self._htable, await self.realtime.snapshot(), fills_htable=fills_htable)
        result = await asyncio.get_running_loop().run_in_executor(threads, work, router)
        if router.searches_cut_short:
            log.warning("A search reached its limit of steps, and gave the best that it had found.")
            self.searches_cut_short += router.searches_cut_short
        return result
