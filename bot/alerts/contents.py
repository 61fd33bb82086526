"""What waits in the outbox. It is stored, so add to these forms and never change them."""

from enum import StrEnum

import orjson

from core.crowding.outlook import Notice


class Kind(StrEnum):
    ALERT = "alert"
    DIGEST = "digest"
    COMMUTE = "commute"


def pack_notices(notices: list[Notice]) -> str:
    return orjson.dumps(notices, default=tuple).decode()


def unpack_notices(stored: str) -> list[Notice]:
    return [Notice(*each) for each in orjson.loads(stored)]


def content(kind: Kind, **fields: object) -> str:
    return orjson.dumps({"kind": kind, **fields}).decode()
