"""Opens a city: its network and its loads, from wherever they are kept."""

from pathlib import Path

from core.crowding.loads import FeedLoads
from core.crowding.loads_file import read_loads
from core.feeds.findings import Findings
from core.feeds.line_tables import read_line_tables
from core.feeds.source import file_source, folder_sources
from core.network.model import Network
from core.resources import SHANGHAI
from core.routing.day import Days, LoadSource
from core.routing.recommender import Recommender

LOADS_NAME = "loads.csv"


def load_network(path: Path | str | None = None, *, findings: Findings | None = None) -> Network:
    """Read a folder of line tables. By default, the bundled Shanghai."""
    return read_line_tables(folder_sources(Path(path or SHANGHAI)), findings or Findings())


def load_recommender(
    network: Path | str | None = None, loads: Path | str | None = None
) -> Recommender:
    """A recommender for a network. Without `loads`, it uses those that the network comes with."""
    loaded = load_network(network)
    source = (
        file_source(Path(loads))
        if loads
        else folder_sources(Path(network or SHANGHAI)).get(LOADS_NAME)
    )
    typical: LoadSource = read_loads(source, loaded) if source else FeedLoads(loaded)
    return Recommender(Days(loaded, typical))
