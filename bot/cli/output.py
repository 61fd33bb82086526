"""What several commands print alike."""

import sys
from collections.abc import Iterable

import orjson


def warn(text: str) -> None:
    """On standard error."""
    print(f"metrobot: warning: {text}", file=sys.stderr)


def print_json(values: Iterable[object]) -> None:
    """A line for each, in UTF-8 whatever the terminal's encoding."""
    sys.stdout.buffer.write(
        b"".join(orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE) for value in values)
    )
    sys.stdout.buffer.flush()


def printable(text: str) -> str:
    """One line, which no name from a feed or a server can break or use to steer a terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def counted(count: int, noun: str) -> str:
    """As in "No faults", "1 fault" and "2 faults"."""
    return f"{count or 'No'} {noun}{'s' * (count != 1)}"
