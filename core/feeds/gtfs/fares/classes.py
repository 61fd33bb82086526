"""Reads Fares v1: fare_attributes.txt and fare_rules.txt."""

from collections import defaultdict
from collections.abc import Mapping

from core.fares.published.classes import FareClass, FareClasses
from core.feeds.gtfs.fares.cells import LONGEST_S, read_price, warn_of_strays
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.model import Network

_SPOILED = FareClass(None)
_ZONE_COLUMNS = ("origin_id", "destination_id", "contains_id")


def read_classes(feed: Feed, network: Network) -> FareClasses:
    """A class that cannot be read is kept without a price, so that no other stands in for it."""
    stops = {row.get("stop_id"): row for row in feed.rows("stops")}
    agencies = {row.get("route_id"): row.get("agency_id") for row in feed.rows("routes")}
    if len(list(feed.rows("agency"))) == 1:
        agencies = dict.fromkeys(agencies, "")

    classes: dict[str, FareClass] = {}
    defined_in: dict[str, Row] = {}
    for row in feed.rows("fare_attributes"):
        fare = _SPOILED
        with feed.findings.warning_of_faults():
            fare = _read_class(row, classes)
        classes[row.get("fare_id")], defined_in[row.get("fare_id")] = fare, row

    rows = list(feed.rows("fare_rules"))
    rules: dict[tuple[str, str, str], dict[str, frozenset[str]]] = defaultdict(dict)
    for row in rows:
        with feed.findings.warning_of_faults():
            row.lookup("fare_id", defined_in, "fare_attributes.txt")
        fare_id = row.get("fare_id")
        classes.setdefault(fare_id, _SPOILED)
        contains = rules[row.get("route_id"), row.get("origin_id"), row.get("destination_id")]
        contains[fare_id] = contains.get(fare_id, frozenset()) | {row.get("contains_id")} - {""}
    zone_ids = {row.get("zone_id") for row in stops.values()}
    warn_of_strays(feed, rows, ["route_id"], agencies, "routes.txt")
    warn_of_strays(feed, rows, _ZONE_COLUMNS, zone_ids, "the zone_id column of stops.txt")

    def zone(stop: Row) -> str:
        return stop.get("zone_id") or stops.get(stop.get("parent_station"), stop).get("zone_id")

    ruled = {row.get("fare_id") for row in rows}
    general = {fare_id: fare for fare_id, fare in classes.items() if fare_id not in ruled}
    return FareClasses(
        classes,
        dict(rules),
        _told_apart(feed, general, defined_in),
        [zone(stops[stop.id]) for stop in network.stops],
        agencies,
    )


def _read_class(row: Row, earlier: Mapping[str, FareClass]) -> FareClass:
    fare = FareClass(
        read_price(row, "price", "currency_type"),
        row.get("agency_id"),
        row.whole("transfers", 0, 99) if row.get("transfers") else None,
        # Feeds write 0 for no limit.
        row.whole("transfer_duration", 0, LONGEST_S, default=0) or None,
    )
    if earlier.get(row.text("fare_id"), fare) != fare:
        raise row.bad("fare_id", "is on an earlier row too. Keep one of them")
    return fare


def _told_apart(
    feed: Feed, general: Mapping[str, FareClass], defined_in: Mapping[str, Row]
) -> list[FareClass]:
    """The classes with no rules, unless two differ only in price and nothing says which applies.

    Such classes are concessions, or bands of distance whose rules are gone.
    """
    by_terms: dict[FareClass, FareClass] = {}
    for fare_id, fare in general.items():
        if fare.price and by_terms.setdefault(fare._replace(price=None), fare) != fare:
            feed.findings.warnings.append(
                f"{defined_in[fare_id].place}: this fare and an earlier one have no rules and "
                "differ only in price, so no fare without rules is used. Say in fare_rules.txt "
                "where each applies."
            )
            return [fare for fare in general.values() if fare.price is None]
    return list(general.values())
