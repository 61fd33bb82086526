"""The form of a button's callback data: a version, an action, and parts after colons.

Buttons already sent must keep working: add to these forms, and never change them. Those of
release 0.1 have no version, and otherwise read as version 1.
"""

import base64
import hashlib
import re
from enum import StrEnum
from typing import NamedTuple

MAX_DATA_BYTES = 64  # Telegram's limit
_VERSION = "1"
_STORED = f"{_VERSION}*"  # before the key of data that is in the database
_DATA = re.compile(rf"{_VERSION}?(?P<action>[a-z])(?::(?P<parts>.*))?")


class Action(StrEnum):
    """What a button does."""

    SHOW = "r"  # a trip, in place of the message
    ASK = "n"  # a trip, as a new message
    CONTINUE = "c"  # a trip that the rider's draft completes
    SWAP = "x"  # the draft's location becomes its destination
    DETAILS = "d"
    MAP = "m"
    STATION = "s"
    WEIGHTS = "w"
    STEP_FREE = "y"
    LANGUAGE = "l"
    HELP = "h"
    PICK = "k"  # the station that a command meant
    ALERTS = "a"
    REPORT = "p"
    LEVEL = "v"
    TAKE = "t"
    LEARN = "e"
    QUIZ = "q"
    UNSAVE = "u"
    COMMUTE = "z"
    UNCOMMUTE = "o"
    FORGET = "f"

    def data(self, *parts: object) -> str:
        """A button's data. If it is too long for Telegram, it is stored before it is sent."""
        return ":".join([_VERSION + self, *map(str, parts)])


class StaleButtonError(Exception):
    """The data is from another network or a later version, or was never ours."""


class ExpiredButtonError(StaleButtonError):
    """The stored request that the button stood for has expired, or was erased."""


class Press(NamedTuple):
    """What a pressed button asks for."""

    action: Action
    parts: list[str]


def read_press(data: str) -> Press:
    """Raises StaleButtonError if the data has no form that we know."""
    match = _DATA.fullmatch(data)
    if not match or match["action"] not in list(Action):
        raise StaleButtonError
    return Press(
        Action(match["action"]), [] if match["parts"] is None else match["parts"].split(":")
    )


def stand_in(data: str, user_id: int | None) -> str:
    """Short data to send in place of data that is too long. It is also the key to store it by."""
    digest = hashlib.sha256(f"{user_id} {data}".encode()).digest()
    return _STORED + base64.urlsafe_b64encode(digest[:15]).decode()


def is_stand_in(data: str) -> bool:
    """Whether the button's real data is in the database."""
    return data.startswith(_STORED)
