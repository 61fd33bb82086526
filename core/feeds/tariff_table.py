"""Reads fares.csv, which holds a network's tariffs. docs/fares.md describes the format."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise

from core.fares.by_distance import ORDINARY
from core.fares.tariff import Bands, Rate, Tariff
from core.feeds.table import Row
from core.network.infrastructure import Line

_MAX_KM = 5_000
_MAX_FARE = 10_000_000
_KINDS = ("up_to_km", "each_km", "per_km")


class TariffReader:
    """Takes the rows of fares.csv. Those of one line and first day make a tariff."""

    def __init__(self, lines: Mapping[str, Line]) -> None:
        self._lines = lines
        self.currency = ""
        self._bands: dict[tuple[str, date], dict[int, tuple[Decimal, Row]]] = defaultdict(dict)
        self._beyond: dict[tuple[str, date], Row] = {}

    def add(self, row: Row) -> None:
        """Take a band, or the one row of a tariff that prices any distance past its bands."""
        line = row.lookup("line_id", self._lines, "lines.csv") if row.get("line_id") else None
        first_day = row.date("start_date") if row.get("start_date") else date.min
        key = line.id if line else ORDINARY, first_day
        currency = row.parse("currency", _currency)
        self.currency = self.currency or currency
        if currency != self.currency:
            raise row.bad("currency", f"differs from the {self.currency} above. Use one currency")
        if sum(bool(row.get(kind)) for kind in _KINDS) > 1:
            raise row.error("Give only one of up_to_km, each_km and per_km in a row.")
        fare = _money(row, "fare")
        if row.get("up_to_km"):
            if (edge_m := _metres(row, "up_to_km")) in self._bands[key]:
                raise row.bad("up_to_km", "an earlier row of this tariff has too. Remove one")
            self._bands[key][edge_m] = fare, row
        elif self._beyond.setdefault(key, row) is not row:
            raise row.error(
                f"Row {self._beyond[key].number} of this tariff has no up_to_km either. "
                "Give one of them an up_to_km, or a start_date of its own."
            )

    def finish(self) -> dict[str, list[tuple[date, Tariff]]]:
        """Each line's tariffs, the latest first. Raises InputError for one that is incomplete."""
        tariffs = defaultdict(list)
        for group, first_day in sorted({*self._bands, *self._beyond}, reverse=True):
            tariffs[group].append((first_day, self._tariff((group, first_day))))
        return dict(tariffs)

    def _tariff(self, key: tuple[str, date]) -> Tariff:
        edges_m, beyond = sorted(self._bands[key]), self._beyond.get(key)
        bands = [self._bands[key][edge_m] for edge_m in edges_m]
        if beyond is None:
            raise bands[-1][1].error(
                "No row prices a longer trip than this. Add one without up_to_km."
            )
        fare = _money(beyond, "fare")
        if beyond.get("per_km"):
            if bands:
                raise beyond.error("A tariff with per_km has no bands. Remove its other rows.")
            round_to = _money(beyond, "round_to", 0.001) if beyond.get("round_to") else Decimal(1)
            return Rate(_money(beyond, "per_km"), round_to, fare)
        step_m = _metres(beyond, "each_km") if beyond.get("each_km") else 0
        if step_m and not bands:
            raise beyond.error("each_km counts on from a band. Add a row with up_to_km.")
        rising = bands if step_m else [*bands, (fare, beyond)]
        for (shorter, _), (longer, row) in pairwise(rising):
            if longer < shorter:
                raise row.bad("fare", f"is less than the {shorter} of a shorter trip")
        return Bands(tuple(edges_m), (*(amount for amount, _ in bands), fare), step_m)


def _currency(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise ValueError("is not a currency. Use a code such as CNY")
    return text.upper()


def _money(row: Row, column: str, least: float = 0) -> Decimal:
    return Decimal(f"{row.real(column, least, _MAX_FARE):.12g}")


def _metres(row: Row, column: str) -> int:
    return round(1000 * row.real(column, 0.001, _MAX_KM))
