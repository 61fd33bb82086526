"""Notes which stations the routes of other modes serve, so that a dead end can point to them."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import groupby

from core.errors import InputError
from core.feeds.cells import to_seconds
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.routes import FeedRoute
from core.feeds.gtfs.runs import frequency_span, past_midnight
from core.feeds.gtfs.stops import FeedStop
from core.feeds.table import Row
from core.network.geography import nearest_stations
from core.network.infrastructure import Station
from core.network.left_out import LeftOutService
from core.network.model import Network
from core.network.schedules.published import ServiceDates

_BESIDE_M = 200  # a bus stop this near a station serves it


def read_left_out(
    feed: Feed,
    network: Network,
    routes: Mapping[str, FeedRoute],
    kept_routes: Container[str],
    services: Mapping[str, ServiceDates],
    feed_stops: Mapping[str, FeedStop],
    station_of: Mapping[str, Station],
) -> list[LeftOutService]:
    """Those that serve two stations or more. Nobody is routed on them, so faults are ignored."""
    if all(route_id in kept_routes for route_id in routes):
        return []
    trips = {
        row.get("trip_id"): (routes[route_id], service_id)
        for row in feed.rows("trips")
        if (route_id := row.get("route_id")) in routes
        and route_id not in kept_routes
        and (service_id := row.get("service_id")) in services
    }
    by_top_id = {feed_stops[stop_id].top_id: station for stop_id, station in station_of.items()}
    beside = {
        stop.id: station.id
        for stop in feed_stops.values()
        if (station := by_top_id.get(stop.top_id) or _station_beside(network, stop))
    }
    repeats_s: dict[str, list[int]] = defaultdict(list)
    for row in feed.rows("frequencies"):
        with suppress(InputError):
            span = frequency_span(row)
            repeats_s[row.get("trip_id")] += span.start, span.stop

    times_s: dict[tuple[FeedRoute, str, tuple[str, ...]], list[int]] = defaultdict(list)
    for trip_id, station_ids, calls_s in _runs(feed, trips, beside):
        times_s[*trips[trip_id], station_ids] += repeats_s.get(trip_id) or calls_s
    return [
        LeftOutService(
            route.short_name or route.long_name or route.id,
            route.type,
            station_ids,
            services[service_id].runs_on,
            min(calls_s),
            max(calls_s),
        )
        for (route, service_id, station_ids), calls_s in times_s.items()
        if calls_s
    ]


def _station_beside(network: Network, stop: FeedStop) -> Station | None:
    if stop.position is None:
        return None
    station, away_m = next(nearest_stations(network, stop.position), (None, 0))
    return station if away_m <= _BESIDE_M else None


def _runs(
    feed: Feed, trip_ids: Container[str], beside: Mapping[str, str]
) -> Iterator[tuple[str, tuple[str, ...], list[int]]]:
    """Each trip that serves two stations or more: its id, their ids, and its times at them."""
    table = feed.table("stop_times")
    assert table
    trip_at, stop_at = table.columns["trip_id"], table.columns["stop_id"]
    seconds = cache(to_seconds)
    calls: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for number, cells in table.records():
        with suppress(IndexError, InputError):
            trip_id, stop_id = cells[trip_at].strip(), cells[stop_at].strip()
            if stop_id in beside and trip_id in trip_ids:
                row = Row(table, number, cells)
                time = row.get("departure_time") or row.get("arrival_time")
                calls[trip_id].append((row.whole("stop_sequence", 0, 2**62), beside[stop_id], time))
    for trip_id, listed in calls.items():
        listed.sort()
        station_ids = tuple(one for one, _ in groupby(station for _, station, _ in listed))
        if len(station_ids) > 1:
            times_s: list[int] = []
            for *_, time in listed:
                with suppress(ValueError):
                    times_s.append(past_midnight(seconds(time), max(times_s, default=0)))
            yield trip_id, station_ids, times_s
