"""The copy on disk of a file that is published at a URL."""

import hashlib
import json
import shutil
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from platformdirs import user_cache_path

from bot.sources.source import ProxyFor, host_of
from bot.sources.threads import apart
from core.feeds.gtfs.cache import forget_compiled
from core.feeds.source import MB
from core.files import replacing
from core.network.calendar import DAY_S, HOUR_S

MAX_DOWNLOAD_BYTES = 1024 * MB
FETCH_EVERY_S, RETRY_AFTER_S = DAY_S, HOUR_S
_PATIENCE_S = 900
_RECORD = "current.json"


class Edition(NamedTuple):
    """One download. It is named by its content, so it never changes while it is being read."""

    name: str
    conditions: dict[str, str]  # the headers that ask whether there is a newer one


class Mirror:
    """Keeps the last good edition. Every process of the same user shares it."""

    def __init__(self, setting: str, url: str, suffix: str, proxy_for: ProxyFor) -> None:
        self.name = f"{setting} at {host_of(url)}"
        self._url, self._suffix, self._proxy_for = url, suffix, proxy_for
        key = hashlib.sha256(url.encode(errors="replace")).hexdigest()[:16]
        self._folder = user_cache_path("metrobot") / "downloads" / key

    def path(self, edition: Edition | None = None) -> Path | None:
        """Of that edition, or else of the last good one, if there is any."""
        edition = edition or self._record()[0]
        return self._folder / edition.name if edition else None

    def is_due(self) -> bool:
        """Whether it is time to ask for a newer edition."""
        return not 0 < self._record()[1] - time.time() <= FETCH_EVERY_S

    async def download(self) -> Edition | None:
        """A new edition, to `accept` or `reject`. None if there is none. Raises FetchError."""
        from bot.sources.fetch import fetch  # slow to import, and rarely needed

        kept = self._record()[0]
        self._folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=self._folder) as scratch:
            with (part := Path(scratch, "part")).open("wb") as file:
                conditions = await fetch(
                    self._url,
                    file.write,
                    proxy_for=self._proxy_for,
                    max_bytes=MAX_DOWNLOAD_BYTES,
                    patience_s=_PATIENCE_S,
                    conditions=kept.conditions if kept else {},
                )
            edition = Edition(await apart(lambda: _digest(part)) + self._suffix, conditions or {})
            if kept and (conditions is None or edition.name == kept.name):
                self._write(kept if conditions is None else edition, FETCH_EVERY_S)
                return None
            shutil.move(part, self._folder / edition.name)
        return edition

    def accept(self, edition: Edition) -> None:
        """It takes the place of the last good one."""
        old = self.path()
        self._write(edition, FETCH_EVERY_S)
        if old and old.name != edition.name:
            _delete(old)

    def reject(self, edition: Edition | None = None) -> None:
        """The last good one stays, and the host is asked again in a while."""
        kept = self._record()[0]
        if edition and not (kept and kept.name == edition.name):
            _delete(self._folder / edition.name)
        if kept:
            with suppress(OSError):  # the copy still serves
                self._write(kept, RETRY_AFTER_S)

    def _record(self) -> tuple[Edition | None, float]:
        """The last good edition, and the Unix time at which to look for another."""
        with suppress(OSError, ValueError, TypeError):
            name, conditions, due = json.loads((self._folder / _RECORD).read_bytes())
            if (self._folder / name).is_file():
                return Edition(name, dict(conditions)), float(due)
        return None, 0

    def _write(self, edition: Edition, due_in_s: float) -> None:
        with replacing(self._folder / _RECORD) as scratch:
            scratch.write_text(json.dumps([*edition, time.time() + due_in_s]))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _delete(path: Path) -> None:
    with suppress(OSError):
        forget_compiled(path)
        path.unlink()
