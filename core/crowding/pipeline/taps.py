"""Reads smart-card taps: keeps the metro's rows, and accounts for all the others."""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as parquet

from core.crowding.pipeline.report import Report
from core.crowding.pipeline.riders import UNKNOWN
from core.crowding.pipeline.station_names import StationNames
from core.crowding.pipeline.tap_layout import no_columns, tap_columns, tap_table
from core.errors import InputError
from core.feeds.cells import tells_day_first, to_date, to_number, to_seconds
from core.feeds.columns import chunk_encoding, column_chunks
from core.feeds.source import MB, file_sources
from core.feeds.table import column_key
from core.network.calendar import DAY_S, DAY_TURNS_S
from core.network.model import Ints

MAX_TAP_FILE_BYTES = 16 * 1024 * MB  # unpacked; a SODA day has about 1 GB
# One tap. The card is only a hash, and `day` is the service day's ordinal.
TAP = np.dtype(
    [("card", "u8"), ("day", "i4"), ("time_s", "i4"), ("station", "i4"), ("is_entry", "?")]
)

_ENTRY, _EXIT, _OTHER = 1, 0, 2
_METRO = re.compile(r"地铁|轨道|轨交|metro|subway|rail", re.IGNORECASE)
_ENTRY_WORDS = re.compile(r".*[入进]站.*|(tap.?)?(in|on)|entry|enter", re.IGNORECASE)
_EXIT_WORDS = re.compile(r".*出站.*|(tap.?)?(out|off)|exit", re.IGNORECASE)
_STAMP = re.compile(r"(?:(\S*\d{4}\S*?|\d\d?[/.]\d\d?[/.]\d\d)[ T]+)?(.*?)")
_UNREADABLE = -(10**9)
_PARQUET_ROWS = 250_000


class TapReader:
    def __init__(self, names: StationNames, chosen: Mapping[str, str], report: Report) -> None:
        self._names, self._chosen, self._report = names, chosen, report
        self._day_first: bool | None = None
        self._decoded: dict[tuple[str, bytes], int] = {}
        self._file = self._encoding = ""

    def read(self, path: Path) -> Iterator[np.ndarray]:
        """The usable taps, a chunk at a time."""
        sources = file_sources(path, MAX_TAP_FILE_BYTES)
        with path.open("rb") as file:
            is_parquet = file.read(4) == b"PAR1"
        for source in sources:
            self._file, self._day_first, self._decoded = source.name, None, {}
            if is_parquet:
                self._encoding, chunks = "utf-8", self._parquet_chunks(path)
            else:
                table = tap_table(source, self._chosen)
                self._encoding = chunk_encoding(table)
                chunks = column_chunks(table, partial(self._report.drop, "wrong number of columns"))
            yield from map(self._taps, chunks)

    def _parquet_chunks(self, path: Path) -> Iterator[dict[str, pa.Array]]:
        try:
            file = parquet.ParquetFile(path)
            headers = {column_key(name): at for at, name in enumerate(file.schema_arrow.names)}
            columns = tap_columns(headers, self._chosen)
            if columns is None or max(columns.values()) >= len(headers):
                raise no_columns(path.name)
            for batch in file.iter_batches(_PARQUET_ROWS):
                yield {role: _as_bytes(batch.column(at)) for role, at in columns.items()}
        except pa.ArrowException as error:
            raise InputError(f"{path.name} is not whole Parquet. Export it again.") from error

    def _taps(self, chunk: dict[str, pa.Array]) -> np.ndarray:
        def decoded(
            role: str, convert: Callable[[str], int], values: pa.Array | None = None
        ) -> Ints:
            return self._decode(role, chunk[role] if values is None else values, convert)

        cards = pc.dictionary_encode(chunk["card"])
        card_names = pc.ascii_trim_whitespace(cards.dictionary.view(pa.string())).view(pa.binary())
        is_blank = pc.binary_length(card_names).to_numpy()[cards.indices.to_numpy()] == 0
        times_s = decoded("time", self._time_s)
        days = (
            decoded("date", self._ordinal)
            if "date" in chunk
            else decoded("stamp", self._stamp_ordinal, chunk["time"])
        )
        ways = decoded("direction", _way) if "direction" in chunk else decoded("fare", _way_by_fare)
        is_metro = ways != _OTHER
        if "mode" in chunk:
            is_metro &= decoded("mode", lambda text: bool(_METRO.search(text))) == 1
        places = chunk["station"]
        if "line" in chunk:
            places = pc.binary_join_element_wise(places, chunk["line"], b"\n")
        stations = decoded("station", self._station, places)

        kept = ~(
            is_blank & (decoded("has_time", bool, chunk["time"]) == 0)
        )  # an empty row is no row
        for reason, is_bad in (
            ("not the metro", ~is_metro),
            ("no card number", is_blank),
            (
                "unreadable date, time or fare",
                (days == _UNREADABLE) | (times_s == _UNREADABLE) | (ways == _UNREADABLE),
            ),
            ("unknown station", stations == UNKNOWN),
        ):
            dropped = kept & is_bad
            self._report.drop(reason, int(dropped.sum()))
            kept &= ~is_bad
        for counted in pc.value_counts(chunk["station"].filter(pa.array(dropped))).to_pylist():
            self._report.unknown_names[_without_numbers(self._text(counted["values"]))] += counted[
                "counts"
            ]

        taps = np.empty(kept.sum(), TAP)
        hashes = pd.util.hash_array(card_names.to_numpy(zero_copy_only=False), categorize=False)
        taps["card"] = hashes[cards.indices.to_numpy()[kept]]
        days_on, taps["time_s"] = np.divmod(times_s[kept] - DAY_TURNS_S, DAY_S)
        taps["time_s"] += DAY_TURNS_S
        taps["day"], taps["station"], taps["is_entry"] = (
            days[kept] + days_on,
            stations[kept],
            ways[kept] == _ENTRY,
        )
        return taps

    def _decode(self, role: str, values: pa.Array, convert: Callable[[str], int]) -> Ints:
        """Converts each distinct value once."""
        encoded = pc.dictionary_encode(values)
        distinct = encoded.dictionary.to_pylist()
        if role in ("date", "stamp") and self._day_first is None:
            told = (tells_day_first(self._text(value).split(" ")[0]) for value in distinct)
            self._day_first = next((each for each in told if each is not None), None)
        for value in distinct:
            if (role, value) not in self._decoded:
                try:
                    self._decoded[role, value] = convert(self._text(value))
                except InputError:
                    raise
                except ValueError:
                    self._decoded[role, value] = _UNREADABLE
        results = np.array([self._decoded[role, value] for value in distinct], dtype=np.int64)
        return np.asarray(results[encoded.indices.to_numpy()])

    def _text(self, value: bytes) -> str:
        return value.decode(self._encoding, "replace").strip('\ufeff" \t\xa0\u3000')

    def _station(self, text: str) -> int:
        name, _, line = text.partition("\n")
        found = self._names.stations(name, line.strip())
        return found[0] if found else UNKNOWN

    def _time_s(self, text: str) -> int:
        return to_seconds(_split_stamp(text)[1])

    def _stamp_ordinal(self, text: str) -> int:
        return self._ordinal(_split_stamp(text)[0])

    def _ordinal(self, text: str) -> int:
        day: date = to_date(text, day_first=bool(self._day_first))
        if self._day_first is None and day != to_date(text, day_first=True):
            raise InputError(
                f"{self._file}: the date {text} could be day or month first. Write dates as "
                "year-month-day."
            )
        return day.toordinal()


def _split_stamp(text: str) -> tuple[str, str]:
    match = _STAMP.fullmatch(text)
    return (match[1] or "", match[2]) if match else ("", text)


def _way(direction: str) -> int:
    return (
        _ENTRY
        if _ENTRY_WORDS.fullmatch(direction)
        else _EXIT
        if _EXIT_WORDS.fullmatch(direction)
        else _OTHER
    )


def _way_by_fare(fare: str) -> int:
    return _ENTRY if to_number(fare.lstrip("¥￥")) == 0 else _EXIT


def _as_bytes(values: pa.Array) -> pa.Array:
    return values.cast(pa.string()).fill_null("").cast(pa.binary())


def _without_numbers(name: str) -> str:
    """A shifted row could put a card's number where the station should be."""
    return re.sub(r"\d{5,}", "#", name)[:60] or "(blank)"
