"""What the bot remembers of a rider in a chat, for an hour: its question, or their last trip."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from bot.buttons.actions import StaleButtonError
from bot.buttons.fields import code, named_end_of, station_of
from bot.buttons.trips import pack, unpack
from bot.handlers.context import UpdateContext
from bot.handlers.response import LastTrip
from bot.parsing.request import Doubt, Request, RequestedEndpoint, UnresolvedName
from bot.parsing.words.cues import Cue
from bot.telegram.updates import Typed
from core.network.model import Network
from core.places.endpoint_search import Named
from core.places.location import Location
from core.storage.riders.store import Store

_ANONYMOUS = 0  # in a channel, and for a group's anonymous admins
_SIDES = ("origin", "destination")


class Memory(NamedTuple):
    """At most one of these is set."""

    draft: Request | None = None  # it lacks an end, or a part that could not be read
    last_trip: Request | None = None
    topic: Cue | None = None  # asked about, with no station named

    @property
    def has_a_trip(self) -> bool:
        """Whether there is one, whole or not, that a message could add to."""
        return bool(self.draft or self.last_trip)


async def keep_draft(context: UpdateContext, request: Request) -> None:
    """Like the others, it replaces whatever was remembered."""
    ends = zip(_SIDES, (request.origin, request.destination), strict=True)
    unresolved = {side: end.text for side, end in ends if isinstance(end, UnresolvedName)}
    notes = {"left_out": request.left_out, "asides": request.asides, "doubts": request.doubts}
    await _keep(context, {"packed": pack(request), "ends": unresolved, **notes})


def note_last_trip(context: UpdateContext, request: Request) -> None:
    """It is kept once the answer is sent, so that a plain trip has no effect to commit first."""
    context.response.last_trip = LastTrip(_asker(context), pack(request))


async def keep_last_trip(store: Store, chat_id: int, trip: LastTrip, now: datetime) -> None:
    """For a follow-up to change."""
    await store.conversations.keep_draft(chat_id, trip.asker_id, {"last_trip": trip.packed}, now)


async def keep_topic(context: UpdateContext, topic: Cue) -> None:
    """Until the rider says where."""
    await _keep(context, {"topic": topic})


async def recall(context: UpdateContext) -> Memory:
    """Empty if the network has changed under it."""
    conversations, network = context.store.conversations, context.network
    stored = await conversations.draft(context.chat_id, _asker(context), context.now) or {}
    with suppress(StaleButtonError):
        if "packed" in stored:
            return Memory(draft=_draft(stored, network))
        if "last_trip" in stored:
            return Memory(last_trip=unpack(stored["last_trip"], network))
    return Memory(topic=Cue(stored["topic"]) if "topic" in stored else None)


async def drop_draft(context: UpdateContext) -> None:
    """Does nothing if there is none."""
    await context.store.conversations.drop_draft(context.chat_id, _asker(context))


async def keep_command(context: UpdateContext, unresolved: str) -> None:
    """Keeps a command that waits to hear what `unresolved` means, or to hear more."""
    picks = {text: code(named) for text, named in context.picks.items()}
    await _keep(context, {"typed": context.typed, "unclear": unresolved, "picks": picks})


async def waiting_command(context: UpdateContext) -> Typed | None:
    """The command that `keep_command` kept, if it still waits."""
    stored = await _load(context, "typed")
    return Typed.of(stored["typed"]) if stored else None


async def load_command(context: UpdateContext) -> tuple[str, str, dict[str, Named]]:
    """What was typed, its unresolved name, and the names settled so far."""
    # An anonymous admin types as the chat, but presses as themselves.
    stored = await _load(context, "typed") or await _load(context, "typed", _ANONYMOUS)
    if not stored:
        raise StaleButtonError
    picks = {text: named_end_of(pick, context.network) for text, pick in stored["picks"].items()}
    return stored["typed"], stored["unclear"], picks


def _asker(context: UpdateContext) -> int:
    """In a channel, admins post as the channel but press as themselves."""
    chat = context.update.effective_chat
    is_in_channel = chat and chat.type == chat.CHANNEL and chat.id == context.chat_id
    return _ANONYMOUS if is_in_channel else context.user_id or _ANONYMOUS


async def _keep(context: UpdateContext, stored: dict[str, Any]) -> None:
    conversations = context.store.conversations
    await conversations.keep_draft(context.chat_id, _asker(context), stored, context.now)


async def _load(
    context: UpdateContext, key: str, asker: int | None = None
) -> dict[str, Any] | None:
    asker = _asker(context) if asker is None else asker
    stored = await context.store.conversations.draft(context.chat_id, asker, context.now)
    return stored if stored and key in stored else None


def _draft(stored: dict[str, Any], network: Network) -> Request:
    request, ends = unpack(stored["packed"], network), stored["ends"]
    if isinstance(ends, list):  # as revision 0004 stored them
        ends = dict(zip(_SIDES, ends, strict=True))
    origin, destination = (_restored(ends.get(side), network) for side in _SIDES)
    return replace(
        request,
        origin=request.origin or origin,
        destination=request.destination or destination,
        left_out=tuple(stored.get("left_out", ())),
        asides=tuple(map(Cue, stored.get("asides", ()))),
        doubts=tuple(map(Doubt, stored.get("doubts", ()))),
    )


def _restored(stored: Any, network: Network) -> RequestedEndpoint:
    """Revision 0004 stored a location here too, as its walks by station."""
    if isinstance(stored, dict):
        return Location({station_of(pick, network): walk_s for pick, walk_s in stored.items()})
    return UnresolvedName(stored) if stored else None
