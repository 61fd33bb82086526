"""All that is to be sent in answer to one update. It is stored with the update's effect."""

from base64 import b64decode, b64encode
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import orjson

from bot.locales import Html
from bot.telegram.sending import Address
from bot.views.reply import Button, Document, Reply


class LastTrip(NamedTuple):
    """The trip that an answer is about, for its asker's follow-up to change."""

    asker_id: int
    packed: str


@dataclass
class Response:
    """A message, and the answer to a pressed button. Either may be absent."""

    address: Address
    reply: Reply | None = None
    edits: int | None = None  # the message that it replaces, where that can still be edited
    edits_inline: str | None = None  # the same, for a message sent in inline mode
    query_id: str | None = None  # of a press that has not been answered yet
    toast: str | None = None
    toast_if_refused: str | None = None  # in place of `toast`, if the chat takes no message
    # What is remembered once it has been sent.
    is_remembered: bool = True
    origin: str | None = None
    destination: str | None = None
    last_trip: LastTrip | None = None

    def to_json(self) -> str:
        """For the inbox."""
        return orjson.dumps(self, default=_encode).decode()

    @classmethod
    def from_json(cls, text: str) -> Self:
        """The inverse of `to_json`."""
        stored = orjson.loads(text)
        reply = stored["reply"] and _reply(**stored["reply"])
        last_trip = LastTrip(**stored["last_trip"]) if stored.get("last_trip") else None
        address = Address(**stored["address"])
        return cls(**stored | {"address": address, "reply": reply, "last_trip": last_trip})


def _encode(value: Any) -> object:
    return b64encode(value).decode() if isinstance(value, bytes) else value._asdict()


def _reply(
    text: str, buttons: list[list[Any]], picture: str | None, document: dict[str, str] | None
) -> Reply:
    return Reply(
        Html(text),
        [[Button(**button) for button in row] for row in buttons],
        b64decode(picture) if picture else None,
        Document(document["name"], b64decode(document["content"])) if document else None,
    )
