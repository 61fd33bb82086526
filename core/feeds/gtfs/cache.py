"""Keeps a compiled feed in the user's cache folder, until what it was made from changes."""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from core.feeds.gtfs.feed import COLUMNS, Feed
from core.feeds.source import digest
from core.files import replacing
from core.network.model import Network

_CORE = Path(__file__).parents[2]
_COMPILERS = ("fares", "feeds", "network", "places")


def load_gtfs(path: Path, feed: Feed, route_types: str | None, *, afresh: bool) -> Network:
    """The feed's network, cached. `afresh` reads the feed again, so that it yields findings."""
    fingerprint = _fingerprint(feed, route_types)
    cached = _cache_file(path)
    if not afresh:
        # Whatever is wrong with the file, compile again.
        with suppress(Exception), cached.open("rb") as file:
            if file.read(len(fingerprint)) == fingerprint.encode():
                checksum, body = file.read(hashlib.sha256().digest_size), file.read()
                if checksum == hashlib.sha256(body).digest():
                    network: Network = pickle.loads(body)
                    return network
    # Slow to import, and a cached feed needs none of it.
    from core.feeds.gtfs.reader import read_gtfs

    network = read_gtfs(feed, fingerprint, route_types)
    body = pickle.dumps(network)
    with suppress(OSError), replacing(cached) as scratch:
        scratch.write_bytes(fingerprint.encode() + hashlib.sha256(body).digest() + body)
    return network


def forget_compiled(path: Path) -> None:
    """Deletes the compiled copy of the feed at that path, if there is one."""
    _cache_file(path).unlink(missing_ok=True)


def _cache_file(path: Path) -> Path:
    """One for each feed, so a new edition replaces the old."""
    name = hashlib.sha256(str(path.resolve()).encode(errors="replace")).hexdigest()[:16]
    return user_cache_path("metrobot") / f"{name}.pickle"


def _fingerprint(feed: Feed, route_types: str | None) -> str:
    """A hash of the feed, its overrides and the code that compiles it.

    The code counts because it sets the order of the stops, by which the Htable refers to them.
    """
    tables = digest([source for name in COLUMNS if (source := feed.source(name))])
    overrides = {name: digest([source]) for name, source in sorted(feed.overrides.items())}
    combined = hashlib.sha256(f"{tables} {overrides} {route_types}".encode())
    for code in sorted(path for name in _COMPILERS for path in (_CORE / name).rglob("*.py")):
        combined.update(code.read_bytes())
    return combined.hexdigest()[:16]
