"""The one reader for every table, however it was saved."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from itertools import islice
from typing import IO, TypeAlias, TypeVar

from core.errors import InputError
from core.feeds.cells import (
    NO,
    YES,
    plain_id,
    points_could_group,
    tells_day_first,
    to_date,
    to_number,
    to_seconds,
)
from core.feeds.encoding import detect_encoding
from core.feeds.source import MB, Source

MAX_ROWS = 10_000_000  # New York's stop_times.txt has 550,000
MAX_LINE_CHARS = MB
_HEADER_WITHIN_ROWS = 30
_DELIMITERS = ",;\t|"
_FORMULA_STARTS = ("=", "+", "-", "@")

T = TypeVar("T")
Headers: TypeAlias = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Table:
    """A delimited text file whose layout is known. Its rows are read afresh on each pass."""

    source: Source
    encoding: str
    delimiter: str
    header_row: int  # counted from 1; 0 if the table has none
    columns: Mapping[str, int]  # the position of each, by normalised name
    width: int
    # What to pass a column's cells through as they are read, after the column's position.
    corrections: Sequence[tuple[int, Callable[[str], str]]] = ()

    def rows(self) -> Iterator["Row"]:
        """Each row below the header that is not blank."""
        for number, cells in self.records():
            yield Row(self, number, cells)

    def records(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that holds anything, with its number as a spreadsheet would show it."""
        with text_lines(self.source, self.encoding) as lines:
            reader = csv.reader(
                lines, delimiter=self.delimiter, skipinitialspace=True, strict=False
            )
            number = 0
            try:
                for number, cells in enumerate(reader, start=1):
                    if number > MAX_ROWS:
                        raise InputError(
                            f"{self.source.name} has more than {MAX_ROWS:,} rows. "
                            "Cut it down to the metro's rows."
                        )
                    if number > self.header_row and "".join(cells).strip():
                        for position, correct in self.corrections:
                            if position < len(cells):
                                cells[position] = correct(cells[position])
                        yield number, cells
            except csv.Error as error:
                raise InputError(
                    f"{self.source.name}, row {number + 1}: {error}. Look for an unclosed quote."
                ) from error

    @cached_property
    def has_decimal_points(self) -> bool:
        """Whether any cell has a point that must be a decimal point, not a thousands separator."""
        cells = (cell.strip() for _, cells in self.records() for cell in cells)
        return any(
            re.fullmatch(r"-?\d*\.\d+", cell) and not points_could_group(cell) for cell in cells
        )

    @cached_property
    def day_first(self) -> bool | None:
        """Whether dates put the day first, if any cell shows it."""
        cells = (cell.strip() for _, cells in self.records() for cell in cells)
        return next((hint for hint in map(tells_day_first, cells) if hint is not None), None)


@dataclass(frozen=True, slots=True)
class Row:
    """One row's cells, read by column name. A bad cell raises an InputError that locates it."""

    table: Table
    number: int
    cells: list[str]

    def get(self, column: str) -> str:
        """The cell's text, or "" where it or its column is missing."""
        position = self.table.columns.get(column, len(self.cells))
        text = self.cells[position].strip() if position < len(self.cells) else ""
        return text[1:] if text[:1] == "'" and text[1:2] in _FORMULA_STARTS else text

    def text(self, column: str) -> str:
        """The cell's text, which must not be empty."""
        if not (text := self.get(column)):
            raise self.error(f"{column} is empty. Fill it in.")
        return text

    def real(self, column: str, least: float, most: float) -> float:
        """The cell as a number from `least` to `most`, both included."""
        text = self.get(column)
        if (
            self.table.delimiter == ";"
            and points_could_group(text)
            and not self.table.has_decimal_points
        ):
            grouped = float(text.replace(".", ""))
            if least <= grouped <= most:
                return grouped
        number = self.parse(column, partial(to_number, decimal_comma=self.table.delimiter == ";"))
        if not least <= number <= most:
            raise self.bad(column, f"is out of range. Use {least:g} to {most:g}")
        return number

    def whole(self, column: str, least: int, most: int, default: int | None = None) -> int:
        """The cell as an integer from `least` to `most`. If empty, `default` where there is one."""
        if default is not None and not self.get(column):
            return default
        number = self.real(column, least, most)
        if number != int(number):
            raise self.bad(column, "is not a whole number")
        return int(number)

    def seconds(self, column: str) -> int:
        """The cell's clock time, such as 07:30 or 24:10:00, in seconds."""
        return self.parse(column, to_seconds)

    def date(self, column: str) -> date:
        """The cell as a date. The table's other dates settle whether the day comes first."""
        try:
            return to_date(self.get(column))
        except ValueError:
            return self.parse(column, partial(to_date, day_first=self.table.day_first))

    def yes_or_no(self, column: str) -> bool | None:
        """None for an empty cell, which means that it is not known."""
        text = plain_id(self.get(column).casefold())
        if text in ("", "unknown"):
            return None
        if text not in (*YES, *NO):
            raise self.bad(column, "is not yes or no. Leave it empty if it is not known")
        return text in YES

    def is_set(self, column: str) -> bool:
        """Whether the cell is 1, or another way to say yes. Anything else is no."""
        return plain_id(self.get(column).casefold()) in YES

    def translations(self, column: str) -> dict[str, str]:
        """By language code, from the columns beside that one: name_en for name."""
        beside = (name for name in self.table.columns if name[:-2] == f"{column}_")
        return {
            name[-2:]: text for name in beside if name[-2:].isalpha() and (text := self.get(name))
        }

    def lookup(self, column: str, known: Mapping[str, T], listed_in: str) -> T:
        """The entry of `known` that the cell names. `listed_in` tells the user where to add it."""
        try:
            return known[self.text(column)]
        except KeyError:
            raise self.bad(column, f"is not in {listed_in}. Add it there or correct it") from None

    def parse(self, column: str, convert: Callable[[str], T]) -> T:
        """The cell passed through `convert`, whose ValueError becomes the `fault` of `bad`."""
        text = self.text(column)
        try:
            return convert(text)
        except ValueError as error:
            raise self.bad(column, str(error)) from None

    def bad(self, column: str, fault: str) -> InputError:
        """An error to raise, worded as "<column> is <value>, which <fault>"."""
        return self.error(f"{column} is {self.get(column)[:60]!r}, which {fault}.")

    def error(self, message: str) -> InputError:
        """An error to raise, with this row's file and number before the message."""
        return InputError(f"{self.place}: {message}")

    @property
    def place(self) -> str:
        """The file and row number, for messages: "stops.txt, row 12"."""
        return f"{self.table.source.name}, row {self.number}"


def open_table(source: Source, required: Sequence[str]) -> Table:
    """The table under the header that has the required columns."""
    return find_table(source, {column: (column,) for column in required})


def find_table(source: Source, required: Headers, optional: Headers | None = None) -> Table:
    """As `open_table`, where a column may go by any of several headers."""
    missing = list(required)
    for table in possible_headers(source):
        positions = {
            column: table.columns[header]
            for column, headers in {**(optional or {}), **required}.items()
            for header in reversed(headers)
            if header in table.columns
        }
        missing = min(missing, [column for column in required if column not in positions], key=len)
        if not missing:
            return replace(table, columns={**table.columns, **positions})
    raise InputError(
        f"{source.name} has no column named {', '.join(missing)}. "
        f"Its header needs {', '.join(required)}."
    )


def possible_headers(source: Source) -> Iterator[Table]:
    """The table as it would be with each early row as its header, under each delimiter."""
    encoding = detect_encoding(source)
    with text_lines(source, encoding) as lines:
        top = list(islice(lines, _HEADER_WITHIN_ROWS))
    for number, line in enumerate(top, start=1):
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:
                continue
            columns = {
                column_key(cell): position for position, cell in reversed(list(enumerate(cells)))
            }
            yield Table(source, encoding, delimiter, number, columns, len(cells))


def column_key(header: str) -> str:
    """A header in the form used for matching: "Stop ID" and "stop-id" are both "stop_id"."""
    return re.sub(r"[\s_-]+", "_", header.strip('\ufeff\u200b" \t\xa0\u3000').casefold())


@contextmanager
def text_lines(source: Source, encoding: str) -> Iterator[Iterator[str]]:
    """The file's lines, with their endings."""

    def checked(text: IO[str]) -> Iterator[str]:
        try:
            for line in bounded_lines(text):
                if line is None:
                    raise InputError(f"{source.name} has a line over 1 MB long. Is it a table?")
                yield line
        except UnicodeError:
            raise InputError(
                f"{source.name} starts as {encoding} but does not go on so. Save it as UTF-8."
            ) from None

    with source.open() as stream:
        yield checked(io.TextIOWrapper(stream, encoding, newline=""))


def bounded_lines(text: IO[str]) -> Iterator[str | None]:
    """Each line with its ending, or None for one that is too long, which is skipped piecemeal."""
    while line := text.readline(MAX_LINE_CHARS + len("\r\n")):
        if len(line) > MAX_LINE_CHARS and len(line.rstrip("\r\n")) > MAX_LINE_CHARS:
            yield None
            while line and not line.endswith(("\n", "\r")):
                line = text.readline(MAX_LINE_CHARS)
            continue
        if not line.isascii():  # macOS may store accents apart from their letters
            line = unicodedata.normalize("NFC", line).replace("\xa0", " ")
        yield line.removesuffix("\x1a")  # DOS programs end a file with this


def as_text(cell: str) -> str:
    """Guard a cell that a spreadsheet would run as a formula. `Row.get` takes the guard off."""
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
