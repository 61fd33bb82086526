"""What riders have chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Self

from sqlalchemy import bindparam, select

from core.riders.learning import Choice
from core.riders.weights import DEFAULT_WEIGHTS, Terms, Weights
from core.storage.batching import Batcher
from core.storage.models import choices, riders
from core.storage.riders.ends import StoredEnd, from_json, to_json
from core.storage.session import Session

MAX_PLACES = 10
CHOICES_USED = 200  # the latest
_STORED_WEIGHTS = ("w1", "alpha", "beta", "gamma", "delta")
_PROFILES = select(riders).where(riders.c.user_id.in_(bindparam("ids", expanding=True)))


@dataclass(frozen=True)
class Profile:
    """What one rider has chosen."""

    language: str | None = None
    weights: Weights = DEFAULT_WEIGHTS
    is_learning: bool = False
    is_set_by_hand: bool = False
    places: Mapping[str, StoredEnd] = field(default_factory=dict)
    step_free: bool = False

    def with_weights(self, weights: Weights | None, *, is_learning: bool = False) -> Self:
        """As it will read after `Profiles.set_weights` with the same arguments."""
        return replace(
            self,
            weights=weights or DEFAULT_WEIGHTS,
            is_learning=is_learning,
            is_set_by_hand=weights is not None and not is_learning,
        )


class Profiles:
    """Riders' profiles and their choices between routes."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @cached_property
    def profile(self) -> Batcher[int, Profile]:
        """A rider's, by their id. Every update reads one, so those of a moment share a query."""
        return Batcher(self._profiles)

    async def set_weights(
        self, user_id: int, weights: Weights | None, *, is_learning: bool = False
    ) -> None:
        """None returns the rider to the default weights."""
        numbers = {name: weights and getattr(weights, name) for name in _STORED_WEIGHTS}
        await self._session.put(riders, user_id=user_id, is_learning=is_learning, **numbers)

    async def set_language(self, user_id: int, language: str) -> None:
        """It takes the place of their Telegram's language."""
        await self._session.put(riders, user_id=user_id, language=language)

    async def set_places(self, user_id: int, places: Mapping[str, StoredEnd]) -> None:
        """Replaces all of them."""
        stored = {name: to_json(end) for name, end in places.items()}
        await self._session.put(riders, user_id=user_id, places=stored)

    async def set_step_free(self, user_id: int, step_free: bool) -> None:
        """Whether all their routes are to be step-free."""
        await self._session.put(riders, user_id=user_id, step_free=step_free)

    async def keep_choice(self, user_id: int, key: str, choice: Choice, now: datetime) -> None:
        """Replaces the choice with the same key."""
        await self._session.put(
            choices,
            user_id=user_id,
            key=key,
            taken=choice.taken._asdict(),
            passed_over=[terms._asdict() for terms in choice.passed_over],
            created=int(now.timestamp()),
        )

    async def choices(self, user_id: int) -> dict[str, Choice]:
        """The latest, by key, newest first."""
        query = (
            select(choices)
            .where(choices.c.user_id == user_id)
            .order_by(choices.c.created.desc(), choices.c.key)
        )
        found = await self._session.read(query.limit(CHOICES_USED))
        return {
            row.key: Choice(_terms(row.taken), [*map(_terms, row.passed_over)]) for row in found
        }

    async def _profiles(self, user_ids: list[int]) -> list[Profile]:
        found = {}
        for row in await self._session.read(_PROFILES, {"ids": user_ids}):
            has_own = row.w1 is not None
            weights = (
                Weights(row.w1, round(1 - row.w1, 9), row.alpha, row.beta, row.gamma, row.delta)
                if has_own
                else DEFAULT_WEIGHTS
            )
            is_learning = bool(row.is_learning)
            found[row.user_id] = Profile(
                language=row.language,
                weights=weights,
                is_learning=is_learning,
                is_set_by_hand=has_own and not is_learning,
                places={name: from_json(end) for name, end in (row.places or {}).items()},
                step_free=bool(row.step_free),
            )
        return [found.get(user_id) or Profile() for user_id in user_ids]


def _terms(stored: dict[str, Any] | list[float]) -> Terms:
    """Revision 0004 stored a list, without the transfers."""
    if isinstance(stored, dict):
        return Terms(**stored)
    travelling_min, transferring_min, load_minutes = stored
    return Terms(travelling_min, transferring_min, load_minutes, transfers=0)
