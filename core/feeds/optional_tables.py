"""Tables that any network may have beside its own files. A fault in one never stops it loading."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from core.feeds.findings import Findings
from core.feeds.source import Source
from core.feeds.table import Row, open_table


@dataclass(frozen=True)
class OptionalTables:
    """The files of a folder, by lower-case name, and where their faults are reported."""

    files: Mapping[str, Source]
    findings: Findings

    def read(self, name: str, required: Sequence[str], read_row: Callable[[Row], object]) -> bool:
        """Reads each row of a table, if it is there. Returns whether it had no fault."""
        if name not in self.files:
            return True
        with self.findings.warning_of_faults():
            rows = open_table(self.files[name], required).rows()
            return not self.findings.read_each(rows, read_row, fatal=False)
        return False
