"""Reads a feed's fares."""

from collections.abc import Mapping

from core.errors import InputError
from core.fares.published.classes import FareClasses
from core.fares.published.fares import PublishedFares
from core.feeds.gtfs.fares.classes import read_classes
from core.feeds.gtfs.fares.products import read_products
from core.feeds.gtfs.feed import Feed
from core.network.fare import Fares
from core.network.infrastructure import Line
from core.network.model import Network


def read_fares(feed: Feed, network: Network, line_of: Mapping[str, Line]) -> Fares | None:
    """None if the feed has none that can be read. `line_of` is by `route_id`."""
    try:
        products = read_products(feed, network)
    except InputError as error:
        # Version 1 cannot stand in: it may be out of date on the routes that version 2 prices.
        feed.findings.warnings.append(f"{error} No fares are shown.")
        return None
    product_routes = frozenset(filter(products.prices_route, line_of) if products else ())
    classes: FareClasses | None = None
    if feed.source("fare_attributes") and product_routes != line_of.keys():
        try:
            classes = read_classes(feed, network)
        except InputError as error:
            feed.findings.warnings.append(f"{error} Its fares are not shown.")
    if not (classes or product_routes):
        return None
    return PublishedFares(network, classes, products, product_routes)
