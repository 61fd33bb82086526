"""Errors, warnings and notes from reading a network, collected to be reported together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from core.errors import InputError
from core.feeds.table import Row

_MOST_LISTED = 12


@dataclass
class Findings:
    """Messages for the user, by severity. `metrobot check` lists them."""

    errors: list[str] = field(default_factory=list)  # the network cannot be used
    warnings: list[str] = field(default_factory=list)  # something was left out
    notes: list[str] = field(default_factory=list)  # something was inferred

    def read_each(
        self, rows: Iterable[Row], read: Callable[[Row], object], *, fatal: bool = True
    ) -> list[Row]:
        """Call `read` on every row, and return those for which it raised an InputError.

        Each of those is recorded: as a warning unless `fatal`.
        """
        bad = []
        for row in rows:
            try:
                read(row)
            except InputError as error:
                (self.errors if fatal else self.warnings).append(str(error))
                bad.append(row)
        return bad

    @contextmanager
    def warning_of_faults(self) -> Iterator[None]:
        """Turn an InputError into a warning, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.warnings.append(str(error))

    def stop_on_errors(self) -> None:
        """If there are errors, raise an InputError with the first and the number of them."""
        if len(self.errors) == 1:
            raise InputError(self.errors[0])
        if self.errors:
            raise InputError(
                f"{self.errors[0]} (`metrobot check` lists all {len(self.errors)} problems.)"
            )


def some(names: Sequence[str]) -> str:
    """The first few names with commas between, and how many more there are, for a message."""
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
