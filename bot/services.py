"""What handlers and background work may use. `bot/app.py` makes it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import ParamSpec, TypeVar

from bot.metrics import Metrics
from bot.precedence import Precedence
from core.city_in_use import City, CityInUse
from core.network.model import Network
from core.places.endpoint_search import EndpointSearch
from core.places.station_search import StationSearch
from core.planner import Planner
from core.realtime.state import Clock, RealtimeState
from core.storage.database import Database
from core.storage.queues.inbox import Inbox
from core.storage.queues.outbox import Outbox
from core.storage.queues.replicas import Replicas
from core.storage.riders.store import Store

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Services:
    """One of each, for the life of the process, but for the city, which new data replaces."""

    cities: CityInUse
    database: Database
    store: Store  # its writes are committed at once; a handler uses its context's instead
    inbox: Inbox
    outbox: Outbox
    replicas: Replicas
    metrics: Metrics
    clock: Clock
    drawing: Executor  # its size is how many pictures are drawn at once
    precedence: Precedence = field(default_factory=Precedence)  # of the bot over the page
    web_url: str | None = None  # the page's public address, if it has one
    held: City | None = None  # see `on_one_city`

    def on_one_city(self) -> "Services":
        """For one piece of work: a copy that keeps the city now in use, even once replaced."""
        return replace(self, held=self.city)

    @property
    def city(self) -> City:
        """The one that is held, or else the one in use."""
        return self.held or self.cities.current

    @property
    def network(self) -> Network:
        """The city's."""
        return self.city.network

    @property
    def search(self) -> StationSearch:
        """For the city's stations and lines."""
        return self.city.search

    @property
    def ends(self) -> EndpointSearch:
        """For its stations and places."""
        return self.city.ends

    @property
    def planner(self) -> Planner:
        """The way to every search for a route."""
        return self.city.planner

    @property
    def realtime(self) -> RealtimeState:
        """The day as it now stands."""
        return self.city.planner.realtime

    def now(self) -> datetime:
        """In the network's zone, to the second."""
        return datetime.fromtimestamp(self.unix_time(), self.network.timezone)

    def unix_time(self) -> int:
        """Now, as the database stores it."""
        return int(self.clock())

    async def draw(
        self, view: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Runs a view that draws. It waits its turn, since each picture takes tens of megabytes."""
        work = partial(view, *args, **kwargs)
        return await asyncio.get_running_loop().run_in_executor(self.drawing, work)
