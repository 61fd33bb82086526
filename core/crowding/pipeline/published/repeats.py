"""Settles rows for the same place, day and time: parts, totals, copies or other years."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from core.crowding.pipeline.published.observations import ObservationArrays, ObservationStore
from core.crowding.pipeline.published.periods import Period, names_day, to_month
from core.crowding.pipeline.published.sums import could_include, is_sum
from core.crowding.pipeline.published.table import PublishedTable
from core.crowding.pipeline.published.vocabulary import (
    folded,
    says_all,
    says_part,
    says_period,
    says_total,
)
from core.crowding.pipeline.report import BuildReport
from core.crowding.pipeline.riders import Flags
from core.network.trains import Ints

Key = TypeVar("Key", bound=Hashable)

_YEAR = re.compile(r"(?:[fc]y ?\d\d(?:\d\d)?|(?:19|20)\d\d)(?:[-/–]\d{2,4})?(?:年度?|년)?")
_MOST_CODES = 30  # a column with more different numbers holds figures, or numbers the rows
_COPIED_SHARE = 0.9
_FEWEST_SUMS = 3
_VALUES_LISTED = 6


class _Category(NamedTuple):
    """A column that has no role, and may tell rows apart."""

    name: str
    texts: Sequence[str]
    by_row: Ints  # positions in `texts`, by the row's number

    def described(self, rows: Ints) -> str:
        """Its name, and its texts in these rows."""
        texts = [self.texts[at][:30] or "blank" for at in np.unique(self.by_row[rows])]
        more = ", ..." if len(texts) > _VALUES_LISTED else ""
        return f"{self.name!r} ({', '.join(texts[:_VALUES_LISTED])}{more})"


def each_rider_once(
    table: PublishedTable, store: ObservationStore[Key], report: BuildReport
) -> list[tuple[Period, ObservationArrays]]:
    """Each period's observations, of which those with one key and time rightly add up."""
    periods = list(store.by_period())
    if not any(arrays.has_repeats for _, arrays in periods):
        return periods
    repeats = _Repeats(table, report)
    apart = [one for period, arrays in periods for one in repeats.by_year(period, arrays)]
    read = [arrays for _, arrays in apart]
    single = [repeats.without_copies(arrays) for arrays in read]
    whole = [repeats.without_parts(arrays) for arrays in single]
    for reason, before, after in (("a copy", read, single), ("part of a total", single, whole)):
        report.drop_used(reason, _row_count(before) - _row_count(after))
    repeats.note_added(whole)
    return [(period, arrays) for (period, _), arrays in zip(apart, whole, strict=True)]


class _Repeats:
    """The steps for one table. Each says in the report what it did."""

    def __init__(self, table: PublishedTable, report: BuildReport) -> None:
        self._name, self._report = table.name, report
        self._categories = _categories(table)

    def by_year(
        self, period: Period, arrays: ObservationArrays
    ) -> Iterator[tuple[Period, ObservationArrays]]:
        """Years, quarters and the like are different days, and not parts of one."""
        dated = [one for one in self._telling(arrays) if _names_periods(one)]
        if not dated:
            yield period, arrays
            return
        self._report.assume(
            f"{self._name} has figures for each {_listed(dated, arrays.rows)}. They are averaged, "
            "as days of a kind are. To use one alone, remove the others' rows."
        )
        groups = _groups(*(one.by_row[arrays.rows] for one in dated))
        for group in range(groups.max() + 1):
            own = arrays.where(groups == group)
            texts = [one.texts[one.by_row[own.rows[0]]] for one in dated]
            yield period._replace(name=" ".join([period.name, *texts])), own

    def without_copies(self, arrays: ObservationArrays) -> ObservationArrays:
        """Gates agree now and then. Copies agree nearly always."""
        alike = self._groups(arrays, self._categories)
        copies = _groups(alike, np.unique(arrays.values, return_inverse=True)[1])
        is_repeated = (np.bincount(alike)[alike] > 1) & (arrays.values > 0)
        # Two columns of one row are no copy.
        in_row = _groups(copies, arrays.rows)
        is_copied = np.bincount(copies)[copies] > np.bincount(in_row)[in_row]
        if not is_repeated.any() or is_copied[is_repeated].mean() < _COPIED_SHARE:
            return arrays
        self._report.warn(
            f"{self._name} has rows that repeat others exactly. Each was read once. If they count "
            "different riders, add a column that tells them apart, such as the gate."
        )
        first_rows = arrays.rows[np.unique(copies, return_index=True)[1]]
        return arrays.where(arrays.rows == first_rows[copies])

    def without_parts(self, arrays: ObservationArrays) -> ObservationArrays:
        """Where there is a row for the total, the others are left out."""
        telling = self._telling(arrays)
        for category in telling:
            own = category.by_row[arrays.rows]
            # A column that follows this one, as a code does a name, must not part its rows.
            others = [
                other
                for other in telling
                if _groups(own, other.by_row[arrays.rows]).max() >= len(np.unique(own))
            ]
            groups = self._groups(arrays, others)
            for at in np.unique(own)[:_MOST_CODES]:
                if _is_total(category.texts[at], own == at, groups, arrays):
                    self._report.assume(
                        f"In {self._name}, the rows whose {category.name!r} is "
                        f"{category.texts[at]!r} are the total of the others, and only they count."
                    )
                    arrays = arrays.where((own == at) | ~np.isin(groups, groups[own == at]))
                    break
            else:  # a total that falls short of the others is not one more part
                totals = [at for at, text in enumerate(category.texts) if says_total(text)]
                is_total = np.isin(own, totals)
                arrays = arrays.where(~(is_total & np.isin(groups, groups[~is_total])))
        return arrays

    def note_added(self, periods: Sequence[ObservationArrays]) -> None:
        """Say which rows are left to add up."""
        telling = {one.name: one for arrays in periods for one in self._telling(arrays)}
        repeated = [arrays.rows[_is_in_several_rows(arrays)] for arrays in periods]
        rows = np.unique(np.concatenate(repeated))
        start = f"Rows of {self._name} with the same station, day and time add up"
        cure = "If they are different days, give --column date=HEADER."
        if telling:
            self._report.assume(f"{start}, over {_listed(telling.values(), rows)}. {cure}")
        elif len(rows):
            is_wholesale = any(
                2 * len(own) > len(arrays.rows)
                for own, arrays in zip(repeated, periods, strict=True)
            )
            (self._report.warn if is_wholesale else self._report.assume)(
                f"{start}, as for gates or fares, though no column tells them apart. The first is "
                f"row {rows[0]}. {cure}"
            )

    def _telling(self, arrays: ObservationArrays) -> list[_Category]:
        """The columns that differ between rows for one key and time."""
        cells = self._groups(arrays, [])
        return [one for one in self._categories if self._groups(arrays, [one]).max() > cells.max()]

    @staticmethod
    def _groups(arrays: ObservationArrays, categories: Sequence[_Category]) -> Ints:
        return _groups(arrays.keys, arrays.spans, *(one.by_row[arrays.rows] for one in categories))


def _categories(table: PublishedTable) -> list[_Category]:
    layout = table.layout
    read = {at for role, at in layout.table.columns.items() if role != "year"}
    texts: dict[int, dict[str, int]] = {
        at: {} for at, name in enumerate(layout.header) if at not in read and not says_total(name)
    }
    numbers, codes = [], []
    for row in table.filled_rows():
        cells = row.cells + [""] * (len(layout.header) - len(row.cells))
        numbers.append(row.number)
        codes.append([seen.setdefault(cells[at].strip(), len(seen)) for at, seen in texts.items()])
    by_row = np.zeros((numbers[-1] + 1, len(texts)), dtype=np.int64)
    by_row[numbers] = codes
    return [
        _Category(layout.header[at] or f"column {at + 1}", list(seen), column)
        for (at, seen), column in zip(texts.items(), by_row.T, strict=True)
        if says_part(layout.header[at])
        or sum(bool(re.fullmatch(r"[\d., %]+", text)) for text in seen) <= _MOST_CODES
    ]


def _names_periods(category: _Category) -> bool:
    texts = [folded(text) for text in category.texts if text and text != category.name]
    dated = [text for text in texts if _YEAR.fullmatch(text) or to_month(text) or names_day(text)]
    return not says_part(category.name) and (
        says_period(category.name) or 2 * len(dated) > len(texts)
    )


def _is_total(text: str, is_own: Flags, groups: Ints, arrays: ObservationArrays) -> bool:
    """By its figures. With words such as "all tickets", it need only be large enough."""
    sums = np.array([np.bincount(groups, arrays.values * flags) for flags in (is_own, ~is_own)])
    own_count, other_count = (np.bincount(groups, flags) for flags in (is_own, ~is_own))
    is_shared = (own_count > 0) & (other_count > 0)
    own, others = sums[:, is_shared]
    if says_all(text) or says_total(text):
        return bool(is_shared.any()) and could_include(own, others)
    are_several = other_count[is_shared] > own_count[is_shared]
    return are_several.sum() >= _FEWEST_SUMS and is_sum(own, others)


def _is_in_several_rows(arrays: ObservationArrays) -> Flags:
    cells = _groups(arrays.keys, arrays.spans)
    in_row = _groups(cells, arrays.rows)
    return np.asarray(np.bincount(cells)[cells] > np.bincount(in_row)[in_row])


def _groups(*columns: Ints) -> Ints:
    """A number from 0 for each different combination."""
    groups = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        groups = np.unique(groups * (column.max() + 1) + column, return_inverse=True)[1]
    return groups


def _listed(categories: Iterable[_Category], rows: Ints) -> str:
    return " and ".join(category.described(rows) for category in categories)


def _row_count(periods: Sequence[ObservationArrays]) -> int:
    return len(np.unique(np.concatenate([arrays.rows for arrays in periods])))
