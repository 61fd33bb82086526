"""Where a table's bytes come from: a file, a folder or an archive, within stated limits."""

import gzip
import hashlib
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from core.errors import InputError

MB = 1024 * 1024
MAX_TABLE_BYTES = 1024 * MB  # unpacked; New York's stop_times.txt has 31 MB
MAX_ARCHIVE_FILES = 1000
SHEET_MARK = ", sheet "  # in a source's name, between a workbook's and its sheet's
_MAX_PACKING_RATIO = 200  # real tables pack about 10 to 1, and bombs about 1,000 to 1
_ALWAYS_SAFE_BYTES = 16 * MB
_ZIP_MAGIC, _XLS_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")  # .xlsx, .xlsb, .ods
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError)


@dataclass(frozen=True)
class Source:
    """One table's bytes, which can be opened any number of times."""

    name: str  # as messages show it
    opener: Callable[[], IO[bytes]]
    max_bytes: int = MAX_TABLE_BYTES

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Yield the unpacked bytes. Damage, or more than `max_bytes`, raises InputError."""
        try:
            raw = self.opener()
        except _DAMAGE as error:
            raise _unreadable(self.name, error) from error
        with raw:
            yield io.BufferedReader(_Metered(raw, self), MB)


class _Metered(io.RawIOBase):
    """Counts what is unpacked, because an archive can lie about its sizes."""

    def __init__(self, raw: IO[bytes], source: Source) -> None:
        self._raw, self._source, self._count = raw, source, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        try:
            data = self._raw.read(len(buffer))
        except _DAMAGE as error:
            raise _unreadable(self._source.name, error) from error
        self._count += len(data)
        if self._count > self._source.max_bytes:
            raise _too_large(self._source.name, self._source.max_bytes)
        buffer[: len(data)] = data
        return len(data)


def file_sources(path: Path, max_bytes: int = MAX_TABLE_BYTES) -> list[Source]:
    """The table in a plain or gzip file, the tables in a zip, or the sheets of a workbook."""
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            magic = file.read(4)
    except OSError as error:
        raise _unreadable(str(path), error) from error
    if magic == _ZIP_MAGIC and not _is_workbook(members := _members(path)):
        return list(_zip_sources(path, max_bytes).values())
    if magic == _ZIP_MAGIC:
        limit = _unpacked_limit(size, min(max_bytes, MAX_TABLE_BYTES))
        if sum(member.file_size for member in members) > limit:
            raise _too_large(path.name, limit)
    if magic in (_ZIP_MAGIC, _XLS_MAGIC):
        return _sheet_sources(path, max_bytes)
    if magic[:2] == b"\x1f\x8b":
        opener = cast("Callable[[], IO[bytes]]", partial(gzip.open, path))
        return [Source(path.name, opener, _unpacked_limit(size, max_bytes))]
    if size > max_bytes:
        raise _too_large(path.name, max_bytes)
    return [Source(path.name, partial(io.FileIO, path), max_bytes)]


def file_source(path: Path) -> Source:
    """The one table in a plain, gzip or zip file. A zip with any other number is an error."""
    sources = file_sources(path)
    if len(sources) != 1:
        raise InputError(f"{path.name} holds {len(sources)} tables. Give the one table itself.")
    return sources[0]


def folder_sources(path: Path) -> Mapping[str, Source]:
    """The tables of a folder or zip, by lower-case name. They may lie in one inner folder."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Give a folder of line tables or a GTFS feed.")
    if path.is_file():
        return _zip_sources(path, MAX_TABLE_BYTES)
    entries = [entry for entry in sorted(path.iterdir()) if not _is_litter(entry.name)]
    if len(entries) == 1 and entries[0].is_dir():
        return folder_sources(entries[0])
    tables = [entry for entry in entries if entry.suffix.lower() in (".csv", ".txt")]
    return {entry.name.lower(): file_source(entry) for entry in tables}


def inner_sources(archive: Source) -> Mapping[str, Source]:
    """The tables of a zip that lies within another, by lower-case name."""
    with archive.open() as stream:
        packed = stream.read()
    return _zip_sources(Path(archive.name), MAX_TABLE_BYTES, packed)


def digest(sources: list[Source]) -> str:
    """A short hash of the files' bytes."""
    combined = hashlib.sha256()
    for source in sources:
        with source.open() as stream:
            while chunk := stream.read(MB):
                combined.update(chunk)
        combined.update(b"\0")
    return combined.hexdigest()[:16]


def _sheet_sources(path: Path, max_bytes: int) -> list[Source]:
    from core.feeds.workbook import sheets_as_csv  # a query never needs its library

    return [
        Source(f"{path.name}{SHEET_MARK}{sheet}", partial(io.BytesIO, table), max_bytes)
        for sheet, table in sheets_as_csv(path).items()
    ]


def _is_workbook(members: list[zipfile.ZipInfo]) -> bool:
    return any(member.filename in _WORKBOOK_PARTS for member in members)


def _open_zip(path: Path, packed: bytes | None) -> zipfile.ZipFile:
    """The zip at `path`. One within another has no file of its own, and comes as `packed`."""
    return zipfile.ZipFile(path if packed is None else io.BytesIO(packed))


def _members(path: Path, packed: bytes | None = None) -> list[zipfile.ZipInfo]:
    try:
        with _open_zip(path, packed) as archive:
            return [
                member
                for member in archive.infolist()
                if not (member.is_dir() or _is_litter(member.filename))
            ]
    except _DAMAGE as error:
        raise _unreadable(path.name, error) from error


def _zip_sources(path: Path, max_bytes: int, packed: bytes | None = None) -> dict[str, Source]:
    members = _members(path, packed)
    if len(members) > MAX_ARCHIVE_FILES:
        raise InputError(f"{path.name} holds more than {MAX_ARCHIVE_FILES} files. Give one feed.")
    if _is_workbook(members):
        raise InputError(f"{path.name} is a workbook. Save each sheet as CSV, in one folder.")
    sources = {}
    for member in members:
        name = PurePosixPath(member.filename.replace("\\", "/")).name
        if name.lower().endswith(".zip"):
            name = member.filename  # inner zips may differ only in their folders
        limit = _unpacked_limit(member.compress_size, max_bytes)
        if member.file_size > limit:
            raise _too_large(f"{name} in {path.name}", limit)
        if name.lower() in sources:
            raise InputError(f"{path.name} holds {name} twice. Keep one and zip it again.")
        opener = partial(_open_member, path, packed, member.filename)
        sources[name.lower()] = Source(name, opener, limit)
    return sources


def _open_member(path: Path, packed: bytes | None, member: str) -> IO[bytes]:
    with _open_zip(path, packed) as archive:  # the member keeps the file open
        return archive.open(member)


def _is_litter(name: str) -> bool:
    """Whether it is a hidden file, such as an operating system leaves in a folder or a zip."""
    return any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)


def _unpacked_limit(packed_bytes: int, max_bytes: int) -> int:
    return min(max_bytes, max(_ALWAYS_SAFE_BYTES, packed_bytes * _MAX_PACKING_RATIO))


def _too_large(name: str, limit: int) -> InputError:
    return InputError(
        f"{name} unpacks to more than its limit of {limit // MB:,} MB. An archive may hold at most "
        f"{_MAX_PACKING_RATIO} times its own size. Unpack it, or cut it down to the metro's rows."
    )


def _unreadable(name: str, error: Exception) -> InputError:
    if isinstance(error, OSError) and error.strerror:
        return InputError(f"Cannot read {name}: {error.strerror}. Check the path.")
    return InputError(f"Cannot unpack {name}: {error}. Download or pack it again.")
