"""The recommender for async callers. Searches run in threads, off the event loop."""

import asyncio
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple, TypeAlias

from core.conditions import Clock, Conditions
from core.network.calendar import DAY_TURNS_S, MINUTE_S
from core.network.model import Station
from core.routing.departures import Departures, compare_departures
from core.routing.dilemmas import Dilemma, dilemmas
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.recommender import Recommendation, Recommender, uses_htable
from core.routing.service_hours import first_journey, last_journey, nearest_journey
from core.storage.database import Database
from core.storage.stored_htable import StoredHtable

Access: TypeAlias = Sequence[tuple[Station, int]]  # stations, with the seconds to walk to each


class DoorToDoor(NamedTuple):
    found: Recommendation
    walks_s: tuple[int, int]  # to the first station and from the last


class Planner:
    def __init__(
        self, recommender: Recommender, database: Database, clock: Clock = time.time
    ) -> None:
        self.conditions = Conditions(recommender.days, database, clock)
        self._dilemmas: list[Dilemma] | None = None
        self.recommender = recommender
        self.network = recommender.network
        self.htable = StoredHtable(database, recommender.htable)

    async def recommend(self, query: Query) -> Recommendation:
        if uses_htable(query):
            await self.htable.warm((query.origin, query.destination))
        day = await self.conditions.reported_day(query.time)
        return await asyncio.to_thread(self.recommender.recommend, query, day)

    async def departures(self, query: Query, now: datetime) -> Departures | None:
        if uses_htable(query):
            await self.htable.warm((query.origin, query.destination))
        day = await self.conditions.day(query.time)
        return await asyncio.to_thread(compare_departures, self.recommender, query, day, now)

    async def dilemmas(self) -> list[Dilemma]:
        if self._dilemmas is None:
            self._dilemmas = await asyncio.to_thread(dilemmas, self.recommender)
        return self._dilemmas

    async def door_to_door(self, query: Query, origins: Access, destinations: Access) -> DoorToDoor:
        """The best of several stations at each end. A walk counts as time."""
        options = []
        for origin, before_s in origins:
            for destination, after_s in destinations:
                moment = query.time.astimezone(UTC) + timedelta(
                    seconds=-after_s if query.arrive_by else before_s
                )
                each = replace(
                    query,
                    origin=origin,
                    destination=destination,
                    time=moment.astimezone(query.time.tzinfo),
                )
                options.append(DoorToDoor(await self.recommend(each), (before_s, after_s)))

        def cost(option: DoorToDoor) -> tuple[bool, float]:
            found, walk_min = option.found, sum(option.walks_s) / MINUTE_S
            is_stuck = not found.journeys and found.query.origin is not found.query.destination
            # Even a rider who gives time no weight would rather not walk far.
            return is_stuck, max(query.weights.w1, 0.2) * walk_min + sum(
                each.impedance for each in found.journeys[:1]
            )

        return min(options, key=cost)

    async def nearest_journey(self, query: Query) -> Journey | None:
        """What can be done where a query has no answer."""
        return await asyncio.to_thread(nearest_journey, self.recommender, query)

    async def first_journey(self, query: Query, day: date) -> Journey | None:
        return await asyncio.to_thread(first_journey, self.recommender, query, day)

    async def last_journey(self, query: Query, day: date) -> Journey | None:
        return await asyncio.to_thread(last_journey, self.recommender, query, day)

    async def runs_all_night(self, query: Query, day: date) -> bool:
        turn = (await asyncio.to_thread(self.recommender.days.on, day)).moment(DAY_TURNS_S)
        return bool((await self.recommend(replace(query, time=turn, arrive_by=False))).journeys)
