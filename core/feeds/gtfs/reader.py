"""Reads a GTFS feed into a Network."""

from collections import defaultdict
from dataclasses import replace

from babel.core import get_global

from core.errors import InputError
from core.feeds.gtfs.access import Access
from core.feeds.gtfs.calendar import read_service_days
from core.feeds.gtfs.entrances import facilities_of
from core.feeds.gtfs.fares.reader import read_fares
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.former_lines import with_former_directions
from core.feeds.gtfs.left_out import read_left_out
from core.feeds.gtfs.lines import gather_lines
from core.feeds.gtfs.overrides import apply_overrides
from core.feeds.gtfs.pathways import read_pathways
from core.feeds.gtfs.routes import FeedRoute, kept_routes, read_routes
from core.feeds.gtfs.ruled_stops import RuledStops
from core.feeds.gtfs.runs import read_trips
from core.feeds.gtfs.signs import signed_names
from core.feeds.gtfs.stations import gather_stations, read_stops
from core.feeds.gtfs.trains import TrainMaker
from core.feeds.gtfs.transfer_rules import FORBIDDEN, read_rules
from core.feeds.gtfs.transfers import UsualTransfers
from core.feeds.gtfs.translations import Translations
from core.feeds.gtfs.trip_rules import group_trips
from core.feeds.line_tables import time_zone
from core.network.calendar import Calendar, knows_country
from core.network.infrastructure import Station
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule
from core.network.schedules.through_trains import ThroughTrains
from core.network.trains import Trip

# The zones that tell a state or province, and so its holidays, apart from its country's default.
_SUBDIVISIONS = {
    "America/Edmonton": "CA-AB",
    "America/Halifax": "CA-NS",
    "America/Moncton": "CA-NB",
    "America/Montreal": "CA-QC",
    "America/Regina": "CA-SK",
    "America/St_Johns": "CA-NL",
    "America/Vancouver": "CA-BC",
    "America/Winnipeg": "CA-MB",
    "Australia/Adelaide": "AU-SA",
    "Australia/Brisbane": "AU-QLD",
    "Australia/Canberra": "AU-ACT",
    "Australia/Darwin": "AU-NT",
    "Australia/Hobart": "AU-TAS",
    "Australia/Melbourne": "AU-VIC",
    "Australia/Perth": "AU-WA",
}


def read_gtfs(feed: Feed, fingerprint: str, route_types: str | None = None) -> Network:
    """Compile the feed, without the cache. What is left out or inferred goes to its findings."""
    findings = feed.findings
    agencies = list(feed.rows("agency"))
    if not agencies:
        raise InputError("agency.txt has no row. Add one with the agency's time zone.")
    feed_stops, routes, services = read_stops(feed), read_routes(feed), read_service_days(feed)
    findings.stop_on_errors()
    kept = kept_routes(feed, routes, route_types)
    trips = read_trips(feed, kept, routes, feed_stops)
    for service_id in sorted({trip.service_id for trip in trips.values()} - services.keys()):
        findings.warnings.append(
            f"trips.txt: service_id {service_id!r} is in no calendar file, so its trips never run."
        )
    trips = {trip.id: trip for trip in trips.values() if trip.service_id in services}
    if not trips:
        raise InputError(f"The feed has no usable trip. {' '.join(findings.warnings[:1])}".strip())

    rules = read_rules(feed, feed_stops)
    links = {
        frozenset((start.stop_id, end.stop_id))
        for start, end, kind, _ in rules.changes
        if kind != FORBIDDEN and not (start.trip_id or end.trip_id)
    }
    # Our own export lists every station and transfer, so nothing is left to infer.
    is_complete = any(
        row.get("feed_publisher_name") == "metrobot" for row in feed.rows("feed_info")
    )
    used = {call.stop_id for trip in trips.values() for call in trip.calls}
    station_of = gather_stations(
        feed,
        feed_stops,
        sorted(used),
        links,
        signed_names(feed, feed_stops),
        is_complete=is_complete,
    )
    served: dict[FeedRoute, set[Station]] = {route: set() for route in routes.values()}
    for trip in trips.values():
        served[routes[trip.route_id]].update(station_of[call.stop_id] for call in trip.calls)
    line_of = gather_lines(
        feed, {route: stations for route, stations in served.items() if stations}
    )

    pathways = read_pathways(feed, feed_stops)
    usual = UsualTransfers(trips.values(), feed_stops, station_of, line_of, pathways)
    if not is_complete:
        usual.infer_walks(rules.changes, findings)
    maker = TrainMaker(feed, trips)
    groups = group_trips(rules.changes, trips, maker.templates, services, usual)
    ruled = RuledStops(usual, groups, trips.values(), findings)

    running = {routes[route_id].agency_id for route_id in line_of}
    agency = next((row for row in agencies if row.get("agency_id") in running), agencies[0])
    zone = agency.parse("agency_timezone", time_zone)
    by_service: dict[str, list[Trip]] = defaultdict(list)
    blocks = {}
    for source, train in maker.trains(ruled):
        by_service[source.service_id].append(train)
        if source.block_id and train.id == source.id:
            blocks[train.id] = source.block_id
    trains = [train for of_service in by_service.values() for train in of_service]
    schedule = PublishedSchedule(
        {name: services[name] for name in by_service},
        dict(by_service),
        ThroughTrains(ruled.stops, trains, blocks, rules.stays_seated),
        zone,
        is_estimate=maker.has_loose_frequencies
        or all(trip.calls[0].is_approximate for trip in trips.values()),
    )
    if schedule.coverage is None:
        raise InputError(
            "The feed's calendar has no day with trains. Check calendar.txt and calendar_dates.txt."
        )

    zone_name = get_global("zone_aliases").get(zone.key, zone.key)
    country = _SUBDIVISIONS.get(zone.key) or str(get_global("zone_territories").get(zone_name, ""))
    network = Network(
        name=agency.get("agency_name") or "the metro",
        language=(agency.get("agency_lang") or "en")[:2].lower(),
        timezone=zone,
        calendar=Calendar(country if knows_country(country) else ""),
        stations={station.id: station for station in station_of.values()},
        lines={line.id: line for line in line_of.values()},
        stops=ruled.stops,
        transfers=ruled.transfers,
        schedule=schedule,
        fingerprint=fingerprint,
        headsigns=Translations(feed).headsigns(trips.values()),
        has_faults=_lost_trains(feed),
    )
    parents = {feed_stops[stop_id].parent_id: station for stop_id, station in station_of.items()}
    access = Access(feed_stops, pathways)
    network = replace(
        network,
        left_out=read_left_out(feed, network, routes, kept, services, feed_stops, station_of),
        fares=read_fares(feed, network, line_of),
        step_free=access.step_free(network, findings),
        facilities=facilities_of(feed_stops, parents, access, network.language),
    )
    network = apply_overrides(feed, network, parents | station_of, line_of)
    return with_former_directions(feed, network)


def _lost_trains(feed: Feed) -> bool:
    """Whether a warning is about trains. A lost stop or route gives one for each of its trips."""
    sources = filter(None, map(feed.source, ("trips", "stop_times", "frequencies")))
    files = ("trips.txt", *(source.name for source in sources))
    return any(warning.startswith(files) for warning in feed.findings.warnings)
