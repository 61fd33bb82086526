"""Why a source gave nothing."""

from enum import StrEnum, auto


class Cause(StrEnum):
    """As the metrics label it."""

    UNREACHABLE = auto()
    TIMEOUT = auto()
    REFUSED = auto()
    HTTP = auto()
    TOO_LARGE = auto()
    UNREADABLE = auto()
    UNAPPLIED = auto()  # it was read, but the fault is on this side


class FetchError(Exception):
    """Its text gives the cause and the cure, and holds no part of a URL or a header."""

    def __init__(self, cause: Cause, text: str, retry_after_s: float = 0) -> None:
        super().__init__(text)
        self.cause, self.retry_after_s = cause, retry_after_s
