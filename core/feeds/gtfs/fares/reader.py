"""Reads a feed's fares."""

from collections.abc import Mapping, Set

from core.errors import InputError
from core.fares.published.classes import FareClasses
from core.fares.published.fares import PublishedFares
from core.feeds.gtfs.fares.classes import read_classes
from core.feeds.gtfs.fares.products import read_products
from core.feeds.gtfs.feed import Feed
from core.network.fare import Fares
from core.network.model import Network
from core.network.schedules.published import ServiceDates


def read_fares(
    feed: Feed, network: Network, route_ids: Set[str], services: Mapping[str, ServiceDates]
) -> Fares | None:
    """None if the feed has none that can be read. `route_ids` are those of the network's trains."""
    try:
        products = read_products(feed, network, services)
    except InputError as error:
        # Version 1 cannot stand in: it may be out of date on the routes that version 2 prices.
        feed.findings.warnings.append(f"{error} No fares are shown.")
        return None
    product_routes = frozenset(filter(products.prices_route, route_ids) if products else ())
    classes: FareClasses | None = None
    if feed.source("fare_attributes") and product_routes != route_ids:
        try:
            classes = read_classes(feed, network)
        except InputError as error:
            feed.findings.warnings.append(f"{error} Its fares are not shown.")
    if not (classes or product_routes):
        return None
    return PublishedFares(network, classes, products, product_routes)
