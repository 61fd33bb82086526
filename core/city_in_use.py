"""The city that is being served. New data replaces it whole."""

import time
from dataclasses import dataclass

from core.network.model import Network
from core.places.endpoint_search import EndpointSearch
from core.places.station_search import StationSearch
from core.planner import Planner
from core.realtime.state import Clock
from core.routing.recommender import Recommender
from core.storage.database import Database


@dataclass(frozen=True, eq=False)
class City:
    """One edition of a network, with all that is made from it. The parts of two never mix."""

    network: Network
    search: StationSearch
    ends: EndpointSearch
    planner: Planner


class CityInUse:
    """Read `current` once for each request, and keep it no longer than that."""

    def __init__(
        self,
        recommender: Recommender,
        database: Database,
        clock: Clock = time.time,
        *,
        heeds_reports: bool = True,
    ) -> None:
        self._database, self.clock, self._heeds_reports = database, clock, heeds_reports
        self.current = self.build(recommender)

    def build(self, recommender: Recommender) -> City:
        """A city that can take the place of `current`."""
        search = StationSearch(recommender.network)
        planner = Planner(
            recommender, self._database, self.clock, heeds_reports=self._heeds_reports
        )
        return City(recommender.network, search, EndpointSearch(search), planner)
