"""The outcome of one check."""

from enum import StrEnum
from typing import NamedTuple

from bot.cli.output import printable


class Grade(StrEnum):
    """A fault keeps the bot from working. With a warning it works, but perhaps not as meant."""

    OK = "ok"
    WARNING = "warning"
    FAULT = "fault"


class Finding(NamedTuple):
    """Unless all is well, `text` ends with the cure."""

    grade: Grade
    check: str
    text: str

    def __str__(self) -> str:
        return f"{self.grade:<7}  {self.check + ':':<16} {printable(self.text)}"


def ok(check: str, text: str) -> Finding:
    """All is well."""
    return Finding(Grade.OK, check, text)


def warning(check: str, text: str) -> Finding:
    """Worth a look."""
    return Finding(Grade.WARNING, check, text)


def fault(check: str, text: str | Exception) -> Finding:
    """To be mended before going live."""
    return Finding(Grade.FAULT, check, str(text))
