"""Live reports."""

from collections.abc import Sequence

from sqlalchemy import select

from core.crowding.live import FADE_S, OPERATOR, LiveReport
from core.network.model import Network
from core.storage.models import reports
from core.storage.session import FollowUp, Session


async def keep_reports(
    session: Session, network: Network, new: Sequence[LiveReport], then: FollowUp
) -> None:
    """All from one source. A rider is on one train, so their earlier report goes."""
    rows = {}  # by place, since the variants of a stop share its id
    for source, segment, load, time in new:
        line_id, from_stop, to_stop = network.segment_id(segment)
        place = {"line_id": line_id, "from_stop": from_stop, "to_stop": to_stop}
        rows[line_id, from_stop, to_stop] = {
            "user_id": source,
            **place,
            "load": load,
            "created": time,
        }
    source = new[0].source
    earlier = [] if source == OPERATOR else [reports.delete().where(reports.c.user_id == source)]
    await session.write(
        *earlier, (session.upsert(reports, "load", "created"), [*rows.values()]), then=then
    )


async def fresh_reports(session: Session, network: Network, now: int) -> frozenset[LiveReport]:
    """Those that have not faded."""
    return frozenset(
        LiveReport(row.user_id, segment, row.load, row.created)
        for row in await session.read(select(reports).where(reports.c.created > now - FADE_S))
        for segment in network.segments((row.line_id, row.from_stop, row.to_stop))
    )
