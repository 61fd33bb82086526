"""Reads what the rules of Fares v2 refer to: networks, areas and timeframes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from core.fares.published.leg_rules import FareStop, Timeframe
from core.feeds.cells import to_time_zone
from core.feeds.gtfs.fares.cells import warn_of_strays
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.calendar import DAY_S
from core.network.model import Network
from core.network.schedules.published import ServiceDates

_AREA_COLUMNS = ("from_area_id", "to_area_id")


def read_networks(feed: Feed, leg_rules: Sequence[Row]) -> dict[str, str | None]:
    """Each route's network. None for a route without one, if a rule's network has no routes."""
    networks = {row.get("route_id"): row.get("network_id") for row in feed.rows("routes")}

    def add(row: Row) -> None:
        row.lookup("route_id", networks, "routes.txt")
        networks[row.text("route_id")] = row.text("network_id")

    bad_rows = feed.findings.read_each(feed.rows("route_networks"), add, fatal=False)
    files = "routes.txt or route_networks.txt"
    has_strays = warn_of_strays(feed, leg_rules, ["network_id"], set(networks.values()), files)
    absent = None if bad_rows or has_strays else ""
    return {route_id: network_id or absent for route_id, network_id in networks.items()}


def read_fare_stops(feed: Feed, network: Network, leg_rules: Sequence[Row]) -> list[FareStop]:
    """For each of the network's stops. One in no area is in doubt if any area has lost stops."""
    rows = {row.get("stop_id"): row for row in feed.rows("stops")}
    areas: dict[str, set[str]] = defaultdict(set)
    named = {row.get(column) for row in leg_rules for column in _AREA_COLUMNS} - {""}
    defined = dict.fromkeys(named | {row.get("area_id") for row in feed.rows("areas")})

    def add(row: Row) -> None:
        row.lookup("stop_id", rows, "stops.txt")
        row.lookup("area_id", defined, "areas.txt")
        areas[row.text("stop_id")].add(row.text("area_id"))

    bad_rows = feed.findings.read_each(feed.rows("stop_areas") if named else (), add, fatal=False)
    spoiled = {row.get("stop_id") for row in bad_rows}
    with_stops = set().union(*areas.values())
    has_strays = warn_of_strays(feed, leg_rules, _AREA_COLUMNS, with_stops, "stop_areas.txt")
    absent: frozenset[str] | None = None if bad_rows or has_strays else frozenset()

    def fare_stop(stop_id: str) -> FareStop:
        station_id = rows[stop_id].get("parent_station") or stop_id
        # A platform's own areas replace its station's, but its time zone is always its station's.
        listed_id = stop_id if stop_id in areas or stop_id in spoiled else station_id
        own = None if listed_id in spoiled else frozenset(areas.get(listed_id, ())) or absent
        station, zone = rows.get(station_id, rows[stop_id]), network.timezone
        if station.get("stop_timezone"):
            with feed.findings.warning_of_faults():
                zone = station.parse("stop_timezone", to_time_zone)
        return FareStop(stop_id, station_id, own, zone)

    by_id = {stop_id: fare_stop(stop_id) for stop_id in sorted({s.id for s in network.stops})}
    return [by_id[stop.id] for stop in network.stops]


def read_timeframes(
    feed: Feed, services: Mapping[str, ServiceDates]
) -> dict[str, list[Timeframe] | None]:
    """By group id. None for a group with a row that could not be read."""

    def read(row: Row) -> Timeframe:
        row.text("timeframe_group_id")
        start_s = row.seconds("start_time") if row.get("start_time") else 0
        # A spreadsheet rewrites 24:00 as 00:00.
        end_s = (row.seconds("end_time") if row.get("end_time") else 0) or DAY_S
        if not start_s < end_s <= DAY_S:
            raise row.bad("end_time", "is not between start_time and 24:00:00")
        dates = row.lookup("service_id", services, "calendar.txt or calendar_dates.txt")
        return Timeframe(range(start_s, end_s), dates)

    groups: dict[str, list[Timeframe] | None] = {}
    for row in feed.rows("timeframes"):
        group_id = row.get("timeframe_group_id")
        earlier, groups[group_id] = groups.get(group_id, []), None
        with feed.findings.warning_of_faults():
            timeframe = read(row)
            groups[group_id] = None if earlier is None else [*earlier, timeframe]
    return groups
