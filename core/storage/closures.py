"""The closures that the operator has entered."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from core.network.disruption import Disruption, Effect, Period, Scope
from core.network.infrastructure import LineId
from core.network.model import Network
from core.storage.database import Database
from core.storage.models import closures
from core.storage.session import Session

_NOT_ENDED = (
    select(closures)
    .where(closures.c.ends.is_(None) | (closures.c.ends > bindparam("now")))
    .order_by(closures.c.id)
)


class Closure(NamedTuple):
    """Stations, a stretch or a line, closed or slowed. Its ids outlast a change of network."""

    scopes: Sequence[Scope]
    periods: Sequence[Period]  # in order
    reasons: Mapping[str, str]  # as `Disruption.header`
    extra_s: int = 0  # for each hop, if it is slowed rather than closed
    id: int = 0

    def on(self, network: Network) -> Disruption:
        """By today's ids, and with no scope that the network has lost."""
        scopes = []
        for scope in self.scopes:
            line = network.lines.get(LineId(scope.line_id))
            stations = filter(None, (scope.station_id, *scope.stretch[:1], *scope.stretch[-1:]))
            if (line or not scope.line_id) and all(id_ in network.stations for id_ in stations):
                stretch = tuple(id_ for id_ in scope.stretch if id_ in network.stations)
                scopes.append(scope._replace(line_id=line.id if line else "", stretch=stretch))
        return Disruption(
            id=f"closure:{self.id}",
            scopes=tuple(scopes),
            effect=Effect.SLOW if self.extra_s else Effect.CLOSED,
            periods=tuple(self.periods),
            header=self.reasons,
            extra_s=self.extra_s,
            is_closure=True,
        )


async def current_closures(session: Session, network: Network, now: int) -> tuple[Disruption, ...]:
    """Those that have not ended, and that touch the network."""
    found = (closure.on(network) for closure in await stored_closures(session, now))
    return tuple(disruption for disruption in found if disruption.scopes)


async def stored_closures(session: Session, now: int) -> list[Closure]:
    """Those that have not ended, oldest first."""
    return [
        Closure(
            [scope_from_json(scope) for scope in row.scopes],
            [Period(*period) for period in row.periods],
            row.reasons,
            row.extra_s,
            row.id,
        )
        for row in await session.read(_NOT_ENDED, {"now": now})
    ]


async def add_closure(database: Database, closure: Closure) -> Closure:
    """Gives it its id."""
    insert = closures.insert().values(
        scopes=[scope._asdict() for scope in closure.scopes],
        periods=[list(period) for period in closure.periods],
        reasons=dict(closure.reasons),
        extra_s=closure.extra_s,
        ends=closure.periods[-1].end,
    )
    (row,) = await database.change(insert.returning(closures.c.id))
    return closure._replace(id=row.id)


async def remove_closures(session: Session, ids: Sequence[int]) -> None:
    """Passes over any that is gone."""
    await session.write(closures.delete().where(closures.c.id.in_(ids)))


def scope_from_json(stored: Mapping[str, Any]) -> Scope:
    """The inverse of `Scope._asdict`, after JSON."""
    return Scope(**stored)._replace(stretch=tuple(stored["stretch"]))
