"""Reads transfers.txt, and ranks its rules as the GTFS reference does."""

from collections.abc import Mapping
from typing import NamedTuple

from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.stops import FeedStop, LocationType
from core.feeds.table import Row
from core.network.calendar import DAY_S
from core.network.infrastructure import Transfer

TIMED, FORBIDDEN, STAY_SEATED, MUST_ALIGHT = 1, 3, 4, 5


class End(NamedTuple):
    """The trains on one side of a rule: one trip's at a stop, one route's, or all."""

    stop_id: str  # a platform, or a parent station for all its platforms
    route_id: str = ""
    trip_id: str = ""


class Rule(NamedTuple):
    """A row of transfers.txt."""

    start: End
    end: End
    type: int
    time_s: int | None

    def rank(self, stops: Mapping[str, FeedStop]) -> tuple[int, int, int]:
        """Higher is more specific: by the trips that it names, then routes, then platforms."""
        ends = self.start, self.end
        return (
            sum(bool(end.trip_id) for end in ends),
            sum(bool(end.route_id) for end in ends),
            sum(stops[end.stop_id].type != LocationType.STATION for end in ends),
        )

    def transfer(self, usual_s: int) -> Transfer | None:
        """What it allows, where the walk would otherwise take `usual_s`. None if it forbids."""
        if self.type == FORBIDDEN:
            return None
        if self.time_s is not None:
            return Transfer(self.time_s)
        return Transfer(0 if self.type == TIMED else usual_s)


class Rules(NamedTuple):
    """All of transfers.txt."""

    changes: list[Rule]  # the least specific first
    stays_seated: dict[tuple[str, str], bool]  # by two trips' ids

    @property
    def links(self) -> set[frozenset[str]]:
        """The pairs of stop ids between which more than single trips may change."""
        return {
            frozenset((start.stop_id, end.stop_id))
            for start, end, kind, _ in self.changes
            if kind != FORBIDDEN and not (start.trip_id or end.trip_id)
        }


def read_rules(feed: Feed, stops: Mapping[str, FeedStop]) -> Rules:
    """A bad row is left out, with a warning."""
    changes, stays_seated = [], {}

    def end(row: Row, side: str) -> End:
        stop = row.lookup(f"{side}_stop_id", stops, "stops.txt")
        if trip_id := row.get(f"{side}_trip_id"):  # it takes precedence over a route beside it
            return End(stop.id, trip_id=trip_id)
        return End(stop.id, row.get(f"{side}_route_id"))

    def add(row: Row) -> None:
        kind = row.whole("transfer_type", 0, MUST_ALIGHT, default=0)
        if kind >= STAY_SEATED:
            stays_seated[row.text("from_trip_id"), row.text("to_trip_id")] = kind == STAY_SEATED
            return
        time_s = row.whole("min_transfer_time", 0, DAY_S) if row.get("min_transfer_time") else None
        changes.append(Rule(end(row, "from"), end(row, "to"), kind, time_s))

    feed.findings.read_each(feed.rows("transfers"), add, fatal=False)
    return Rules(sorted(changes, key=lambda rule: rule.rank(stops)), stays_seated)
