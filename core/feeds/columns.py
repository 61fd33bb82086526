"""Reads a table by the column and in chunks, for files with millions of rows."""

from collections.abc import Callable, Iterator

import pyarrow as pa
from pyarrow import csv

from core.errors import InputError
from core.feeds.source import MB
from core.feeds.table import Table

_CHUNK_BYTES = 8 * MB


def column_chunks(table: Table, on_ragged_row: Callable[[], None]) -> Iterator[dict[str, pa.Array]]:
    """The table's named columns as bytes, in `chunk_encoding(table)`.

    Decoding only a column's distinct values is far quicker than decoding the file.
    """

    def skip(row: csv.InvalidRow) -> str:
        if row.text.strip(f" \t\r\x1a{table.delimiter}"):
            on_ragged_row()
        return "skip"

    names = [str(position) for position in range(table.width)]
    encoding = "utf8" if _is_bytewise(table) else table.encoding
    with table.source.open() as stream:
        try:
            for batch in csv.open_csv(
                stream,
                csv.ReadOptions(
                    column_names=names,
                    skip_rows=table.header_row,
                    block_size=_CHUNK_BYTES,
                    encoding=encoding,
                    use_threads=False,
                ),
                csv.ParseOptions(delimiter=table.delimiter, invalid_row_handler=skip),
                csv.ConvertOptions(column_types=dict.fromkeys(names, pa.binary())),
            ):
                yield {name: batch.column(position) for name, position in table.columns.items()}
        except (pa.ArrowInvalid, UnicodeError) as error:
            if "Empty CSV" not in str(error):
                raise InputError(
                    f"{table.source.name} is damaged or has an unclosed quote. Export it again."
                ) from error


def chunk_encoding(table: Table) -> str:
    return table.encoding if _is_bytewise(table) else "utf-8"


def _is_bytewise(table: Table) -> bool:
    """Whether delimiters can be found without decoding. In GBK, "|" can be half a character."""
    return not table.encoding.startswith(("utf-16", "utf-32")) and table.delimiter != "|"
