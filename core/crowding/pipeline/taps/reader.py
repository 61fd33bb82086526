"""Reads smart-card taps: keeps the metro's rows, and accounts for all the others."""

import re
import secrets
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from core.crowding.pipeline.report import BuildReport
from core.crowding.pipeline.riders import UNKNOWN, Flags
from core.crowding.pipeline.station_names import StationNames
from core.crowding.pipeline.taps.clock_times import to_the_hour
from core.crowding.pipeline.taps.files import tap_chunks
from core.errors import InputError
from core.feeds.cells import tells_day_first, to_date, to_number, to_seconds
from core.network.calendar import DAY_S, DAY_STARTS_S
from core.network.trains import Ints

# One tap. The card is only a keyed hash, and `day` is the service day's ordinal.
TAP = np.dtype(
    [("card", "u8"), ("day", "i4"), ("time_s", "i4"), ("station", "i4"), ("is_entry", "?")]
)

_ENTRY, _EXIT, _OTHER = 1, 0, 2
_METRO = re.compile(r"地铁|轨道|轨交|metro|subway|rail", re.IGNORECASE)
_ENTRY_WORDS = re.compile(r".*[入进]站.*|(tap.?)?(in|on)|entry|enter", re.IGNORECASE)
_EXIT_WORDS = re.compile(r".*出站.*|(tap.?)?(out|off)|exit", re.IGNORECASE)
_STAMP = re.compile(r"(?P<date>.*?\d日?)[ T]+(?P<time>(?:[上下]午 ?)?\d\d?[:：]\d\d.*)")
_WITH_OFFSET = re.compile(r"\d{4}-\d\d-\d\d[ T].*(Z|[-+]\d\d(:?\d\d)?)")
_SHEET_SERIAL = re.compile(r"(?P<days>[3-6]\d{4})[.,](?P<fraction>\d+)")  # 42095.3125
_PADDING = '\ufeff\u200b" \t\xa0\u3000'
_ROUNDED = r"^\d([.,]\d+)?[eE]\+\d+$"  # 2.2E+09 stands for many cards
_UNREADABLE = -(10**9)
_YEARS = range(1990, 2100)


class TapReader:
    """Decodes tap files into TAP records. Card numbers are hashed with a key that is not kept."""

    def __init__(self, names: StationNames, chosen: Mapping[str, str], report: BuildReport) -> None:
        self._names, self._chosen, self._report = names, chosen, report
        # Card numbers are few enough to try them all, so a plain hash would not hide them.
        self._hash_key = secrets.token_hex(8)
        self._table_name = ""
        self._day_first: bool | None = None
        self._decoded: dict[tuple[str, str], int] = {}

    def read(
        self, path: Path, advance: Callable[[float], None] = lambda share: None
    ) -> Iterator[np.ndarray]:
        """The usable taps, a chunk at a time. `advance` is called with each share of the file."""
        self._table_name, share_read = "", 0.0
        for chunk in tap_chunks(path, self._chosen):
            if chunk.table_name != self._table_name:
                self._table_name, self._day_first, self._decoded = chunk.table_name, None, {}
            self._report.drop("wrong number of columns", chunk.ragged_rows)
            yield self._taps(chunk.columns)
            advance(chunk.share_read - share_read)
            share_read = chunk.share_read
        advance(1 - share_read)

    def _taps(self, columns: dict[str, pa.Array]) -> np.ndarray:
        cards = pc.utf8_trim(columns["card"], _PADDING)
        has_card = _flags(pc.not_equal(cards, ""))
        days, times_s = self._moments(columns)
        if "direction" in columns:
            flows = self._decode(columns["direction"], _flow)
        else:
            flows = self._decode(columns["fare"], _flow_by_fare)
        is_metro = flows != _OTHER
        if "mode" in columns:
            is_metro &= self._decode(columns["mode"], _is_metro) == 1
        places = names = pc.dictionary_encode(columns["station"])
        if "line" in columns:
            places = pc.binary_join_element_wise(columns["station"], columns["line"], "\n")
        stations = self._decode(places, self._station)

        kept = has_card | (self._decode(names, bool) == 1)  # skip empty rows
        for reason, is_bad in (
            ("not the metro", ~is_metro),
            ("no card number", ~has_card),
            (
                "card number rounded by a spreadsheet",
                _flags(pc.match_substring_regex(cards, _ROUNDED)),
            ),
            (
                "unreadable date, time or fare",
                (days == _UNREADABLE) | (times_s == _UNREADABLE) | (flows == _UNREADABLE),
            ),
        ):
            self._report.drop(reason, int((kept & is_bad).sum()))
            kept &= ~is_bad
        self._drop_unknown(columns["station"].filter(pa.array(kept & (stations == UNKNOWN))), cards)
        kept &= stations != UNKNOWN

        taps = np.empty(kept.sum(), TAP)
        taps["card"] = pd.util.hash_array(
            cards.filter(pa.array(kept)).to_numpy(zero_copy_only=False),
            hash_key=self._hash_key,
            categorize=False,
        )
        days_on, into_day_s = np.divmod(times_s[kept] - DAY_STARTS_S, DAY_S)
        taps["day"], taps["time_s"] = days[kept] + days_on, into_day_s + DAY_STARTS_S
        taps["station"], taps["is_entry"] = stations[kept], flows[kept] == _ENTRY
        return taps

    def _drop_unknown(self, names: pa.Array, cards: pa.Array) -> None:
        if not len(names):
            return
        self._report.drop("unknown station", len(names))
        names = pc.utf8_trim(names, _PADDING)
        names = pc.if_else(pc.is_in(names, cards.filter(pc.not_equal(cards, ""))), "#", names)
        for counted in pc.value_counts(names).to_pylist():
            self._report.unknown_names[_masked(counted["values"])] += counted["counts"]

    def _moments(self, columns: dict[str, pa.Array]) -> tuple[Ints, Ints]:
        """The ordinal of each row's calendar day, and the seconds since its midnight."""
        hours, past_s = to_the_hour(columns["time"])
        dates = columns.get("date", hours)
        if self._day_first is None:
            distinct = pc.utf8_trim(pc.unique(dates), _PADDING)
            starts = pc.unique(pc.utf8_slice_codeunits(distinct, 0, len("31/12/2015")))
            hints = (tells_day_first(text.partition(" ")[0]) for text in starts.to_pylist())
            self._day_first = next((hint for hint in hints if hint is not None), None)
        hours_s = self._decode(hours, self._time_s)
        times_s = np.where(hours_s == _UNREADABLE, _UNREADABLE, hours_s + past_s)
        return self._decode(dates, self._ordinal), times_s

    def _decode(self, values: pa.Array, convert: Callable[[str], int]) -> Ints:
        """Converts each distinct value once."""
        encoded = pc.dictionary_encode(values)
        results = []
        for value in encoded.dictionary.to_pylist():
            key = convert.__name__, value
            if key not in self._decoded:
                try:
                    self._decoded[key] = convert(value.strip(_PADDING))
                except InputError:
                    raise
                except (ValueError, OverflowError):
                    self._decoded[key] = _UNREADABLE
            results.append(self._decoded[key])
        return np.asarray(np.array(results, dtype=np.int64)[encoded.indices.to_numpy()])

    def _station(self, text: str) -> int:
        name, _, line = text.partition("\n")
        stations = self._names.stations(name.strip(_PADDING), line.strip(_PADDING))
        return stations[0] if stations else UNKNOWN

    def _time_s(self, text: str) -> int:
        return to_seconds(self._date_and_time(text)[1])

    def _ordinal(self, text: str) -> int:
        text = self._date_and_time(text)[0]
        day = to_date(text, day_first=bool(self._day_first))
        if self._day_first is None and day != to_date(text, day_first=True):
            raise InputError(
                f"{self._table_name}: the date {text} could be day or month first. Write dates as "
                "year-month-day."
            )
        # Exports write a missing date as the earliest or latest date that they can hold.
        return day.toordinal() if day.year in _YEARS else _UNREADABLE

    def _date_and_time(self, text: str) -> tuple[str, str]:
        """A cell's date text and time text. A cell with only one of them is returned as both."""
        if _WITH_OFFSET.fullmatch(text):
            moment = datetime.fromisoformat(text).astimezone(self._names.network.timezone)
            return moment.date().isoformat(), f"{moment:%H:%M:%S}"
        if serial := _SHEET_SERIAL.fullmatch(text):
            return serial["days"], f"0.{serial['fraction']}000"
        match = _STAMP.fullmatch(text)
        return (match["date"], match["time"]) if match else (text, text)


def _flags(values: pa.Array) -> Flags:
    return np.asarray(values.to_numpy(zero_copy_only=False))


def _is_metro(mode: str) -> bool:
    return _METRO.search(mode) is not None


def _flow(direction: str) -> int:
    if _ENTRY_WORDS.fullmatch(direction):
        return _ENTRY
    return _EXIT if _EXIT_WORDS.fullmatch(direction) else _OTHER


def _flow_by_fare(fare: str) -> int:
    return _ENTRY if to_number(fare.strip("¥￥元 ")) == 0 else _EXIT


def _masked(name: str) -> str:
    """The name with anything like a card number hidden.

    A shifted row or a wrong --column could put a card's number where the station should be.
    """
    name = re.sub(r"[A-Za-z\d]*(?:\d[-A-Za-z ]*){4,}", "#", name[:60])
    return re.sub(r"\b([A-Z]{3})[A-Z\d]{5,}\b", r"\1#", name) or "(blank)"
