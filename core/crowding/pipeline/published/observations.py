"""A table's observations, held compactly until all are read, since there may be millions."""

from array import array
from collections.abc import Hashable, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from core.crowding.pipeline.published.periods import Period
from core.crowding.pipeline.riders import Flags, Floats
from core.network.trains import Ints

Key = TypeVar("Key", bound=Hashable)


class Observation(NamedTuple):
    """One value of a table. What neither its row, its column nor a title says is empty."""

    value: float
    span: range | None  # seconds of the service day
    flow: str | None  # ENTRIES or EXITS
    direction: str | None  # the table's own word, such as "northbound"
    period: Period
    place: str | None  # the station that heads its column


class ObservationArrays(NamedTuple):
    """One period's observations, as parallel arrays."""

    keys: Ints  # positions in ObservationStore.keys
    spans: Ints  # positions in ObservationStore.spans
    values: Floats
    rows: Ints  # their numbers in the table

    def where(self, is_kept: Flags) -> "ObservationArrays":
        """Only these observations."""
        return ObservationArrays(
            self.keys[is_kept], self.spans[is_kept], self.values[is_kept], self.rows[is_kept]
        )

    @property
    def has_repeats(self) -> bool:
        """Whether two observations have the same key and time."""
        cells = self.keys * (self.spans.max() + 1) + self.spans
        return len(np.unique(cells)) < len(cells)


class ObservationStore(Generic[Key]):
    """Observations by period, time of day and a key that the reader chooses, such as a station."""

    def __init__(self) -> None:
        self.keys: dict[Key, int] = {}
        self.spans: dict[range | None, int] = {}
        self._by_period: dict[Period, tuple[array[int], array[int], array[float], array[int]]] = {}

    def add(self, key: Key, observation: Observation, row: int = 0) -> None:
        """Keep an observation, from the row of that number."""
        if observation.period not in self._by_period:
            self._by_period[observation.period] = array("q"), array("q"), array("d"), array("q")
        keys, spans, values, rows = self._by_period[observation.period]
        keys.append(self.keys.setdefault(key, len(self.keys)))
        spans.append(self.spans.setdefault(observation.span, len(self.spans)))
        values.append(observation.value)
        rows.append(row)

    def by_period(self) -> Iterator[tuple[Period, ObservationArrays]]:
        """Each period's observations, in the order in which the periods first came."""
        for period, columns in self._by_period.items():
            yield period, ObservationArrays(*map(np.asarray, columns))
