"""Reads a GTFS feed into a Network."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from zoneinfo import ZoneInfo

from core.errors import InputError
from core.feeds.cells import to_time_zone
from core.feeds.findings import Findings
from core.feeds.gtfs.access import Access
from core.feeds.gtfs.calendar import calendar_in, read_service_days
from core.feeds.gtfs.corrections import apply_overrides
from core.feeds.gtfs.entrances import facilities_of
from core.feeds.gtfs.fares.reader import read_fares
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.former_lines import with_former_directions
from core.feeds.gtfs.left_out import read_left_out
from core.feeds.gtfs.lines import gather_lines
from core.feeds.gtfs.pathways import read_pathways
from core.feeds.gtfs.routes import kept_routes, read_routes
from core.feeds.gtfs.ruled_stops import RuledStops
from core.feeds.gtfs.runs import FeedTrip, read_trips
from core.feeds.gtfs.signs import signed_names
from core.feeds.gtfs.stations import gather_stations
from core.feeds.gtfs.stops import read_stops
from core.feeds.gtfs.trains import TrainMaker
from core.feeds.gtfs.transfer_rules import Rules, read_rules
from core.feeds.gtfs.transfers import UsualTransfers
from core.feeds.gtfs.translations import Translations
from core.feeds.gtfs.trip_rules import group_trips
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule, ServiceDates
from core.network.schedules.through_trains import ThroughTrains
from core.network.trains import Trip


def read_gtfs(feed: Feed, fingerprint: str, route_types: str | None = None) -> Network:
    """Compile the feed, without the cache. What is left out or inferred goes to its findings."""
    findings = feed.findings
    agencies = list(feed.rows("agency"))
    if not agencies:
        raise InputError("agency.txt has no row. Add one with the agency's time zone.")
    feed_stops, routes, services = read_stops(feed), read_routes(feed), read_service_days(feed)
    findings.stop_on_errors()
    kept = kept_routes(feed, routes, route_types)
    trips = _running(read_trips(feed, kept, routes, feed_stops), services, findings)
    calling: dict[str, set[str]] = defaultdict(set)  # the ids of each route's stops
    for trip in trips.values():
        calling[trip.route_id].update(trip.stop_ids)
    running = {routes[route_id].agency_id for route_id in calling}
    agency = next((row for row in agencies if row.get("agency_id") in running), agencies[0])
    zone = agency.parse("agency_timezone", to_time_zone)
    language = (agency.get("agency_lang") or "en")[:2].lower()

    rules, translations = read_rules(feed, feed_stops), Translations(feed)
    # Our own export lists every station and transfer, so nothing is left to infer.
    is_complete = any(
        row.get("feed_publisher_name") == "metrobot" for row in feed.rows("feed_info")
    )
    station_of = gather_stations(
        feed_stops,
        sorted(set().union(*calling.values())),
        rules.links,
        signed_names(feed, feed_stops),
        translations,
        findings,
        is_complete=is_complete,
    )
    served = {
        route: {station_of[stop_id] for stop_id in calling[route.id]}
        for route in routes.values()
        if route.id in calling
    }
    line_of = gather_lines(feed, served, translations, language)

    pathways = read_pathways(feed, feed_stops)
    usual = UsualTransfers(trips.values(), feed_stops, station_of, line_of, pathways)
    if not is_complete:
        usual.infer_walks(rules.changes, findings)
    maker = TrainMaker(feed, trips)
    groups = group_trips(rules.changes, trips, maker.templates, services, usual)
    ruled = RuledStops(usual, groups, trips.values(), findings)
    network = Network(
        name=agency.get("agency_name") or "the metro",
        language=language,
        timezone=zone,
        calendar=calendar_in(zone),
        stations={station.id: station for station in station_of.values()},
        lines={line.id: line for line in line_of.values()},
        stops=ruled.stops,
        transfers=ruled.transfers,
        schedule=_schedule(maker, ruled, rules, services, zone),
        fingerprint=fingerprint,
        headsigns=translations.headsigns(trips.values()),
        has_faults=_lost_trains(feed),
    )

    parents = {feed_stops[stop_id].parent_id: station for stop_id, station in station_of.items()}
    # Before the step-free walks, which go by the corrected transfers.
    network = apply_overrides(feed, network, parents | station_of, line_of)
    network = with_former_directions(network, trips)
    access = Access(feed_stops, pathways)
    return replace(
        network,
        left_out=read_left_out(feed, network, routes, kept, services, feed_stops, station_of),
        fares=read_fares(feed, network, line_of.keys(), services),
        step_free=access.step_free(network, findings),
        facilities=facilities_of(feed_stops, parents, access, language),
    )


def _running(
    trips: Mapping[str, FeedTrip], services: Mapping[str, ServiceDates], findings: Findings
) -> dict[str, FeedTrip]:
    """The trips whose service has a calendar. There must be some."""
    for service_id in sorted({trip.service_id for trip in trips.values()} - services.keys()):
        findings.warnings.append(
            f"trips.txt: service_id {service_id!r} is in no calendar file, so its trips never run."
        )
    if running := {trip.id: trip for trip in trips.values() if trip.service_id in services}:
        return running
    raise InputError(f"The feed has no usable trip. {' '.join(findings.warnings[:1])}".strip())


def _schedule(
    maker: TrainMaker,
    ruled: RuledStops,
    rules: Rules,
    services: Mapping[str, ServiceDates],
    zone: ZoneInfo,
) -> PublishedSchedule:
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
        maker.is_estimate,
    )
    if schedule.coverage is None:
        raise InputError(
            "The feed's calendar has no day with trains. Check calendar.txt and calendar_dates.txt."
        )
    return schedule


def _lost_trains(feed: Feed) -> bool:
    """Whether a warning is about trains. A lost stop or route gives one for each of its trips."""
    sources = filter(None, map(feed.source, ("trips", "stop_times", "frequencies")))
    files = ("trips.txt", *(source.name for source in sources))
    return any(warning.startswith(files) for warning in feed.findings.warnings)
