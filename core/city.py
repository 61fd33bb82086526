"""Opens a city: its network and its loads, from wherever they are kept."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple, TypeAlias

from core.crowding.loads import FeedLoads
from core.crowding.loads_file import read_loads
from core.crowding.provenance import provenance_path, read_provenance
from core.errors import InputError
from core.feeds.facilities import with_facilities
from core.feeds.fare_tables import with_fares
from core.feeds.findings import Findings
from core.feeds.gtfs.bundle import unbundled
from core.feeds.gtfs.cache import load_gtfs
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.overrides import override_sources
from core.feeds.line_tables import read_line_tables
from core.feeds.optional_tables import OptionalTables
from core.feeds.places import with_places
from core.feeds.source import Source, file_source, folder_sources
from core.network.model import Network
from core.resources import SHANGHAI
from core.routing.recommender import Recommender
from core.timetable.service_day import LoadSource, ServiceDays

Stamp: TypeAlias = frozenset[tuple[Path, int, int, int]]

_LOADS = Path("loads.csv")
# Not a log or a database that lies in the same folder.
_DATA_SUFFIXES = (".csv", ".txt", ".tsv", ".gz", ".zip", ".json", ".xlsx", ".xls", ".ods")
_COMING_DAYS = 7
_LEAST_SHARE_KEPT = 0.75  # of the trains, by a feed that has rows which cannot be read


def load_network(
    path: Path | str | None = None,
    *,
    route_types: str | None = None,
    overrides: Path | str | None = None,
    findings: Findings | None = None,
) -> Network:
    """Read a folder of line tables, or a GTFS zip or folder. By default, the bundled Shanghai.

    `route_types` chooses a feed's modes: "all", or numbers such as "1,3". By default, rail.
    `overrides` is a folder of corrections to a feed, as docs/gtfs.md describes.
    """
    path = Path(path or SHANGHAI).expanduser()
    files = folder_sources(path)
    found = findings or Findings()
    if _are_line_tables(files):
        if overrides:
            raise InputError(
                f"Overrides correct a GTFS feed, and {path} holds line tables. Unset "
                "METROBOT_OVERRIDES and edit the tables, or set METROBOT_NETWORK to the feed."
            )
        network = read_line_tables(files, found)
    else:
        folder = Path(overrides).expanduser() if overrides else None
        feed = Feed(unbundled(files, found), found, override_sources(files, folder))
        network = load_gtfs(path, feed, route_types, afresh=findings is not None)
        files = {f"{name}.csv": source for name, source in feed.overrides.items()}
    for add in (with_places, with_facilities, with_fares):
        network = add(network, OptionalTables(files, found))
    return network


def load_loads(
    network: Network, network_path: Path | str | None, path: Path | str | None
) -> LoadSource:
    """Read the loads file at `path`. Without one, the loads that the network comes with, if any."""
    if path:
        loads = file_source(Path(path).expanduser())
        beside = provenance_path(Path(path).expanduser())
        about = file_source(beside) if beside.is_file() else None
    else:
        files = folder_sources(Path(network_path or SHANGHAI).expanduser())
        if not (_are_line_tables(files) and _LOADS.name in files):
            return FeedLoads(network.stops_without_crowding)
        loads, about = files[_LOADS.name], files.get(provenance_path(_LOADS).name)
    return replace(read_loads(loads, network), provenance=read_provenance(about) if about else None)


def load_recommender(
    network: Path | str | None = None,
    loads: Path | str | None = None,
    route_types: str | None = None,
    overrides: Path | str | None = None,
) -> Recommender:
    """A recommender for a network. Without `loads`, it uses those that the network comes with."""
    loaded = load_network(network, route_types=route_types, overrides=overrides)
    return Recommender(ServiceDays(loaded, load_loads(loaded, network, loads)))


class CityFiles(NamedTuple):
    """The arguments of `load_recommender`."""

    network: Path | None
    loads: Path | None
    route_types: str | None
    overrides: Path | None

    def load(self) -> Recommender:
        """The network with its loads."""
        return load_recommender(*self)

    def load_network(self) -> Network:
        """The network alone."""
        return load_network(self.network, route_types=self.route_types, overrides=self.overrides)

    def stamp(self) -> Stamp:
        """Differs once any of the files is written, replaced, added or removed. It reads none."""
        about = self.loads and provenance_path(self.loads)
        given = filter(None, (self.network or SHANGHAI, self.loads, about, self.overrides))
        stamps = set()
        for root in (Path(path).expanduser() for path in given):
            with suppress(OSError):  # it is being replaced
                for path in (root, *root.glob("*"), *root.glob("*/*")):
                    is_read = path == root or path.suffix.lower() in _DATA_SUFFIXES
                    if is_read and path.is_file():
                        status = path.stat()
                        stamps.add((path, status.st_size, status.st_mtime_ns, status.st_ino))
        return frozenset(stamps)


def check_successor(old: Network, new: Network, today: date) -> None:
    """Raises InputError if riders are better off with the old network."""
    days = [today + timedelta(ahead) for ahead in range(_COMING_DAYS)]
    before, after = ([len(one.schedule.trips(day)) for day in days] for one in (old, new))
    cure = "It is taken once it has, or give a feed that covers these days."
    if any(before) and not any(after):
        raise InputError(f"It has no trains in the next {_COMING_DAYS} days. {cure}")
    if before[0] and not after[0]:
        raise InputError(f"It has no trains today, {today}. {cure}")
    usual = sum(count for count, remaining in zip(before, after, strict=True) if remaining)
    if new.has_faults and sum(after) < _LEAST_SHARE_KEPT * usual:
        raise InputError(
            f"It looks half written: rows are faulty, and it has {sum(after):,} trains in the "
            f"coming days, where there were {usual:,}. Run `metrobot check` on it."
        )


def _are_line_tables(files: Mapping[str, Source]) -> bool:
    return not files.keys().isdisjoint(("network.csv", "paths.csv", "headways.csv"))
