"""What riders and chats have chosen."""

from dataclasses import dataclass

from sqlalchemy import bindparam, select

from core.riders.weights import DEFAULT_WEIGHTS, Weights
from core.storage.batching import Batcher
from core.storage.database import Database
from core.storage.models import chats, riders

_PROFILES = select(riders).where(riders.c.user_id.in_(bindparam("ids", expanding=True)))


@dataclass(frozen=True)
class Profile:
    language: str | None = None
    weights: Weights = DEFAULT_WEIGHTS


class Riders:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.profile = Batcher(self._profiles)  # read for every update

    async def set_weights(self, user_id: int, weights: Weights | None) -> None:
        w1, alpha, beta = (weights.w1, weights.alpha, weights.beta) if weights else (None,) * 3
        await self._database.put(riders, user_id=user_id, w1=w1, alpha=alpha, beta=beta)

    async def set_language(self, user_id: int, language: str) -> None:
        await self._database.put(riders, user_id=user_id, language=language)

    async def chat_language(self, chat_id: int) -> str | None:
        found = await self._database.read(
            select(chats.c.language).where(chats.c.chat_id == chat_id)
        )
        return found[0].language if found else None

    async def set_chat_language(self, chat_id: int, language: str) -> None:
        await self._database.put(chats, chat_id=chat_id, language=language)

    async def _profiles(self, user_ids: list[int]) -> list[Profile]:
        found = {}
        for row in await self._database.read(_PROFILES, {"ids": user_ids}):
            weights = DEFAULT_WEIGHTS
            if row.w1 is not None:
                weights = Weights(row.w1, round(1 - row.w1, 9), row.alpha, row.beta)
            found[row.user_id] = Profile(row.language, weights)
        return [found.get(user_id, Profile()) for user_id in user_ids]
