"""A day's demand, rider by rider. Both taps and counts are converted to this form."""

from dataclasses import dataclass, fields
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.network.trains import Ints

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Small: TypeAlias = NDArray[np.int32]  # for columns with millions of rows

UNKNOWN = -1
_PACKED_BITS = 63


@dataclass(frozen=True)
class Riders:
    """Parallel arrays, with one element for each rider's trip."""

    origins: Small  # positions in Network.stations
    destinations: Small
    entries_s: Small  # at the gate, on the service day's clock
    exits_s: Small  # UNKNOWN where only counts were given
    estimated: Flags  # from the model, not from the data

    def __len__(self) -> int:
        return len(self.origins)

    def take(self, which: Ints | Flags | slice) -> "Riders":
        """The riders selected by indices, a mask or a slice."""
        return Riders(*(getattr(self, column.name)[which] for column in fields(self)))

    def in_order(self) -> "Riders":
        """Sorted by time of entry. The order depends on who they are, not on how they came."""
        entries_s, origins, destinations, exits_s, estimated = sorted_rows(
            self.entries_s, self.origins, self.destinations, self.exits_s, self.estimated
        )
        return Riders(origins, destinations, entries_s, exits_s, estimated.astype(bool))

    def __add__(self, other: "Riders") -> "Riders":
        columns = (column.name for column in fields(self))
        return Riders(
            *(np.concatenate([getattr(self, name), getattr(other, name)]) for name in columns)
        )


def sorted_rows(*columns: Small | Ints | Flags) -> list[Small]:
    """The columns, with their rows sorted by the first, then by the second, and so on.

    Each row is packed into one number, which sorts many times faster than `np.lexsort` does.
    """
    lows = [int(column.min(initial=0)) for column in columns]
    widths = [
        (int(column.max(initial=0)) - low).bit_length()
        for column, low in zip(columns, lows, strict=True)
    ]
    if sum(widths) > _PACKED_BITS:
        order = np.lexsort(columns[::-1])
        return [column[order].astype(np.int32) for column in columns]
    packed = np.zeros(len(columns[0]), dtype=np.int64)
    for column, low, width in zip(columns, lows, widths, strict=True):
        packed <<= width
        packed += column
        packed -= low
    packed.sort()
    unpacked = []
    for low, width in zip(lows[::-1], widths[::-1], strict=True):
        unpacked.append((packed.astype(np.int32) & (2**width - 1)) + low)
        packed >>= width
    return unpacked[::-1]
