"""What chats have chosen, and what follows when a chat moves."""

from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import exists, select

from core.network.calendar import HOUR_S, MINUTE_S
from core.storage.models import chats, episodes, outbox, pauses, subscriptions
from core.storage.queues.outbox import NO_MESSAGE
from core.storage.session import Session, Step

DEFAULT_DIGEST_S = 6 * HOUR_S + 30 * MINUTE_S


class AlertMode(StrEnum):
    """Which crowding a chat hears of."""

    EVERY = "every"
    UNUSUAL = "unusual"  # only when worse than usual
    DIGEST = "digest"


class ChatSettings(NamedTuple):
    """What a chat has chosen."""

    language: str | None = None
    alert_mode: AlertMode = AlertMode.EVERY
    digest_s: int = DEFAULT_DIGEST_S
    alert_language: str | None = None  # `language` if it has one


class Chats:
    """Settings by chat."""

    def __init__(self, session: Session) -> None:
        self._session = session

    async def settings(self, chat_id: int) -> ChatSettings:
        """The defaults, for a chat that has chosen nothing."""
        for row in await self._session.read(select(chats).where(chats.c.chat_id == chat_id)):
            return ChatSettings(
                row.language,
                AlertMode(row.alert_mode or AlertMode.EVERY),
                row.digest_s or DEFAULT_DIGEST_S,
                row.language or row.alert_language,
            )
        return ChatSettings()

    async def set_language(self, chat_id: int, language: str) -> None:
        """The language of its alerts and, in a group, of its answers."""
        await self._session.put(chats, chat_id=chat_id, language=language)

    async def set_alert_language(self, chat_id: int, language: str) -> None:
        """It holds until the chat chooses a language, and does not touch its answers."""
        await self._session.put(chats, chat_id=chat_id, alert_language=language)

    async def set_alert_mode(self, chat_id: int, mode: AlertMode, digest_s: int) -> None:
        """`digest_s` is when a digest is sent, in seconds of the service day."""
        await self._session.put(chats, chat_id=chat_id, alert_mode=mode.value, digest_s=digest_s)

    async def move(self, old_id: int, new_id: int) -> None:
        """A group has become a supergroup. Telegram may say so three times."""

        # Message ids start afresh there, so what was sent here can no longer be edited.
        was_sent = (outbox.c.chat_id == old_id) & outbox.c.message_id.is_not(None)
        steps: list[Step] = [
            outbox.update().where(was_sent).values(message_id=NO_MESSAGE),
            pauses.delete().where(pauses.c.chat_id == old_id),
        ]
        for table in (chats, episodes, outbox):  # these have the chat in their primary key
            has_old = exists().where(table.alias().c.chat_id == old_id)
            steps.append(table.delete().where(table.c.chat_id == new_id, has_old))
        for table in (chats, episodes, outbox, subscriptions):
            steps.append(table.update().where(table.c.chat_id == old_id).values(chat_id=new_id))
        await self._session.write(*steps)
