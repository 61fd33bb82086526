"""Reads optional tables."""

from core.feeds.optional_tables import OptionalTables
from core.network.model import Network


def with_fares(network: Network, tables: OptionalTables) -> Network:
    """The network with them."""
    return network
