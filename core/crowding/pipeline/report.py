"""Accounts for every row that the pipeline read."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from core.network.calendar import DayKind
from core.network.infrastructure import StationId

# A quiet metro carries over a hundred riders for each train that it runs.
_FEWEST_RIDERS_A_TRAIN = 10


@dataclass
class BuildReport:
    """What a build of loads used, dropped and assigned, for the summary shown to the user."""

    rows_used: int = 0
    rows_dropped: Counter[str] = field(default_factory=Counter)  # by reason
    unknown_names: Counter[str] = field(default_factory=Counter)
    days: dict[date, DayKind] = field(default_factory=dict)
    stations: set[StationId] = field(default_factory=set)  # those with measured riders
    trains: int = 0  # that started while the data was collected
    transfers_joined: int = 0  # pairs of trips that were one, with an out-of-station transfer
    riders: int = 0  # given to the assignment, over all days
    riders_estimated: int = 0
    riders_stranded: int = 0
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_behind: int = 0

    @property
    def rows_read(self) -> int:
        """The rows used and the rows dropped, together."""
        return self.rows_used + self.rows_dropped.total()

    @property
    def is_sample(self) -> bool:
        """Whether there are so few riders for each train that the data must be a sample."""
        return self.riders < _FEWEST_RIDERS_A_TRAIN * self.trains

    def drop(self, reason: str, rows: int = 1) -> None:
        """Count rows as dropped. The reason is shown to the user as written."""
        if rows:
            self.rows_dropped[reason] += int(rows)

    def drop_used(self, reason: str, rows: int) -> None:
        """As `drop`, for rows that were first counted as used."""
        self.rows_used -= rows
        self.drop(reason, rows)

    def assume(self, sentence: str) -> None:
        """Note something that the data left open, and how it was settled."""
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)

    def warn(self, sentence: str) -> None:
        """Note something that may make the loads wrong."""
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def absorb(self, other: "BuildReport") -> None:
        """Add another report's counts to this one, such as one day's from a worker."""
        self.rows_used += other.rows_used
        self.rows_dropped += other.rows_dropped
        self.unknown_names += other.unknown_names
        self.days |= other.days
        self.stations |= other.stations
        self.trains += other.trains
        self.transfers_joined += other.transfers_joined
        self.riders += other.riders
        self.riders_estimated += other.riders_estimated
        self.riders_stranded += other.riders_stranded
        self.left_behind += other.left_behind

    def unknown_hint(self) -> str:
        """Why rows were dropped and what to check, for an error that says none could be used."""
        reasons = ", ".join(
            f"{count:,} {reason}" for reason, count in self.rows_dropped.most_common()
        )
        names = ", ".join(name for name, _ in self.unknown_names.most_common(5))
        hint = (
            f" Unknown names such as {names} may mean the wrong METROBOT_NETWORK." if names else ""
        )
        return f"Rows dropped: {reasons or 'none'}.{hint}"
