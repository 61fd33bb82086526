"""What every handler may use."""

from collections.abc import Callable
from datetime import datetime
from typing import TypeAlias

from core.network.search import StationSearch
from core.planner import Planner
from core.routing.recommender import Recommender
from core.storage.conversations import Conversations
from core.storage.database import Database
from core.storage.riders import Riders

Clock: TypeAlias = Callable[[], float]  # Unix time


class Services:
    def __init__(self, recommender: Recommender, database: Database, clock: Clock) -> None:
        self.network = recommender.network
        self.database = database
        self.clock = clock
        self.search = StationSearch(self.network)
        self.planner = Planner(recommender, database)
        self.riders = Riders(database)
        self.conversations = Conversations(database)

    def now(self) -> datetime:
        return datetime.fromtimestamp(int(self.clock()), self.network.timezone)
