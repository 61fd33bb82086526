"""A crowded section as an alert stores it."""

from typing import NamedTuple, Self

from core.crowding.forecast import CrowdingForecast
from core.crowding.sections import CrowdedSection
from core.network.infrastructure import Direction, LineId, StationId
from core.network.model import Network


class AlertRecord(NamedTuple):
    """A crowded section in ids and Unix times, so that it means the same after a restart."""

    line_id: LineId
    direction: Direction
    towards: StationId
    start: StationId
    end: StationId
    peak: int  # thousandths of capacity
    begins: int
    ends: int
    is_reported: bool  # it is fuller than typical, by reports or by trains' occupancy
    is_estimated: bool
    is_live: bool = False  # by occupancy alone

    def on(self, network: Network) -> Self:
        """The same record by today's ids, if it was stored with a line's former one."""
        if not (line := network.lines.get(self.line_id)):
            return self
        direction = line.direction_of(self.line_id, self.direction)
        return self._replace(line_id=line.id, direction=direction)

    @classmethod
    def of(cls, forecast: CrowdingForecast, section: CrowdedSection) -> Self:
        """The record of a section that this forecast found."""
        track = forecast.tracks[section.track]
        return cls(
            line_id=track.line.id,
            direction=track.direction,
            towards=track.stations[-1].id,
            start=track.stations[section.first].id,
            end=track.stations[section.last].id,
            peak=section.peak,
            begins=forecast.day.start + section.start_s,
            ends=forecast.day.start + section.end_s,
            is_reported=section.is_reported,
            is_estimated=section.is_estimated,
        )
