"""One update being handled: who sent it, in what language, and how to answer.

A handler sends nothing and commits nothing. Its writes gather in a unit of work, and its answer in
a `Response`. So it can be run again after any failure, and its effect still happens once.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeAlias

from telegram import Chat, Update
from telegram.constants import CallbackQueryLimit
from telegram.error import TelegramError

from bot.buttons.actions import StaleButtonError
from bot.handlers.response import Response
from bot.locales import Html, Translator
from bot.parsing.finder import Finder, located
from bot.parsing.request import KnownEndpoint
from bot.services import Services
from bot.telegram.client import Client
from bot.telegram.short_buttons import shorten_buttons
from bot.telegram.updates import Typed
from bot.views.reply import Reply, plain
from core.network.calendar import service_date
from core.network.model import Network
from core.places.endpoint_search import Named
from core.places.location import nearest_station
from core.planner import Planner
from core.realtime.state import RealtimeState
from core.storage.riders.ends import restore
from core.storage.riders.profiles import Profile
from core.storage.riders.store import Store

Handler: TypeAlias = Callable[["UpdateContext"], Awaitable[None]]


@dataclass
class UpdateContext:
    """What a handler is given."""

    update: Update
    bot: Client
    services: Services
    store: Store  # on this update's unit of work: reads do not see its writes
    response: Response
    user_id: int | None  # None where no person stands behind the update
    profile: Profile
    t: Translator
    now: datetime
    typed: str  # the whole of the message's text
    parts: Sequence[str] = ()  # of the pressed button's data, after its action
    picks: Mapping[str, Named] = field(default_factory=dict)  # what unresolved names meant

    @property
    def network(self) -> Network:
        """The city's."""
        return self.services.network

    @property
    def planner(self) -> Planner:
        """The way to every search."""
        return self.services.planner

    @property
    def realtime(self) -> RealtimeState:
        """The day as it now stands."""
        return self.services.realtime

    @property
    def chat_id(self) -> int:
        """Of the chat that the answer goes to."""
        return self.response.address.chat_id

    @property
    def is_private(self) -> bool:
        """Whether the update came from the rider's own chat with the bot."""
        chat = self.update.effective_chat
        return chat is not None and chat.type == Chat.PRIVATE

    @property
    def text(self) -> str:
        """What was typed, after the command if there is one."""
        return Typed.of(self.typed).text

    @property
    def has_premiums(self) -> bool:
        """Whether any ride costs more than the ordinary fare today."""
        fares, today = self.network.fares, service_date(self.now, self.network.timezone)
        return bool(fares and fares.premiums(today))

    @property
    def places(self) -> dict[str, KnownEndpoint]:
        """The rider's saved places that the network still reaches.

        Where others can read the answer, each is its nearest station: a name, an exit or the
        walks in a button would give the address away.
        """
        network, saved = self.network, self.profile.places.items()
        ends = {name: end for name, stored in saved if (end := restore(network, stored))}
        if self.is_private:
            return ends
        return {name: nearest_station(located(network, end)) for name, end in ends.items()}

    @property
    def finder(self) -> Finder:
        """Search that knows the rider's own names."""
        return Finder(self.services.ends, self.places | dict(self.picks))

    def button(self, *counts: int) -> Sequence[str]:
        """The pressed button's parts, which must be one of these numbers."""
        if len(self.parts) not in counts:
            raise StaleButtonError
        return self.parts

    async def acknowledge(self) -> None:
        """Stops a pressed button's spinner now, before slow work, unless a toast is to follow."""
        response = self.response
        if response.query_id and not response.toast:
            query_id, response.query_id = response.query_id, None
            with suppress(TelegramError):  # the spinner also stops by itself
                await self.bot.answer_callback_query(query_id)

    def toast(self, text: Html) -> None:
        """Answers a pressed button with a few words that only the presser sees."""
        self.response.toast = plain(text)[: CallbackQueryLimit.ANSWER_CALLBACK_QUERY_TEXT_LENGTH]

    async def say(self, reply: Reply | Html) -> None:
        """Answers with a new message, or by editing the answer to a message that was edited."""
        reply = await self.with_short_buttons(reply if isinstance(reply, Reply) else Reply(reply))
        self.response.reply = reply

    async def show(self, reply: Reply | Html) -> None:
        """Answers in place of the message whose button was pressed, if that is in this chat."""
        query = self.update.callback_query
        if query and query.message and query.message.chat.id == self.chat_id:
            self.response.edits = query.message.message_id
        await self.say(reply)

    async def with_short_buttons(self, reply: Reply) -> Reply:
        """Stores the data of each button that Telegram would find too long."""
        return await shorten_buttons(reply, self.store, self.user_id, int(self.now.timestamp()))
