"""Finds the feed in a zip of zips, as an agency with one feed for each mode may publish."""

from collections.abc import Mapping

from core.errors import InputError
from core.feeds.cells import plain_id
from core.feeds.findings import Findings
from core.feeds.gtfs.feed import Feed
from core.feeds.source import Source, inner_sources


def unbundled(files: Mapping[str, Source], findings: Findings) -> Mapping[str, Source]:
    """The files themselves if they are a feed, or else those of the one rail feed among them."""
    zips = [source for name, source in files.items() if name.endswith(".zip")]
    if not zips or Feed(files, findings).source("stop_times"):
        return files
    feeds = {source.name: Feed(inner_sources(source), findings) for source in zips}
    feeds = {name: feed for name, feed in feeds.items() if feed.source("routes")}
    chosen = [name for name, feed in feeds.items() if _has_rail(feed)] or list(feeds)
    if len(chosen) != 1:
        listed = ", ".join(chosen or [source.name for source in zips])
        raise InputError(
            f"The zip holds other zips: {listed}. Unpack it, and give the one with the feed "
            "that you want."
        )
    findings.notes.append(f"The zip holds other zips. Read {chosen[0]} alone.")
    return feeds[chosen[0]].files


def _has_rail(feed: Feed) -> bool:
    from core.feeds.gtfs.routes import RAIL_TYPES  # slow to import, and few feeds are bundled

    types = {plain_id(row.get("route_type")) for row in feed.rows("routes")}
    return not types.isdisjoint(map(str, RAIL_TYPES))
