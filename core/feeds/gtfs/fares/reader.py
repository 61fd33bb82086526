"""Reads a feed's fares."""

from collections.abc import Mapping

from core.feeds.gtfs.feed import Feed
from core.network.fare import Fares
from core.network.model import Line, Network


def read_fares(feed: Feed, network: Network, line_of: Mapping[str, Line]) -> Fares | None:
    """`line_of` is by `route_id`."""
    return None
