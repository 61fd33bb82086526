"""Reads a table by the column and in chunks, for files with millions of rows."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, NamedTuple

import pyarrow as pa
from pyarrow import csv as arrow_csv

from core.errors import InputError
from core.feeds.source import MB
from core.feeds.table import MAX_LINE_CHARS, Table

_CHUNK_CHARS = 8 * MB


class Chunk(NamedTuple):
    """About 8 MB of a table's rows, held by column."""

    columns: dict[str, pa.Array]  # of text, as it stands between the delimiters
    ragged_rows: int  # left out, because their cells do not line up with the columns
    end: int  # how many of the table's bytes have been read


def column_chunks(table: Table) -> Iterator[Chunk]:
    """The table in chunks. A damaged byte or quote loses at most its own row, never the file."""
    with table.source.open() as stream:
        counted = _Counted(stream)
        text = io.TextIOWrapper(io.BufferedReader(counted, MB), table.encoding, errors="replace")
        for _ in range(table.header_row):
            text.readline()
        while lines := text.read(_CHUNK_CHARS):
            rest = text.readline(MAX_LINE_CHARS)
            if len(rest) == MAX_LINE_CHARS:
                raise InputError(f"{table.source.name} has a line over 1 MB long. Is it a table?")
            # DOS programs end a file with \x1a.
            data = (lines + rest).removesuffix("\x1a").encode() + b"\n"
            yield Chunk(*_parse(data, table), counted.count)


class _Counted(io.RawIOBase):
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.count = stream, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self.count += len(data)
        return len(data)


def _parse(data: bytes, table: Table) -> tuple[dict[str, pa.Array], int]:
    """Arrow takes the regular lines, and the few others are mended or counted one by one."""
    odd_lines: list[str] = []
    if b'"' in data:
        # An unclosed quote would swallow the lines after it.
        lines = data.split(b"\n")
        odd_lines = [line.decode() for line in lines if line.count(b'"') % 2]
        data = b"\n".join(line for line in lines if not line.count(b'"') % 2)

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd_lines.extend(row.text.split("\n"))
        return "skip"

    names = [str(position) for position in range(table.width)]
    regular = arrow_csv.read_csv(
        pa.BufferReader(data + b"\n"),
        arrow_csv.ReadOptions(column_names=names, block_size=len(data) + 2, use_threads=False),
        arrow_csv.ParseOptions(delimiter=table.delimiter, invalid_row_handler=set_aside),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    odd_lines = [line for line in odd_lines if line.strip(f' \t"{table.delimiter}')]
    mended = [cells for line in odd_lines if (cells := _mended(line, table))]
    columns = {
        name: pa.concat_arrays(
            [
                *regular.column(position).chunks,
                pa.array([cells[position] for cells in mended], pa.string()),
            ]
        )
        for name, position in table.columns.items()
    }
    return columns, len(odd_lines) - len(mended)


def _mended(line: str, table: Table) -> list[str] | None:
    """The cells of a line that only lacks unused ones at its end, or has empty ones there."""
    with suppress(csv.Error):
        cells = next(csv.reader([line], delimiter=table.delimiter, skipinitialspace=True))
        if len(cells) > max(table.columns.values()) and not "".join(cells[table.width :]).strip():
            return cells
    return None
