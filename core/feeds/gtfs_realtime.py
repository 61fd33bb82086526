"""Reads a GTFS Realtime message, as protobuf or JSON."""

import json
import re
import time
import zlib
from contextlib import suppress
from typing import Any

from google.protobuf.empty_pb2 import Empty
from google.protobuf.json_format import ParseDict, ParseError
from google.protobuf.message import DecodeError, Message
from google.protobuf.unknown_fields import UnknownFieldSet
from google.transit.gtfs_realtime_pb2 import FeedEntity, FeedHeader, FeedMessage

from core.errors import InputError

MAX_MESSAGE_BYTES = 20 * 1024 * 1024  # before and after gzip is undone

_GZIP = b"\x1f\x8b"
_HEADER, _ENTITY = 1, 2  # field numbers in a FeedMessage
_CALLS = "stop_time_update"  # most of a message, and their ids are only ever looked up
_TEXT_KEY = re.compile(r"(?!direction).*(id|date|label|version)", re.IGNORECASE)
_CURE = "Check that the address or file is that of a GTFS Realtime feed, and that its key is right."


def decode(body: bytes) -> FeedMessage:
    """Raises InputError, naming the cause, if it is no whole dataset that can be read.

    An entity that cannot be read is left out. No error quotes the body, which may hold a key.
    """
    if body.startswith(_GZIP) and len(body) <= MAX_MESSAGE_BYTES:
        body = _unzipped(body)
    if len(body) > MAX_MESSAGE_BYTES:
        raise InputError(
            f"The message is over the limit of {MAX_MESSAGE_BYTES // 2**20} MB. Use a feed of "
            "fewer routes, if the operator has one."
        )
    if not body.strip():
        raise InputError(f"The message is empty. {_CURE}")
    # Protobuf comes first: its header starts with a line feed, and a length that may read as "{".
    message = _from_protobuf(body) or _from_text(body)
    if message.header.incrementality == FeedHeader.DIFFERENTIAL:
        raise InputError(
            "The message is DIFFERENTIAL, which GTFS Realtime leaves unspecified. Use the "
            "operator's FULL_DATASET feed."
        )
    return message


def _unzipped(body: bytes) -> bytes:
    unzipper = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    with suppress(zlib.error):
        plain = unzipper.decompress(body, MAX_MESSAGE_BYTES + 1)
        if unzipper.eof or len(plain) > MAX_MESSAGE_BYTES:
            return plain
    raise InputError("The message is gzip that is damaged or cut short. Fetch it again.")


def _from_protobuf(body: bytes) -> FeedMessage | None:
    try:
        message = FeedMessage.FromString(body)
    except DecodeError:
        message = _entity_by_entity(body)
    _mend_text(message)
    return message if message.header.ListFields() else None


def _mend_text(part: Message) -> None:
    """Protobuf gives text that is not UTF-8 as bytes, which no reader of it expects."""
    for field, value in part.ListFields():
        if isinstance(value, bytes):
            setattr(part, field.name, value.decode(errors="replace"))
        elif isinstance(value, Message):
            _mend_text(value)
        elif field.message_type and field.name != _CALLS:
            for one in value:
                _mend_text(one)


def _entity_by_entity(body: bytes) -> FeedMessage:
    """Empty if it is cut short: a part of a dataset would undo the cancellations in the rest."""
    message = FeedMessage()
    with suppress(DecodeError):
        for field in UnknownFieldSet(Empty.FromString(body)):
            if isinstance(field.data, bytes) and field.field_number == _HEADER:
                message.header.CopyFrom(FeedHeader.FromString(field.data))
            elif isinstance(field.data, bytes) and field.field_number == _ENTITY:
                with suppress(DecodeError):
                    message.entity.append(FeedEntity.FromString(field.data))
    return message


def _from_text(body: bytes) -> FeedMessage:
    if body.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise InputError(f"The message is a web page or XML. {_CURE}")
    try:
        tree = _tidied(json.loads(body))
    except (ValueError, RecursionError):
        raise InputError(
            f"The message is neither protobuf nor JSON, or it is cut short. {_CURE}"
        ) from None
    message = FeedMessage()
    entities = (tree.get("entity") or []) if isinstance(tree, dict) else None
    if not (isinstance(entities, list) and _read_into(message.header, tree.get("header"))):
        raise InputError(f"The message is JSON, but not a header with a list of entities. {_CURE}")
    for fields in entities:
        if not _read_into(message.entity.add(), fields):
            del message.entity[-1]
        time.sleep(0)  # JSON is slow to read, so this lets queries have the GIL
    return message


def _tidied(tree: Any, key: str = "") -> Any:
    """Mends what protobuf would not read: "TripUpdate" with a capital, and an id as a number."""
    if isinstance(tree, dict):
        return {name[:1].lower() + name[1:]: _tidied(value, name) for name, value in tree.items()}
    if isinstance(tree, list):
        return list(map(_tidied, tree))
    return str(tree) if isinstance(tree, int | float) and _TEXT_KEY.fullmatch(key) else tree


def _read_into(part: FeedHeader | FeedEntity, fields: object) -> bool:
    try:
        ParseDict(fields, part, ignore_unknown_fields=True)
    except (ParseError, TypeError, ValueError, OverflowError, RecursionError):
        return False
    return bool(part.ListFields())
