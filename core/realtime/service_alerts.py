"""A feed's service alerts, as disruptions of the network."""

from typing import TYPE_CHECKING

from core.network.disruption import Disruption
from core.network.model import Network

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage


def disruptions_in(network: Network, source: str, message: "FeedMessage") -> list[Disruption]:
    """Those that touch anything of the network's."""
    return []
