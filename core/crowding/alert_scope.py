"""The part of the network that an alert, or a question about crowding, is about."""

from typing import NamedTuple, Self

from core.network.infrastructure import Direction, LineId, SegmentId, StationId
from core.network.model import Network


class AlertScope(NamedTuple):
    """A line, a station or a stretch. Each field that is set narrows it."""

    line_id: LineId | None = None
    direction: Direction | None = None
    station_id: StationId | None = None
    segments: tuple[SegmentId, ...] = ()

    def on(self, network: Network) -> Self:
        """The same scope by today's ids, if it was stored with a line's former one."""
        if not (self.line_id and (line := network.lines.get(self.line_id))):
            return self
        direction = (
            None if self.direction is None else line.direction_of(self.line_id, self.direction)
        )
        return self._replace(line_id=line.id, direction=direction)
